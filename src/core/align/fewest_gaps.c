/* Among the alignments of least cost, one with the fewest gaps: Gotoh's three states, scored by
 * cost and then by gaps, within the corridor that all of them keep to. That is mostly one cell
 * wide. */
#include "core/align/align.h"

#define EDIT (INT64_C(1) << 32)
#define NEVER (INT64_MAX / 2)

/* What is kept of a cell for the traceback: its best state, and whether a gap into it goes on. */
enum {
    BY_DIAGONAL = 0,
    BY_INSERTION = 1,
    BY_DELETION = 2,
    STATE_BITS = 3,
    INSERTION_GOES_ON = 4,
    DELETION_GOES_ON = 8,
    MISMATCH = 16
};

typedef struct cell {
    int64_t best, insertion;
} cell;

static inline bool codes_match(match_rule rule, uint8_t pattern, uint8_t text)
{
    return rule == MATCH_SUBSET    ? !(text & ~pattern)
           : rule == MATCH_OVERLAP ? pattern & text
                                   : pattern == text;
}

/* A tie goes to the diagonal, and to opening a gap, which in the traceback leaves gaps leftmost.
 * `cells` has the row above by columns, and then this one. */
static uint8_t *fill_row(const code_strings *s, int32_t i, const corridor_row *rows, cell *cells,
                         uint8_t *steps)
{
    const corridor_row own = rows[i], above = i > 0 ? rows[i - 1] : (corridor_row){0, -1};
    const bool has_corner = own.first > above.first && own.first - 1 <= above.last;
    int64_t corner = has_corner ? cells[own.first - 1].best : NEVER, left = NEVER, deletion = NEVER;
    for (int32_t j = own.first; j <= own.last; j++) {
        const cell up = j <= above.last ? cells[j] : (cell){NEVER, NEVER};
        const bool differs =
            corner < NEVER && !codes_match(s->rule, s->pattern[i - 1], s->text[j - 1]);
        int step = differs * MISMATCH + (up.insertion <= up.best) * INSERTION_GOES_ON +
                   (deletion <= left) * DELETION_GOES_ON;
        const int64_t insertion = min64(min64(up.best + 1, up.insertion) + EDIT, NEVER);
        deletion = min64(min64(left + 1, deletion) + EDIT, NEVER);
        left = i + j == 0 ? 0 : corner + differs * EDIT;
        if (min64(insertion, deletion) < left)
            step += insertion <= deletion ? BY_INSERTION : BY_DELETION;
        left = min64(left, min64(insertion, deletion));
        corner = up.best;
        cells[j] = (cell){left, insertion};
        *steps++ = (uint8_t)step;
    }
    return steps;
}

/* Whether a row has one cell, which only a diagonal step can reach. */
static inline bool is_forced(const corridor_row *rows, int32_t i)
{
    return i > 0 && rows[i].first == rows[i].last && rows[i - 1].last + 1 == rows[i].last;
}

static size_t width_of(corridor_row row)
{
    return (size_t)(row.last - row.first) + 1;
}

bool dulse_trace_fewest_gaps(aligner *a, const code_strings *strings, const corridor_row *rows,
                             cigar_writer *cigar)
{
    int32_t i = strings->pattern_length, j = rows[i].last;
    size_t area = 0;
    for (int32_t row = 0; row <= i; row++)
        area += width_of(rows[row]);
    cell *const cells = dulse_scratch_reserve(&a->table, ((size_t)j + 1) * sizeof *cells);
    uint8_t *steps = dulse_scratch_reserve(&a->steps, area);
    if (!cells || !steps) return false;
    for (int32_t row = 0; row <= i; row++) {
        if (!is_forced(rows, row)) {
            steps = fill_row(strings, row, rows, cells, steps);
            continue;
        }
        const int32_t column =
            rows[row].last; /* all alignments pass it, so scores may start anew */
        cells[column] = (cell){0, NEVER};
        *steps++ = codes_match(strings->rule, strings->pattern[row - 1], strings->text[column - 1])
                       ? 0
                       : MISMATCH;
    }

    steps -= width_of(rows[i]);
    for (unsigned gap = BY_DIAGONAL; i > 0 || j > 0;) {
        int32_t run = 0;
        for (; !gap && is_forced(rows, i) && *steps == 0; run++, j--)
            steps -= width_of(rows[--i]);
        cigar_prepend(cigar, '=', run);
        if (run > 0) continue;
        const unsigned step = steps[j - rows[i].first], state = gap ? gap : step & STATE_BITS;
        const unsigned goes_on = state == BY_INSERTION ? INSERTION_GOES_ON : DELETION_GOES_ON;
        cigar_prepend(cigar, (char)(state ? "?ID"[state] : step & MISMATCH ? 'X' : '='), 1);
        gap = step & goes_on ? state : BY_DIAGONAL;
        j -= state != BY_INSERTION;
        if (state != BY_DELETION) steps -= width_of(rows[--i]);
    }
    return true;
}
