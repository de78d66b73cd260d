/* What the first rows of a table show of its separator, its columns and its header. Only the files
 * that work out a layout use it. */
#ifndef DULSE_IO_PATTERNS_SURVEY_H
#define DULSE_IO_PATTERNS_SURVEY_H

#include "io/patterns/layout.h"
#include "io/patterns/meaning.h"

#define NO_ROW SIZE_MAX

typedef struct column {
    size_t filled; /* cells that are neither empty nor placeholders */
    size_t numbers;
    size_t by_grade[GRADE_COUNT];
    grade typical; /* the highest that half of the filled cells reach */
    span title;    /* its cell of the header */
    label heading;
} column;

typedef struct survey {
    const table_row *rows;
    size_t count;
    separator between;
    bool has_sequences;
    size_t surest_row; /* the first that has a cell of the table's highest grade */
    size_t header_row; /* one with known or chosen headings, or NO_ROW */
    size_t filled_columns;
    size_t width; /* of the widest row from the surest on */
    column columns[MAX_COLUMNS];
    cells row; /* the row last looked at */
} survey;

static inline const cells *look_at(survey *s, size_t row)
{
    split_row(s->rows[row].text, s->between, &s->row);
    return &s->row;
}

grade highest_grade(const cells *row);

/* Fills in all but the header. In a literal table, no cell is taken for nucleotides. */
void survey_rows(survey *s, bool is_literal);

/* ---- header.c ---- */

/* Finds the header: the row with a heading that the user chose, or else with known ones. */
void find_header(survey *s, column_choice choice, bool is_literal);

/* The first column with this heading, or NO_COLUMN. */
size_t column_headed(const survey *s, const char *heading);

/* Finds the column that the value of this option stands for. */
bool find_chosen_column(survey *s, const char *option, const char *value, size_t *found,
                        diagnostics *log);

/* ---- name_column.c ---- */

/* Whether the rows are those of BED: a text, two positions, a name, a score and a strand. */
bool is_bed(survey *s);

/* NO_COLUMN if none holds names. */
size_t choose_name_column(survey *s, const table_layout *layout);

#endif
