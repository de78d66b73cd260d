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

typedef struct lanes {
    const pair_batch *batch;
    pair *pairs;
    size_t count;
    size_t diagonals, levels, words; /* the most of any lane */
    int64_t lowest[VEC_WORDS];
    size_t widths[VEC_WORDS];
    vec *matches;  /* per diagonal */
    vec *reached;  /* per level and diagonal */
    vec *anywhere; /* per level: on any diagonal */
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
    for (size_t j = l->widths[lane]; j > 0; j--, text++, left--, out += VEC_BYTES) {
        uint64_t bits = 0;
        UNROLLED
        for (size_t i = 0; i < 64 / VEC_BYTES; i++)
            bits |= vec_matches(rule, pattern[i], vec_load(text + i * VEC_BYTES)) << i * VEC_BYTES;
        if (!global && left < 64) bits &= left > 0 ? (UINT64_C(1) << left) - 1 : 0;
        memcpy(out, &bits, sizeof bits);
    }
}

KERNEL_INLINE void match_word(match_rule rule, bool global, const lanes *l, size_t word)
{
    for (size_t j = 0; j < l->diagonals; j++)
        l->matches[j] = vec_zero();
    for (size_t lane = 0; lane < l->count; lane++)
        if (word <= last_word(&l->pairs[lane])) match_lane(rule, global, l, lane, word * WORD_ROWS);
}

/* Its top bit says whether row 0 of diagonal d is within e edits: if -e <= d, and for a global
 * alignment d <= e. `before_e` is -e - 1. */
KERNEL_INLINE vec first_row(vec d, vec before_e, bool global)
{
    const vec not_below = vec_subtract_words(before_e, d);
    return global ? vec_and(not_below, vec_add_words(d, before_e)) : not_below;
}

KERNEL_INLINE void reach_word(const lanes *l, bool first_word, bool global)
{
    const vec one = vec_shift_down(vec_ones(), 63), lowest = vec_load(l->lowest);
    const size_t diagonals = l->diagonals, pitch = diagonals + 1;
    const vec *const matches = l->matches;
    vec before_e = vec_ones();
    for (size_t e = 0; e < l->levels; e++, before_e = vec_subtract_words(before_e, one)) {
        const vec *const cheaper = l->reached + e * pitch;
        vec *const row = l->reached + (e + 1) * pitch;
        vec left = vec_zero(), same = cheaper[0], any = vec_zero(), d = lowest;
        for (size_t j = 0; j < diagonals; j++, d = vec_add_words(d, one)) {
            const vec right = cheaper[j + 1];
            const vec carry =
                vec_shift_down(first_word ? first_row(d, before_e, global) : row[j], 63);
            const vec stepped = vec_or(vec_or(same, right), matches[j]);
            const vec open = vec_or(vec_or(vec_add_words(stepped, stepped), left), carry);
            row[j] = vec_without(open, vec_add_words(open, one));
            any = vec_or(any, row[j]);
            left = same;
            same = right;
        }
        l->anywhere[e] = any;
    }
}

KERNEL_INLINE void read_cost(const lanes *l, size_t lane, size_t word, bool global)
{
    pair *const p = &l->pairs[lane];
    const int64_t end = (int64_t)p->text_length - p->pattern_length - l->lowest[lane];
    const size_t pitch = global ? l->diagonals + 1 : 1, bit = p->pattern_length - word * WORD_ROWS;
    const vec *const level = global ? l->reached + pitch + end : l->anywhere;
    uint32_t within = 0;
    for (size_t e = 0; e <= p->k; e++)
        within += (uint32_t)(lane_of(level + e * pitch, lane) >> bit & 1U);
    p->cost = within ? p->k + 1 - within : UINT32_MAX;
}

KERNEL_INLINE void set_up(lanes *l, bool global)
{
    l->diagonals = l->levels = l->words = 0;
    for (size_t lane = 0; lane < l->count; lane++) {
        pair *const p = &l->pairs[lane];
        const diagonal_range range = pair_diagonals(p, global);
        l->lowest[lane] = range.lowest;
        l->widths[lane] = range.count;
        if (range.count > l->diagonals) l->diagonals = range.count;
        if (p->k >= l->levels) l->levels = p->k + 1;
        if (last_word(p) >= l->words) l->words = last_word(p) + 1;
        p->cost = UINT32_MAX;
    }
    /* A level of nothing comes first, and each level ends in a diagonal of nothing. */
    const size_t pitch = l->diagonals + 1;
    l->matches = l->batch->scratch;
    l->anywhere = l->matches + l->diagonals;
    l->reached = l->anywhere + l->levels;
    for (size_t j = 0; j < l->diagonals; j++)
        l->reached[j] = vec_zero();
    for (size_t e = 0; e <= l->levels; e++)
        l->reached[e * pitch + l->diagonals] = vec_zero();
}

KERNEL_INLINE void cost_pairs(const pair_batch *batch, bool global)
{
    lanes l = {.batch = batch};
    for (size_t done = 0; done < batch->count; done += l.count) {
        l.pairs = batch->pairs + done;
        l.count = smaller(VEC_WORDS, batch->count - done);
        set_up(&l, global);
        for (size_t word = 0; word < l.words; word++) {
            if (batch->rule == MATCH_SUBSET)
                match_word(MATCH_SUBSET, global, &l, word);
            else if (batch->rule == MATCH_OVERLAP)
                match_word(MATCH_OVERLAP, global, &l, word);
            else
                match_word(MATCH_EQUAL, global, &l, word);
            if (word == 0)
                reach_word(&l, true, global);
            else
                reach_word(&l, false, global);
            for (size_t lane = 0; lane < l.count; lane++)
                if (word == last_word(&l.pairs[lane])) read_cost(&l, lane, word, global);
            if (!vec_any(vec_shift_down(l.anywhere[l.levels - 1], 63))) break;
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
