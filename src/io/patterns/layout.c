#include "io/patterns/layout.h"

#include <strings.h>

#include "io/patterns/meaning.h"

#define NO_ROW SIZE_MAX

typedef struct column {
    size_t filled; /* cells that are not empty */
    size_t numbers;
    size_t by_grade[GRADE_COUNT];
    grade typical; /* the highest that half of the filled cells reach */
    label heading;
} column;

typedef struct survey {
    const table_row *rows;
    size_t count;
    separator between;
    size_t surest_row; /* the first that has a cell of the table's highest grade */
    size_t header_row; /* one with known headings, or NO_ROW */
    size_t filled_columns;
    column columns[MAX_COLUMNS];
    cells row; /* the row last looked at */
} survey;

static const cells *look_at(survey *s, size_t row)
{
    split_row(s->rows[row].text, s->between, &s->row);
    return &s->row;
}

static grade highest_grade(const cells *row)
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
        for (size_t j = 0; j < row->count; j++) {
            if (row->at[j].length == 0) continue;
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

/* A header has a known heading, and no sequence above a column of them. */
static bool is_header(const survey *s, const cells *row)
{
    bool has_heading = false;
    for (size_t i = 0; i < row->count; i++) {
        const span cell = row->at[i];
        const grade below = s->columns[i].typical;
        const bool is_tag = cell.length == 3 && strncasecmp(cell.text, "tag", 3) == 0;
        if (below >= GRADE_SHORT && grade_cell(cell) > GRADE_WORD && !is_tag) return false;
        const label l = label_of(cell);
        has_heading |= l == LABEL_NAME || (l != LABEL_NONE && below > GRADE_WORD);
    }
    return has_heading;
}

static void find_header(survey *s)
{
    s->header_row = NO_ROW;
    for (size_t i = s->surest_row; i-- > 0;) {
        const cells *row = look_at(s, i);
        if (!is_header(s, row)) continue;
        s->header_row = i;
        for (size_t j = 0; j < row->count; j++)
            s->columns[j].heading = label_of(row->at[j]);
        return;
    }
}

/* A column's claim to hold the sequences. The last two are raised by its grade. */
enum {
    CLAIM_DESPITE_HEADING = 1,
    CLAIM_HEADING_ALONE,
    CLAIM_CONTENT,
    CLAIM_HEADING_AND_CONTENT = CLAIM_CONTENT + GRADE_COUNT
};

static int claim(const column *c)
{
    if (c->filled == 0) return 0;
    if (c->typical == GRADE_WORD) return c->heading == LABEL_SEQUENCE ? CLAIM_HEADING_ALONE : 0;
    if (c->heading == LABEL_NAME) return CLAIM_DESPITE_HEADING;
    /* A bad letter must cause an error, not hand the search to another column. */
    const int content = c->typical == GRADE_FLAWED ? GRADE_SURE : (int)c->typical;
    return content + (c->heading == LABEL_SEQUENCE ? CLAIM_HEADING_AND_CONTENT : CLAIM_CONTENT);
}

static bool choose_sequence_column(const survey *s, size_t *chosen, diagnostics *log)
{
    size_t best = 0;
    size_t rival = NO_COLUMN;
    for (size_t i = 1; i < MAX_COLUMNS; i++) {
        const int lead = claim(&s->columns[i]) - claim(&s->columns[best]);
        if (lead > 0) {
            best = i;
            rival = NO_COLUMN;
        } else if (lead == 0 && rival == NO_COLUMN) {
            rival = i;
        }
    }
    const column *c = &s->columns[best];
    const bool vouched_for = c->heading >= LABEL_MOLECULE || s->filled_columns == 1 ||
                             c->by_grade[GRADE_SURE] + c->by_grade[GRADE_FLAWED] > 0;
    if (claim(c) == 0 || (c->typical < GRADE_SHORT && !vouched_for)) {
        return fail(log, s->rows[s->surest_row].line,
                    "it is unclear which column holds the sequences; head it 'sequence', or for "
                    "proteins and words use --alphabet text");
    }
    if (rival != NO_COLUMN) {
        return fail(log, s->rows[s->surest_row].line,
                    "it is unclear which column holds the sequences: columns %zu and %zu both "
                    "could; give each sequence a row, or head just one column 'sequence'",
                    best + 1, rival + 1);
    }
    *chosen = best;
    return true;
}

/* By its heading; else the first column of words; else numbers in front of the sequences. */
static size_t choose_name_column(const survey *s, size_t sequence_column)
{
    size_t best = NO_COLUMN;
    int best_rank = 0;
    for (size_t i = 0; i < MAX_COLUMNS; i++) {
        const column *c = &s->columns[i];
        if (i == sequence_column || c->filled == 0) continue;
        const bool numeric = c->numbers == c->filled;
        int rank = 0;
        if (c->heading == LABEL_NAME) {
            rank = numeric ? 3 : 4;
        } else if (numeric) {
            rank = i < sequence_column ? 1 : 0;
        } else if (c->typical < GRADE_SURE) {
            rank = 2;
        }
        if (rank > best_rank) {
            best = i;
            best_rank = rank;
        }
    }
    return best;
}

/* Without known headings, the data starts at the first row that could be data. A row above it
 * might be a title or a pattern gone badly wrong, so skipping it is not silent. */
static size_t skip_titles(survey *s, size_t sequence_column, const diagnostics *log)
{
    size_t first = 0;
    for (; first < s->surest_row; first++) {
        const cells *row = look_at(s, first);
        const span cell = cell_at(row, sequence_column);
        if (grade_cell(cell) > GRADE_WORD || is_mostly_bases(cell)) break;
        if (highest_grade(row) >= GRADE_SHORT) break;
    }
    for (size_t i = first; i-- > 0;) {
        const char *text = s->rows[i].text;
        const cells *row = look_at(s, i);
        if (cell_at(row, sequence_column).length == 0 || is_comment_row(row)) continue;
        warning(log, s->rows[i].line, "took '%.60s'%s for a heading, not a pattern", text,
                i > 0 ? " and all above it" : "");
        break;
    }
    return first;
}

bool find_layout(const table_row *rows, size_t count, table_layout *layout, diagnostics *log)
{
    survey s = {.rows = rows, .count = count};
    choose_separator(&s);
    if (!find_surest_row(&s)) {
        return fail(log, rows[0].line,
                    "no row or column holds a sequence of IUPAC nucleotide codes; for proteins or "
                    "words, use --alphabet text");
    }
    grade_columns(&s);
    find_header(&s);

    *layout = (table_layout){.between = s.between};
    if (!choose_sequence_column(&s, &layout->sequence_column, log)) return false;
    layout->name_column = choose_name_column(&s, layout->sequence_column);
    for (size_t i = 0; i < MAX_COLUMNS; i++) {
        const column *c = &s.columns[i];
        layout->holds_words[i] = c->heading != LABEL_NONE || c->by_grade[GRADE_WORD] > 0;
    }
    if (s.header_row == NO_ROW) {
        layout->first_row = skip_titles(&s, layout->sequence_column, log);
    } else {
        layout->first_row = s.header_row + 1;
        layout->heading = cell_at(look_at(&s, s.header_row), layout->sequence_column);
    }
    return true;
}
