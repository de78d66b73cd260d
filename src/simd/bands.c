/* Costs of starts within a band of at most 64 diagonals, with another pattern in each lane
 * (Myers' recurrence on a diagonal band, after Hyyro 2003).
 *
 * Rows run from the pattern's last code to its first, and bit b of a lane is the diagonal of start
 * to - 1 - b. One comparison of a pattern code with the reversed text gives a lane's matches for a
 * whole row, under any alphabet. A shorter pattern begins late: rows that match everywhere leave
 * the costs at 0. Cells that border the band are overestimated. */
#include "simd/myers.h"
#include "simd/per_isa.h"

#define ROUND_ROWS ((size_t)64)
#define SLIM ((size_t)16)

typedef struct lanes {
    const band_batch *batch;
    const narrow_band *bands;
    size_t count, rows;
    vec plus, minus; /* the step in cost from each bit to the next */
    vec falls;       /* the cost at bit 0 is the rows done, less this */
} lanes;

/* One lane's matches for some rows. Bits past the band may be wrong: an alignment that strays
 * there and sees codes before the buffer belongs to no start within it. */
KERNEL_INLINE void compare(match_rule rule, const uint8_t *code, const uint8_t *text, size_t rows,
                           size_t width, uint64_t *matches)
{
    const size_t vectors = VEC_BYTES == 64 ? 1 : (width + VEC_BYTES - 1) / VEC_BYTES;
    for (size_t r = 0; r < rows; r++) {
        const vec pattern = vec_bytes(*(code - r));
        uint64_t bits = 0;
        for (size_t i = 0; i < vectors; i++)
            bits |= vec_matches(rule, pattern, vec_load(text + r + i * VEC_BYTES)) << i * VEC_BYTES;
        matches[r * VEC_WORDS] = bits;
    }
}

/* The codes that a lane meets in the round after so many of its rows. */
KERNEL_INLINE void load_text(const lanes *l, size_t lane, size_t rows_done, vec *text)
{
    const size_t end = l->bands[lane].to - 1 + l->bands[lane].needle.length - rows_done;
    load_backwards(l->batch->rules, l->batch->letters, end, text);
    load_backwards(l->batch->rules, l->batch->letters, end - smaller(end, 64),
                   text + 64 / VEC_BYTES);
}

static void match_rows(const lanes *l, size_t row, size_t rows, uint64_t *matches)
{
    const letter_rules *const rules = l->batch->rules;
    vec text[VEC_WORDS][128 / VEC_BYTES];
    size_t waits[VEC_WORDS], done[VEC_WORDS];
    for (size_t lane = 0; lane < l->count; lane++) {
        const narrow_band *const b = &l->bands[lane];
        const size_t first_row = l->rows - b->needle.length;
        waits[lane] = first_row > row ? smaller(first_row - row, rows) : 0;
        done[lane] = row > first_row ? row - first_row : 0;
        load_text(l, lane, done[lane], text[lane]);
    }
    for (size_t lane = 0; lane < VEC_WORDS; lane++) {
        const size_t wait = lane < l->count ? waits[lane] : rows;
        for (size_t r = 0; r < wait; r++)
            matches[r * VEC_WORDS + lane] = UINT64_MAX;
        if (wait == rows) continue;
        const narrow_band *const b = &l->bands[lane];
        const uint8_t *const code = b->needle.codes + (b->needle.length - 1 - done[lane]);
        const uint8_t *const codes = (const uint8_t *)text[lane];
        const size_t width = b->to - b->from;
        uint64_t *const out = matches + wait * VEC_WORDS + lane;
        if (rules->rule == MATCH_SUBSET)
            compare(MATCH_SUBSET, code, codes, rows - wait, width, out);
        else if (rules->rule == MATCH_OVERLAP)
            compare(MATCH_OVERLAP, code, codes, rows - wait, width, out);
        else
            compare(MATCH_EQUAL, code, codes, rows - wait, width, out);
    }
}

/* For a band of at most 16 diagonals. Each 16 bytes of a comparison serve another row, 16 rows on,
 * so word r receives the rows r, r + 16, r + 32 and r + 48. */
KERNEL_INLINE void compare_slim(match_rule rule, const uint8_t *codes_end, const uint8_t *text,
                                uint64_t *matches)
{
    vec pattern[64 / VEC_BYTES], row = vec_zero();
    UNROLLED
    for (size_t i = 0; i < 64 / VEC_BYTES; i++)
        pattern[i] = vec_reverse_bytes(vec_load(codes_end - (i + 1) * VEC_BYTES));
    UNROLLED
    for (size_t r = 0; r < SLIM; r++, row = vec_add_bytes(row, vec_bytes(1))) {
        uint64_t bits = 0;
        UNROLLED
        for (size_t i = 0; i < 64 / VEC_BYTES; i++)
            bits |=
                vec_matches(rule, vec_shuffle(pattern[i], row), vec_load(text + r + i * VEC_BYTES))
                << i * VEC_BYTES;
        matches[r * VEC_WORDS] = bits;
    }
}

