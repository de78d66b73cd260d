/* Working out, from its first rows, how a table of patterns is laid out. A list with one pattern
 * on each line is a table of one column. docs/patterns.md states the rules. */
#ifndef DULSE_IO_PATTERNS_LAYOUT_H
#define DULSE_IO_PATTERNS_LAYOUT_H

#include "io/patterns/cells.h"
#include "io/stream/diagnostics.h"

#define NO_COLUMN SIZE_MAX

enum {
    SAMPLE_ROWS = 500 /* the most that the layout is worked out from */
};

/* What the user chose: each is a heading, a number from 1, or NULL. */
typedef struct column_choice {
    const char *sequences;
    const char *names;
} column_choice;

typedef struct table_rules {
    column_choice columns;
    bool is_literal; /* the patterns are not nucleotides, and their column is chosen */
    bool is_sample_sheet;
} table_rules;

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
    size_t width;
    size_t shortest; /* of the sequences, if most are long; else 0 */
    bool has_long_ones;
    bool holds_motifs; /* the sequences are as short and vague as NGG, so NA may be one */
    bool names_start_as_comments; /* all of them, as #1 and #2 do */
} table_layout;

/* Fails unless one column is chosen or stands out as that of the sequences. */
bool find_layout(const table_row *rows, size_t count, table_rules rules, table_layout *layout,
                 diagnostics *log);

#endif
