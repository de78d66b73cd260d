/* Working out, from its first rows, how a table of patterns is laid out. A list with one pattern
 * on each line is a table of one column. docs/input.md states the rules. */
#ifndef DULSE_IO_PATTERNS_LAYOUT_H
#define DULSE_IO_PATTERNS_LAYOUT_H

#include "io/patterns/cells.h"
#include "io/stream/diagnostics.h"

#define NO_COLUMN SIZE_MAX

typedef struct table_row {
    char *text;
    uint64_t line;
} table_row;

typedef struct table_layout {
    separator between;
    size_t first_row; /* those before it are titles and headings */
    size_t sequence_column;
    size_t name_column;            /* or NO_COLUMN */
    span heading;                  /* of the sequence column, within the rows; may be empty */
    bool holds_words[MAX_COLUMNS]; /* the column has a heading or a cell that is no sequence */
} table_layout;

/* Fails unless one column stands out as that of the sequences. */
bool find_layout(const table_row *rows, size_t count, table_layout *layout, diagnostics *log);

#endif
