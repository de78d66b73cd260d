/* Choosing the column that names a table's patterns. */
#include <ctype.h>

#include "io/patterns/survey.h"

enum {
    BED_NAME = 3,
    BED_STRAND = 5
};

/* A column's claim to hold the names. */
typedef enum rank {
    RANK_NONE,
    RANK_NUMBERS, /* in front of the sequences */
    RANK_WORDS,
    RANK_HEADED_NUMBERS,
    RANK_HEADED_WORDS
} rank;

bool is_bed(survey *s)
{
    const cells *row = look_at(s, s->count - 1);
    const span strand = cell_at(row, BED_STRAND);
    for (size_t i = 1; i < BED_NAME; i++) {
        if (!isdigit((uint8_t)*cell_at(row, i).text) || !is_number(row->at[i])) return false;
    }
    return strand.length == 1 && is_among(*strand.text, "+-.");
}

static rank rank_of(const survey *s, size_t i, size_t sequence_column)
{
    const column *c = &s->columns[i];
    if (i == sequence_column || c->filled == 0) return RANK_NONE;
    const bool numeric = c->numbers == c->filled;
    if (c->heading == LABEL_NAME) return numeric ? RANK_HEADED_NUMBERS : RANK_HEADED_WORDS;
    if (numeric) return i < sequence_column ? RANK_NUMBERS : RANK_NONE;
    return c->typical < GRADE_SURE ? RANK_WORDS : RANK_NONE;
}

typedef struct naming {
    bool has_gaps;    /* a sequence has no name */
    bool has_clashes; /* two different sequences have one */
} naming;

static naming try_column(survey *s, const table_layout *layout, size_t name_column)
{
    uint64_t names[SAMPLE_ROWS], sequences[SAMPLE_ROWS];
    size_t count = 0;
    naming found = {false, false};
    for (size_t i = layout->first_row; i < s->count && !found.has_clashes; i++) {
        const cells *row = look_at(s, i);
        const span name = cell_at(row, name_column);
        const span sequence = cell_at(row, layout->sequence_column);
        if (sequence.length == 0 || is_placeholder(sequence)) continue;
        if (s->has_sequences && grade_cell(sequence) == GRADE_WORD) continue;
        found.has_gaps |= name.length == 0 || is_placeholder(name);
        if (name.length == 0) continue;
        names[count] = span_hash(name);
        sequences[count] = span_hash(sequence);
        for (size_t j = 0; j < count; j++)
            found.has_clashes |= names[j] == names[count] && sequences[j] != sequences[count];
        count++;
    }
    return found;
}

/* Notes, strands and PAMs may happen to differ in every row, but are no names. A column that is
 * headed just "name" gives way only to another whose heading speaks of names or oligos. */
static bool may_replace(const column *c, const column *first)
{
    if (c->heading == LABEL_REMARK || c->heading == LABEL_SEQUENCE) return false;
    if (spells(c->title, "strand") || spells(c->title, "pam")) return false;
    return c->heading != LABEL_NONE || !spells(first->title, "name");
}

/* The first column of the highest rank, unless another tells the rows apart and it does not. */
size_t choose_name_column(survey *s, const table_layout *layout)
{
    const size_t own = layout->sequence_column;
    if (s->header_row == NO_ROW && own > BED_STRAND && is_bed(s)) {
        if (rank_of(s, BED_NAME, own) == RANK_WORDS) return BED_NAME;
    }
    size_t first = NO_COLUMN;
    for (rank r = RANK_HEADED_WORDS; r > RANK_NONE; r--) {
        for (size_t i = 0; i < s->width; i++) {
            if (rank_of(s, i, own) != r) continue;
            if (first == NO_COLUMN) {
                first = i;
                if (!try_column(s, layout, i).has_clashes) return i;
            } else if (r >= RANK_WORDS && may_replace(&s->columns[i], &s->columns[first])) {
                const naming other = try_column(s, layout, i);
                if (!other.has_clashes && !other.has_gaps) return i;
            }
        }
    }
    return first;
}
