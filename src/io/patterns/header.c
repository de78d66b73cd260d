/* A table's header, and the columns that the user chooses by it. */
#include <ctype.h>

#include "io/patterns/survey.h"

enum {
    HEADINGS_BYTES = 600
};

static bool is_column_number(const char *value)
{
    return value[strspn(value, "0123456789")] == '\0';
}

/* QIIME starts its header with a #, and programs such as R change the spaces between words. */
static bool is_headed(span cell, const char *heading)
{
    static const char ignored[] = "# _.";
    if (cell.length == 0) return false;
    for (size_t i = 0; i < cell.length; i++) {
        if (is_among(cell.text[i], ignored)) continue;
        heading += strspn(heading, ignored);
        if (*heading == '\0' || tolower((uint8_t)*heading++) != tolower((uint8_t)cell.text[i]))
            return false;
    }
    return heading[strspn(heading, ignored)] == '\0';
}

static bool has_heading(const cells *row, const char *value)
{
    for (size_t i = 0; value && !is_column_number(value) && i < row->count; i++) {
        if (is_headed(row->at[i], value)) return true;
    }
    return false;
}

/* How well the headings suit the columns that lie so many to their right. */
static int fit(const survey *s, const cells *header, size_t shift)
{
    int sum = 0;
    for (size_t i = 0; i < header->count; i++) {
        const label l = label_of(header->at[i]);
        if (s->columns[i + shift].typical < GRADE_FLAWED) continue;
        sum += l == LABEL_SEQUENCE ? 2 : l == LABEL_MOLECULE ? 1 : l == LABEL_NAME ? -2 : 0;
    }
    return sum;
}

/* R's write.table gives the column of row names no heading, not even an empty one. */
static bool lacks_first_heading(const survey *s, const cells *header)
{
    if (header->count + 1 != s->width || cell_at(header, 0).length == 0) return false;
    const int gain = fit(s, header, 1) - fit(s, header, 0);
    const column *first = &s->columns[0];
    const bool is_numbered =
        first->numbers > 0 && first->numbers + !s->has_sequences >= first->filled;
    return gain > 0 || (gain == 0 && is_numbered);
}

/* A header has a known heading, and no sequence above a column of them. */
static bool is_header(const survey *s, const cells *row)
{
    const size_t shift = lacks_first_heading(s, row);
    bool is_known = false;
    for (size_t i = 0; i < row->count; i++) {
        const span cell = row->at[i];
        const grade below = s->columns[i + shift].typical;
        if (below >= GRADE_SHORT && grade_cell(cell) > GRADE_WORD && !is_heading_of_codes(cell))
            return false;
        const label l = label_of(cell);
        is_known |= l == LABEL_NAME || (l >= LABEL_MOLECULE && below > GRADE_WORD);
    }
    return is_known;
}

static size_t row_with_heading(survey *s, const char *value)
{
    const size_t end = s->has_sequences ? s->surest_row + 1 : s->count;
    for (size_t i = 0; i < end; i++) {
        const size_t row = s->has_sequences ? end - 1 - i : i; /* the nearest to the data */
        if (has_heading(look_at(s, row), value)) return row;
    }
    return NO_ROW;
}

static size_t row_with_known_headings(survey *s)
{
    for (size_t i = s->surest_row; i-- > 0;) {
        if (is_header(s, look_at(s, i))) return i;
    }
    return NO_ROW;
}

void find_header(survey *s, column_choice choice, bool is_literal)
{
    s->header_row = row_with_heading(s, choice.sequences);
    if (s->header_row == NO_ROW) s->header_row = row_with_heading(s, choice.names);
    if (s->header_row == NO_ROW && !is_literal) s->header_row = row_with_known_headings(s);
    if (s->header_row == NO_ROW) return;
    const cells *header = look_at(s, s->header_row);
    const size_t shift = lacks_first_heading(s, header);
    for (size_t i = 0; i < header->count; i++) {
        s->columns[i + shift].title = header->at[i];
        s->columns[i + shift].heading = label_of(header->at[i]);
    }
}

size_t column_headed(const survey *s, const char *heading)
{
    for (size_t i = 0; i < MAX_COLUMNS; i++) {
        if (is_headed(s->columns[i].title, heading)) return i;
    }
    return NO_COLUMN;
}

static bool fail_for_heading(survey *s, const char *option, const char *value, diagnostics *log)
{
    const size_t above = s->surest_row > 0 ? s->surest_row - 1 : 0;
    const size_t shown = s->header_row != NO_ROW ? s->header_row : above;
    return fail(log, s->rows[shown].line,
                "%s: no column is headed '%.200s'; give its number, from 1, or a heading of this "
                "row: %.*s",
                option, value, HEADINGS_BYTES, s->rows[shown].text);
}

bool find_chosen_column(survey *s, const char *option, const char *value, size_t *found,
                        diagnostics *log)
{
    if (is_column_number(value)) {
        *found = (size_t)strtoull(value, NULL, 10) - 1;
        return *found < s->width ||
               fail(log, s->rows[s->surest_row].line,
                    "%s %.20s: the table has only %zu column%s with anything in %s", option, value,
                    s->width, s->width == 1 ? "" : "s", s->width == 1 ? "it" : "them");
    }
    *found = column_headed(s, value);
    if (*found == NO_COLUMN) return fail_for_heading(s, option, value, log);
    for (size_t i = *found + 1; i < MAX_COLUMNS; i++) {
        if (!is_headed(s->columns[i].title, value)) continue;
        return fail(log, s->rows[s->header_row].line,
                    "%s: columns %zu and %zu are both headed '%.200s'; give the number of one",
                    option, *found + 1, i + 1, value);
    }
    return true;
}
