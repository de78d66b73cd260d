#include "io/patterns/layout.h"

#include "io/patterns/survey.h"

/* ---- Files that are no tables of patterns ---- */

/* It names a genome, then gives a template of N and the PAM, then guides with their mismatches. */
static bool is_cas_offinder_input(survey *s)
{
    if (s->count < 3) return false;
    split_row(s->rows[1].text, SEPARATOR_SPACE, &s->row);
    const span template = cell_at(&s->row, 0);
    const bool has_bulges = s->row.count == 3 && strpbrk(s->rows[0].text, "/\\");
    size_t unknown = 0;
    for (size_t i = 0; i < template.length; i++)
        unknown += template.text[i] == 'N';
    if (unknown < 15 || !(s->row.count == 1 || has_bulges) || s->surest_row != 1) return false;
    split_row(s->rows[2].text, SEPARATOR_SPACE, &s->row);
    return s->row.count >= 2 && is_number(s->row.at[1]) && grade_cell(s->row.at[0]) == GRADE_SURE;
}

/* Under --alphabet text a whole line is a pattern, so for a table that option alone is no cure. */
static const char *cure_for_other_letters(survey *s)
{
    const cells *row = look_at(s, s->count - 1);
    bool has_peptide = false;
    for (size_t i = 0; i < row->count; i++)
        has_peptide |= is_peptide(row->at[i]);
    if (row->count == 1 || (s->between == SEPARATOR_SPACE && !has_peptide))
        return "; if each line is a protein or words, use --alphabet text";
    return has_peptide ? "; for a column of proteins, use --alphabet text with --sequence-column"
                       : "";
}

static bool fail_for_no_sequences(survey *s, diagnostics *log)
{
    if (is_bed(s)) {
        return fail(log, s->rows[0].line,
                    "this BED file has positions but no sequences; get them with 'bedtools "
                    "getfasta -s -name'");
    }
    return fail(log, s->rows[0].line,
                "no row or column holds a sequence of IUPAC nucleotide codes%s",
                cure_for_other_letters(s));
}

/* ---- The column of sequences ---- */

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

static bool choose_sequence_column(survey *s, table_layout *layout, diagnostics *log)
{
    int claims[MAX_COLUMNS];
    for (size_t i = 0; i < MAX_COLUMNS; i++)
        claims[i] = i == layout->name_column && s->filled_columns > 1 ? 0 : claim(&s->columns[i]);
    size_t best = 0;
    size_t rival = NO_COLUMN;
    for (size_t i = 1; i < MAX_COLUMNS; i++) {
        if (claims[i] > claims[best]) {
            best = i;
            rival = NO_COLUMN;
        } else if (claims[i] == claims[best] && rival == NO_COLUMN) {
            rival = i;
        }
    }
    const column *c = &s->columns[best];
    const bool vouched_for = c->heading >= LABEL_MOLECULE || s->filled_columns == 1 ||
                             c->by_grade[GRADE_SURE] + c->by_grade[GRADE_FLAWED] > 0;
    if (claims[best] == 0 || (c->typical < GRADE_SHORT && !vouched_for)) {
        if (is_bed(s) && s->width <= 6) return fail_for_no_sequences(s, log);
        return fail(log, s->rows[s->surest_row].line,
                    "it is unclear which column holds the sequences; choose it with "
                    "--sequence-column%s",
                    cure_for_other_letters(s));
    }
    if (rival != NO_COLUMN) {
        return fail(log, s->rows[s->surest_row].line,
                    "it is unclear which column holds the sequences: columns %zu and %zu both "
                    "could; choose one with --sequence-column, or give each sequence a row",
                    best + 1, rival + 1);
    }
    layout->sequence_column = best;
    return true;
}

/* What the column's short cells are judged against. Rows above the first sure sequence count. */
static void measure_sequences(survey *s, table_layout *layout)
{
    size_t by_grade[GRADE_COUNT] = {0};
    size_t shortest = SIZE_MAX;
    for (size_t i = layout->first_row; i < s->count; i++) {
        const span cell = cell_at(look_at(s, i), layout->sequence_column);
        if (is_placeholder(cell)) continue;
        const grade g = grade_cell(cell);
        by_grade[g]++;
        if (g >= GRADE_FLAWED) shortest = min_size(shortest, cell.length);
    }
    const size_t long_ones = by_grade[GRADE_SURE] + by_grade[GRADE_FLAWED];
    const bool is_long = long_ones >= max_size(by_grade[GRADE_SHORT] + by_grade[GRADE_CODES], 1);
    layout->shortest = is_long ? shortest : 0;
    layout->has_long_ones = long_ones > 0;
    layout->holds_motifs = long_ones == 0 && by_grade[GRADE_CODES] > by_grade[GRADE_SHORT];
}

