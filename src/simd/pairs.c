/* The cost of a pattern in a text of its own, with another pair in each 64-bit lane: Landau and
 * Vishkin's wavefronts, as sets of rows.
 *
 * For e edits and a diagonal, the rows that are within e form a prefix, held as trailing ones. So
 * the furthest of several is an OR, and sliding along matches is the carry of an addition. A word
 * holds 63 new rows; its bit 0 is bit 63 of the word before. Lanes number their diagonals from
 * their own lowest. On a negative diagonal, the rows before it begins count as reached once it is.
 */
#include "simd/myers.h"
#include "simd/per_isa.h"

#define WORD_ROWS ((size_t)63)

/* Up to this many diagonals stay in registers. */
#define FEW_DIAGONALS ((size_t)8)

typedef struct lanes {
    pair *pairs;
    size_t count;
    size_t diagonals, levels, words; /* the most of any lane */
    int64_t lowest[VEC_WORDS];
    uint64_t ends[VEC_WORDS]; /* for a global alignment, its last diagonal */
    vec *matches;             /* per diagonal */
    vec *reached;             /* per level and diagonal */
    vec within;               /* how many levels have reached the last row */
} lanes;

KERNEL_INLINE size_t last_word(const pair *p)
{
    return p->pattern_length ? (p->pattern_length - 1) / WORD_ROWS : 0;
}

/* Past the end of its text a pattern mismatches, which costs what leaving its letters out would.
 * A global alignment never gets there. */
KERNEL_INLINE void match_lane(match_rule rule, bool global, const lanes *l, size_t lane, size_t row)
{
    const pair *const p = &l->pairs[lane];
    vec pattern[64 / VEC_BYTES];
    UNROLLED
    for (size_t i = 0; i < 64 / VEC_BYTES; i++)
        pattern[i] = vec_load(p->pattern + row + i * VEC_BYTES);
    const int64_t first = (int64_t)row + l->lowest[lane];
    const uint8_t *text = p->text + first;
    uint8_t *out = (uint8_t *)l->matches + 8 * lane;
    int64_t left = (int64_t)p->text_length - first;
#pragma GCC unroll 2
    for (size_t j = l->diagonals; j > 0; j--, text++, left--, out += VEC_BYTES) {
        uint64_t bits = 0;
        UNROLLED
        for (size_t i = 0; i < 64 / VEC_BYTES; i++)
            bits |= vec_matches(rule, pattern[i], vec_load(text + i * VEC_BYTES)) << i * VEC_BYTES;
        if (!global && left < 64) bits &= left > 0 ? (UINT64_C(1) << left) - 1 : 0;
        memcpy(out, &bits, sizeof bits);
    }
}

/* Returns each lane's bit for the last row, if that is in this word. Every lane gets
 * all the diagonals, which saves a branch and is no less true. */
KERNEL_INLINE vec match_word(match_rule rule, bool global, const lanes *l, size_t word)
{
    uint64_t last_rows[VEC_WORDS] = {0};
    for (size_t lane = 0; lane < l->count; lane++) {
        const size_t rows_left = l->pairs[lane].pattern_length - word * WORD_ROWS; /* may wrap */
        if (word > last_word(&l->pairs[lane])) continue;
        last_rows[lane] = rows_left <= WORD_ROWS ? UINT64_C(1) << rows_left : 0;
        match_lane(rule, global, l, lane, word * WORD_ROWS);
    }
    return vec_load(last_rows);
}

/* Its top bit says whether row 0 of diagonal d is within e edits: if -e <= d, and for a global
 * alignment d <= e. `before_e` is -e - 1. */
KERNEL_INLINE vec first_row(vec d, vec before_e, bool global)
{
    const vec not_below = vec_subtract_words(before_e, d);
    return global ? vec_and(not_below, vec_add_words(d, before_e)) : not_below;
}

/* All ones in the words that are not zero. */
KERNEL_INLINE vec nonzero(vec v)
{
    return vec_subtract_words(vec_zero(),
                              vec_shift_down(vec_or(v, vec_subtract_words(vec_zero(), v)), 63));
}

/* Returns whether any lane reaches the next word. A constant `diagonals` of at most FEW_DIAGONALS
 * keeps `cheaper`, the level before, in registers. */
