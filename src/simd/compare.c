/* Equality of codes, for the PILLAR operations on plain strings. */
#include "simd/per_isa.h"

KERNEL_INLINE uint64_t unequal(const uint8_t *a, const uint8_t *b)
{
    return vec_equal(vec_load(a), vec_load(b)) ^ VEC_ALL_BYTES;
}

int64_t DULSE_PER_ISA(dulse_equal_run)(const uint8_t *a, const uint8_t *b, int64_t count,
                                       bool backwards)
{
    const int64_t width = (int64_t)VEC_BYTES;
    for (int64_t run = 0; run < count; run += width) {
        const int64_t at = backwards ? -run - width : run;
        const uint64_t differ = unequal(a + at, b + at);
        if (!differ) continue;
        run += backwards ? __builtin_clzll(differ) - (64 - width) : __builtin_ctzll(differ);
        return run < count ? run : count;
    }
    return count;
}

void DULSE_PER_ISA(dulse_unequal_bits)(const uint8_t *a, const uint8_t *b, size_t words,
                                       uint64_t *bits)
{
    for (size_t i = 0; i < words; i++) {
        uint64_t word = 0;
        for (size_t at = 0; at < 64; at += VEC_BYTES)
            word |= unequal(a + 64 * i + at, b + 64 * i + at) << at;
        bits[i] = word;
    }
}

/* For each word, how many of its bytes, from the highest down, are zero. */
KERNEL_INLINE vec leading_zero_bytes(vec v)
{
    v = vec_or(v, vec_shift_down(v, 8));
    v = vec_or(v, vec_shift_down(v, 16));
    v = vec_or(v, vec_shift_down(v, 32));
    return vec_sum_bytes(vec_xor(vec_min_bytes(v, vec_bytes(1)), vec_bytes(1)));
}

/* Steps the diagonals from i on, and returns one bit for each that the caller must see. Rows fit
 * in 32 bits, so the minimum and maximum of double words serve for whole words. */
KERNEL_INLINE uint32_t step_many(const backward_step *s, size_t i)
{
    static const int64_t counting[8] = {0, 1, 2, 3, 4, 5, 6, 7};
    const vec diagonals = vec_add_words(vec_load(counting), vec_words((int64_t)i));
    const vec m = vec_words(s->pattern_length), before = vec_load(s->previous + i);
    const vec last = vec_min_dwords(m, vec_add_words(diagonals, vec_words(s->text_length)));
    const vec stepped =
        vec_add_words(vec_max_dwords(vec_load(s->previous + i - 1), before), vec_words(1));
    const vec from = vec_min_dwords(vec_max_dwords(stepped, vec_load(s->previous + i + 1)), last);

    const vec back = vec_subtract_words(vec_words(-WORD_LETTERS), from);
    const vec run =
        leading_zero_bytes(vec_xor(vec_gather_words(s->pattern_end, back),
                                   vec_gather_words(s->text_end, vec_add_words(back, diagonals))));
    const vec rows = vec_min_dwords(vec_add_words(from, run), last);
    vec_store(s->rows + i, rows);

    const vec stopped =
        vec_and(vec_subtract_words(run, vec_words(WORD_LETTERS)), vec_subtract_words(rows, m));
    return vec_word_top_bits(vec_without(vec_subtract_words(before, m), stopped));
}

size_t DULSE_PER_ISA(dulse_step_backwards)(const backward_step *step)
{
    const backward_step s = *step;
    size_t going = 0;
    for (size_t next = 0; next < s.count; next += VEC_WORDS) {
        /* The last vector overlaps the one before. */
        const size_t i = next + VEC_WORDS <= s.count ? next : s.count - VEC_WORDS;
        going += vec_list_words(s.going + going, step_many(&s, i) >> (next - i), (uint32_t)next);
    }
    return going;
}