static void match_slim_rows(const lanes *l, size_t row, uint64_t *matches)
{
    const letter_rules *const rules = l->batch->rules;
    vec text[VEC_WORDS][128 / VEC_BYTES];
    for (size_t lane = 0; lane < l->count; lane++)
        load_text(l, lane, row, text[lane]);
    for (size_t lane = 0; lane < l->count; lane++) {
        const uint8_t *const codes_end = l->bands[lane].needle.codes + (l->rows - row);
        if (rules->rule == MATCH_SUBSET)
            compare_slim(MATCH_SUBSET, codes_end, (const uint8_t *)text[lane], matches + lane);
        else if (rules->rule == MATCH_OVERLAP)
            compare_slim(MATCH_OVERLAP, codes_end, (const uint8_t *)text[lane], matches + lane);
        else
            compare_slim(MATCH_EQUAL, codes_end, (const uint8_t *)text[lane], matches + lane);
    }
    const vec sixteen_bits = vec_shift_down(vec_ones(), 48);
    for (size_t r = 0; r < SLIM; r++) {
        vec four_rows = vec_load(matches + r * VEC_WORDS);
        UNROLLED
        for (size_t i = 0; i < 4; i++, four_rows = vec_shift_down(four_rows, 16))
            vec_store(matches + (r + i * SLIM) * VEC_WORDS, vec_and(four_rows, sixteen_bits));
    }
}

/* The band moves one column on with each row. That undoes the shift in Myers' step, and so halves
 * the chain of dependent instructions. The top bit, which borders the band, stays a plus. */
static void descend(lanes *l, const uint64_t *matches, size_t rows)
{
    const vec lowest = vec_shift_down(vec_ones(), 63);
    vec plus = l->plus, minus = l->minus, falls = l->falls;
    for (size_t r = 0; r < rows; r++) {
        const vec match = vec_load(matches + r * VEC_WORDS), cheap = vec_or(match, minus);
        const vec level = vec_or(vec_xor(vec_add_words(vec_and(match, plus), plus), plus), match);
        const vec down_plus = vec_or_neither(minus, level, plus), next = vec_shift_down(cheap, 1);
        plus = vec_or_neither(vec_and(plus, level), next, down_plus);
        minus = vec_and(down_plus, next);
        falls = vec_add_words(falls, vec_and(cheap, lowest));
    }
    l->plus = plus;
    l->minus = minus;
    l->falls = falls;
}

/* A lane's row: the cost at bit 0, and the steps from each bit of its band to the next. */
typedef struct profile {
    int64_t cost;
    uint64_t plus, minus;
} profile;

static profile profile_of(const lanes *l, size_t lane, size_t rows_done)
{
    const uint64_t steps = (UINT64_C(1) << (l->bands[lane].to - l->bands[lane].from - 1)) - 1;
    return (profile){(int64_t)(rows_done - lane_of(&l->falls, lane)),
                     lane_of(&l->plus, lane) & steps, lane_of(&l->minus, lane) & steps};
}

static bool may_be_within(profile p, size_t k)
{
    return p.cost - __builtin_popcountll(p.minus) <= (int64_t)k;
}

/* Returns false if no lane can reach the last row within its k. */
static bool fill(lanes *l)
{
    l->rows = 0;
    for (size_t lane = 0; lane < l->count; lane++)
        if (l->bands[lane].needle.length > l->rows) l->rows = l->bands[lane].needle.length;
    bool slim = true; /* and all of one length, as reads mostly are */
    for (const narrow_band *b = l->bands; b < l->bands + l->count; b++)
        slim &= b->to - b->from <= SLIM && b->needle.length == l->rows;
    l->plus = vec_shift_up(vec_ones(), 63);
    l->minus = l->falls = vec_zero();
    for (size_t row = 0; row < l->rows;) {
        const size_t rows = smaller(ROUND_ROWS, l->rows - row);
        _Alignas(vec) uint64_t matches[ROUND_ROWS * VEC_WORDS];
        if (slim)
            match_slim_rows(l, row, matches);
        else
            match_rows(l, row, rows, matches);
        descend(l, matches, rows);
        row += rows;
        bool alive = false;
        for (size_t lane = 0; lane < l->count && !alive; lane++)
            alive = may_be_within(profile_of(l, lane, row), l->bands[lane].needle.k);
        if (!alive) return false;
    }
    return true;
}

static start *list_starts(const narrow_band *b, profile p, start *found)
{
    if (!may_be_within(p, b->needle.k)) return found;
    int64_t cost = p.cost + __builtin_popcountll(p.plus) - __builtin_popcountll(p.minus);
    for (uint32_t position = b->from; position < b->to; position++) {
        *found = (start){position, (uint32_t)cost};
        found +=
            cost <= (int64_t)b->needle.k && position >= b->wanted_from && position < b->wanted_to;
        const uint32_t bit = (b->to - position - 2) % 64; /* unused after the last start */
        cost += (int64_t)(p.minus >> bit & 1U) - (int64_t)(p.plus >> bit & 1U);
    }
    return found;
}

void DULSE_PER_ISA(dulse_verify_bands)(const band_batch *batch)
{
    start *found = batch->found;
    lanes l = {.batch = batch};
    for (size_t done = 0; done < batch->count; done += l.count) {
        l.bands = batch->bands + done;
        l.count = smaller(VEC_WORDS, batch->count - done);
        const bool alive = fill(&l);
        for (size_t lane = 0; lane < l.count; lane++) {
            if (alive) found = list_starts(&l.bands[lane], profile_of(&l, lane, l.rows), found);
            batch->found_after[done + lane] = (uint32_t)(found - batch->found);
        }
    }
}