KERNEL_INLINE bool reach_word(lanes *l, size_t diagonals, vec last_rows, bool first_word,
                              bool global)
{
    vec few[2 * FEW_DIAGONALS];
    vec *const cheaper = diagonals <= FEW_DIAGONALS ? few : l->matches + diagonals;
    vec *const goals = cheaper + diagonals;
    const vec one = vec_shift_down(vec_ones(), 63), lowest = vec_load(l->lowest);
    const vec *const matches = l->matches;
    vec to_end = vec_load(l->ends);
#pragma GCC unroll 8
    for (size_t j = 0; j < diagonals; j++, to_end = vec_subtract_words(to_end, one)) {
        cheaper[j] = vec_zero();
        goals[j] = global ? vec_without(last_rows, nonzero(to_end)) : last_rows;
    }
    vec before_e = vec_ones(), within = l->within;
    vec *row = l->reached;
    for (size_t e = l->levels; e > 0;
         e--, before_e = vec_subtract_words(before_e, one), row += diagonals) {
        vec left = vec_zero(), arrived = vec_zero(), d = lowest;
#pragma GCC unroll 8
        for (size_t j = 0; j < diagonals; j++, d = vec_add_words(d, one)) {
            const vec same = cheaper[j], right = j + 1 < diagonals ? cheaper[j + 1] : vec_zero();
            const vec carry =
                vec_shift_down(first_word ? first_row(d, before_e, global) : row[j], 63);
            const vec stepped = vec_or(vec_or(same, right), matches[j]);
            const vec open = vec_or(vec_or(vec_add_words(stepped, stepped), left), carry);
            row[j] = cheaper[j] = vec_without(open, vec_add_words(open, one));
            arrived = vec_or(arrived, vec_and(cheaper[j], goals[j]));
            left = same;
        }
        within = vec_subtract_words(within, nonzero(arrived));
    }
    l->within = within;
    vec any = vec_zero();
#pragma GCC unroll 8
    for (size_t j = 0; j < diagonals; j++)
        any = vec_or(any, cheaper[j]);
    return vec_any(vec_shift_down(any, 63));
}

KERNEL_INLINE bool reach_any_word(lanes *l, vec last_rows, bool first_word, bool global)
{
    switch (global ? l->diagonals : 0) {
    case 4: return reach_word(l, 4, last_rows, first_word, true);
    case 6: return reach_word(l, 6, last_rows, first_word, true);
    case 8: return reach_word(l, 8, last_rows, first_word, true);
    default: return reach_word(l, l->diagonals, last_rows, first_word, global);
    }
}

KERNEL_INLINE void set_up(lanes *l, vec *scratch, bool global)
{
    size_t diagonals = 4, levels = 0, longest = 0;
    for (size_t lane = 0; lane < l->count; lane++) {
        const pair *const p = &l->pairs[lane];
        const diagonal_range range = pair_diagonals(p, global);
        l->lowest[lane] = range.lowest;
        l->ends[lane] = (uint64_t)((int64_t)p->text_length - p->pattern_length - range.lowest);
        diagonals = range.count > diagonals ? range.count : diagonals;
        levels = p->k >= levels ? p->k + 1 : levels;
        longest = p->pattern_length > longest ? p->pattern_length : longest;
    }
    l->diagonals = diagonals + diagonals % 2;
    l->levels = levels;
    l->words = longest ? (longest - 1) / WORD_ROWS + 1 : 1;
    l->matches = scratch;
    l->reached = scratch + 3 * l->diagonals;
    l->within = vec_zero();
}

KERNEL_INLINE void cost_pairs(const pair_batch *batch, bool global)
{
    lanes l = {0};
    for (size_t done = 0; done < batch->count; done += l.count) {
        l.pairs = batch->pairs + done;
        l.count = smaller(VEC_WORDS, batch->count - done);
        set_up(&l, batch->scratch, global);
        for (size_t word = 0; word < l.words; word++) {
            const vec last_rows =
                batch->rule == MATCH_SUBSET    ? match_word(MATCH_SUBSET, global, &l, word)
                : batch->rule == MATCH_OVERLAP ? match_word(MATCH_OVERLAP, global, &l, word)
                                               : match_word(MATCH_EQUAL, global, &l, word);
            if (!(word == 0 ? reach_any_word(&l, last_rows, true, global)
                            : reach_any_word(&l, last_rows, false, global)))
                break;
        }
        for (size_t lane = 0; lane < l.count; lane++) {
            const uint32_t cost = (uint32_t)(l.levels - lane_of(&l.within, lane));
            l.pairs[lane].cost = cost <= l.pairs[lane].k ? cost : UINT32_MAX;
        }
    }
}

void DULSE_PER_ISA(dulse_cost_pairs)(const pair_batch *batch)
{
    if (batch->global)
        cost_pairs(batch, true);
    else
        cost_pairs(batch, false);
}