/* ---- The first row ---- */

/* A peptide may well have DNA or SEQ in it. */
static bool heads_literal_column(span cell)
{
    return spells(cell, "sequence") || spells(cell, "peptide") || spells(cell, "protein") ||
           (label_of(cell) != LABEL_NONE && !is_peptide(cell));
}

static bool could_be_data(const cells *row, const table_layout *layout, bool is_literal)
{
    const span cell = cell_at(row, layout->sequence_column);
    if (is_literal) return cell.length > 0 && !heads_literal_column(cell);
    if (is_placeholder(cell)) return true;
    if (layout->shortest > 0 && is_heading_of_codes(cell)) return false;
    if (is_stray_word(cell, layout->shortest)) return false;
    return grade_cell(cell) > GRADE_WORD || is_mostly_bases(cell) ||
           highest_grade(row) >= GRADE_SHORT;
}

/* Without known headings, the data starts at the first row that could be data. A row above it
 * might be a title or a pattern gone badly wrong, so skipping it is not silent. */
static void skip_titles(survey *s, table_layout *layout, const diagnostics *log)
{
    const size_t latest = s->has_sequences ? s->surest_row : s->count - 1;
    size_t first = 0;
    while (first < latest && !could_be_data(look_at(s, first), layout, !s->has_sequences))
        first++;
    for (size_t i = first; i-- > 0;) {
        const char *text = s->rows[i].text;
        const cells *row = look_at(s, i);
        const span cell = cell_at(row, layout->sequence_column);
        if (cell.length == 0 || is_comment_row(row)) continue;
        if (is_heading_of_codes(cell)) layout->heading = cell;
        warning(log, s->rows[i].line, "took '%.60s'%s for a heading, not a pattern", text,
                i > 0 ? " and all above it" : "");
        break;
    }
    layout->first_row = first;
}

static bool all_start_as_comments(survey *s, size_t first_row)
{
    for (size_t i = first_row; i < s->count; i++) {
        if (!is_comment_row(look_at(s, i)) && s->row.count > 0) return false;
    }
    return true;
}

/* ---- The whole ---- */

/* The columns that the user or the kind of file has settled. */
static bool find_given_columns(survey *s, table_rules rules, table_layout *layout, diagnostics *log)
{
    const column_choice choice = rules.columns;
    if (rules.is_sample_sheet) {
        layout->sequence_column = column_headed(s, "index");
        layout->name_column = column_headed(s, "Sample_ID");
    }
    return (!choice.sequences || find_chosen_column(s, "--sequence-column", choice.sequences,
                                                    &layout->sequence_column, log)) &&
           (!choice.names ||
            find_chosen_column(s, "--name-column", choice.names, &layout->name_column, log));
}

bool find_layout(const table_row *rows, size_t count, table_rules rules, table_layout *layout,
                 diagnostics *log)
{
    survey s = {.rows = rows, .count = count};
    survey_rows(&s, rules.is_literal);
    if (!s.has_sequences && !rules.columns.sequences) {
        return rules.is_sample_sheet
                   ? fail(log, rows[0].line, "no sample of this sheet has the bases of an index")
                   : fail_for_no_sequences(&s, log);
    }
    if (is_cas_offinder_input(&s)) {
        return fail(log, rows[1].line,
                    "this is an input file of Cas-OFFinder, and this line is no guide; list only "
                    "the guides, each with its PAM written out, and give the number of mismatches "
                    "with -k and --mismatches");
    }
    find_header(&s, rules.columns, rules.is_literal);
    *layout = (table_layout){.between = s.between,
                             .first_row = s.header_row == NO_ROW ? 0 : s.header_row + 1,
                             .sequence_column = NO_COLUMN,
                             .name_column = NO_COLUMN,
                             .width = s.width};
    if (!find_given_columns(&s, rules, layout, log)) return false;
    if (layout->sequence_column == NO_COLUMN && !choose_sequence_column(&s, layout, log))
        return false;
    layout->heading = s.columns[layout->sequence_column].title;
    if (!rules.is_literal) measure_sequences(&s, layout);
    if (s.header_row == NO_ROW) skip_titles(&s, layout, log);
    if (layout->name_column == NO_COLUMN) layout->name_column = choose_name_column(&s, layout);
    layout->names_start_as_comments = all_start_as_comments(&s, layout->first_row);
    for (size_t i = 0; i < MAX_COLUMNS; i++) {
        const column *c = &s.columns[i];
        layout->holds_words[i] = c->heading != LABEL_NONE || c->by_grade[GRADE_WORD] > 0;
    }
    return true;
}
