/* Splitting a row of a table into cells. */
#ifndef DULSE_IO_PATTERNS_CELLS_H
#define DULSE_IO_PATTERNS_CELLS_H

#include "io/patterns/oligo.h"

enum {
    MAX_COLUMNS = 256
};

/* In order of preference. */
typedef enum separator {
    SEPARATOR_TAB,
    SEPARATOR_TABS, /* any number, as where they line the columns up */
    SEPARATOR_COMMA,
    SEPARATOR_SEMICOLON,
    SEPARATOR_BAR,
    SEPARATOR_GAP,  /* two or more spaces */
    SEPARATOR_SPACE /* any, except within an oligo that is typed in groups */
} separator;

/* Cells are trimmed and have lost their outer quotes; inner quotes are still doubled. */
typedef struct cells {
    size_t count; /* up to the last cell that is not empty */
    span at[MAX_COLUMNS];
} cells;

/* `row` is a C string. False if it has more than MAX_COLUMNS cells, of which the rest are lost. */
bool split_row(const char *row, separator between, cells *out);

static inline span cell_at(const cells *row, size_t column)
{
    return column < row->count ? row->at[column] : (span){"", 0};
}

/* Whether the first cell starts with a comment mark. */
bool is_comment_row(const cells *row);

/* The first of tab, comma, semicolon and bar that splits the row, or else spaces. It is for rows
 * in which no nucleotides show the way. */
separator plain_separator(const char *row);

/* The quote that closes the one at `opening`, or NULL. */
const char *closing_quote(const char *opening);

#endif
