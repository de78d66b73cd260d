#include "io/patterns/survey.h"

grade highest_grade(const cells *row)
{
    grade highest = GRADE_WORD;
    for (size_t i = 0; i < row->count; i++) {
        const grade g = grade_cell(row->at[i]);
        if (g > highest) highest = g;
    }
    return highest;
}

/* The right separator leaves the cleanest sequences in the lower half of the rows, away from any
 * titles. One that splits no row is no candidate. */
static void choose_separator(survey *s)
{
    static const size_t worth[GRADE_COUNT] = {
        [GRADE_CODES] = 1, [GRADE_FLAWED] = 2, [GRADE_SHORT] = 3, [GRADE_SURE] = 3};
    separator best = SEPARATOR_SPACE;
    size_t best_score = 0;
    for (s->between = SEPARATOR_TAB; s->between <= SEPARATOR_SPACE; s->between++) {
        size_t score = 0;
        bool splits = s->between == SEPARATOR_SPACE;
        for (size_t i = 0; i < s->count; i++) {
            const cells *row = look_at(s, i);
            const grade g = highest_grade(row);
            score += i >= s->count / 2 ? worth[g] : 0;
            splits |= g > GRADE_WORD && row->count > 1;
        }
        if (splits && score > best_score) {
            best = s->between;
            best_score = score;
        }
    }
    s->between = best;
}

/* Whether tabs scatter the sequences over columns only because their number varies from row to
 * row. A wider row, such as a header, would show that the empty cells are meant. */
static bool is_lined_up(survey *s)
{
    size_t place[2] = {NO_COLUMN, NO_COLUMN}; /* under SEPARATOR_TAB and SEPARATOR_TABS */
    bool varies[2] = {false, false};
    size_t widest = 0, widest_with_sequence = 0;
    for (size_t i = 0; i < s->count; i++) {
        for (separator between = SEPARATOR_TAB; between <= SEPARATOR_TABS; between++) {
            const cells *row = &s->row;
            split_row(s->rows[i].text, between, &s->row);
            size_t at = 0;
            while (at < row->count && grade_cell(row->at[at]) < GRADE_FLAWED)
                at++;
            const size_t width = between == SEPARATOR_TABS ? row->count : 0;
            widest = max_size(widest, width);
            if (at == row->count) continue;
            widest_with_sequence = max_size(widest_with_sequence, width);
            varies[between] |= place[between] != NO_COLUMN && place[between] != at;
            place[between] = at;
        }
    }
    return varies[SEPARATOR_TAB] && !varies[SEPARATOR_TABS] && widest == widest_with_sequence;
}

static bool find_surest_row(survey *s)
{
    grade highest = GRADE_WORD;
    for (size_t i = 0; i < s->count && highest < GRADE_FLAWED; i++) {
        const grade g = highest_grade(look_at(s, i));
        if (g > highest) {
            highest = g;
            s->surest_row = i;
        }
    }
    return highest > GRADE_WORD;
}

static void grade_columns(survey *s)
{
    for (size_t i = s->surest_row; i < s->count; i++) {
        const cells *row = look_at(s, i);
        s->width = max_size(s->width, row->count);
        for (size_t j = 0; j < row->count; j++) {
            if (row->at[j].length == 0 || is_placeholder(row->at[j])) continue;
            s->columns[j].filled++;
            s->columns[j].numbers += is_number(row->at[j]);
            s->columns[j].by_grade[grade_cell(row->at[j])]++;
        }
    }
    for (column *c = s->columns; c < s->columns + MAX_COLUMNS; c++) {
        if (c->filled == 0) continue;
        s->filled_columns++;
        c->typical = GRADE_SURE;
        for (size_t reach = c->by_grade[GRADE_SURE]; 2 * reach < c->filled;)
            reach += c->by_grade[--c->typical];
        /* One real sequence among words still makes a candidate, whose words are then errors. */
        const size_t long_ones = c->by_grade[GRADE_SURE] + c->by_grade[GRADE_FLAWED];
        if (c->typical == GRADE_WORD && long_ones > 0) c->typical = GRADE_CODES;
    }
}

void survey_rows(survey *s, bool is_literal)
{
    if (!is_literal) {
        choose_separator(s);
        if (s->between == SEPARATOR_TAB && is_lined_up(s)) s->between = SEPARATOR_TABS;
        s->has_sequences = find_surest_row(s);
    }
    if (!s->has_sequences) s->between = plain_separator(s->rows[s->count / 2].text);
    grade_columns(s);
}
