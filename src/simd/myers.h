/* What the kernels that verify and align share: Myers' step (1999) on 64-bit lanes, and reading
 * the text backwards, since costs belong to starts. */
#ifndef DULSE_SIMD_MYERS_H
#define DULSE_SIMD_MYERS_H

#include "simd/codes.h"

KERNEL_INLINE size_t smaller(size_t a, size_t b)
{
    return a < b ? a : b;
}

KERNEL_INLINE uint64_t lane_of(const vec *v, size_t lane)
{
    uint64_t bits;
    memcpy(&bits, (const uint8_t *)v + 8 * lane, sizeof bits);
    return bits;
}

/* The 64 codes before `end`, last first. Those before the buffer are arbitrary: their columns
 * come after every start that is wanted. */
KERNEL_INLINE void load_backwards(const letter_rules *rules, const uint8_t *letters, size_t end,
                                  vec codes[64 / VEC_BYTES])
{
    uint8_t padded[64];
    const uint8_t *from = padded;
    if (end >= 64) {
        from = letters + (end - 64);
    } else {
        memset(padded, 0, sizeof padded);
        if (end > 0) memcpy(padded + (64 - end), letters, end);
    }
    UNROLLED
    for (size_t i = 0; i < 64 / VEC_BYTES; i++) {
        const vec loaded = vec_load(from + 64 - (i + 1) * VEC_BYTES);
        codes[i] = vec_encode(rules, vec_reverse_bytes(loaded));
    }
}

/* Moves one word down a row. The carries are the difference down its left edge, in the lowest
 * bit, and become that down its right edge. */
KERNEL_INLINE void myers_step(vec *plus, vec *minus, vec match, vec *carry_plus, vec *carry_minus)
{
    const vec reach = vec_or(match, *carry_minus);
    const vec level = vec_or(vec_xor(vec_add_words(vec_and(reach, *plus), *plus), *plus), reach);
    const vec down_plus = vec_or_neither(*minus, level, *plus);
    const vec down_minus = vec_and(*plus, level);
    const vec left_plus = vec_or(vec_shift_up(down_plus, 1), *carry_plus);
    const vec left_minus = vec_or(vec_shift_up(down_minus, 1), *carry_minus);
    const vec free_step = vec_or(match, *minus);
    *carry_plus = vec_shift_down(down_plus, 63);
    *carry_minus = vec_shift_down(down_minus, 63);
    *plus = vec_or_neither(left_minus, free_step, left_plus);
    *minus = vec_and(left_plus, free_step);
}

/* The same for a vector that is one long word. The carries are in its highest bit. Returns the
 * cells that equal their diagonal neighbours; *carry_plus has all that exceed the one above. */
KERNEL_INLINE vec myers_long_step(vec *plus, vec *minus, vec match, vec *carry_plus,
                                  vec *carry_minus)
{
    const vec begun = vec_and(match, *plus), partial = vec_add_words(begun, *plus);
    vec overflows = vec_or_without(begun, *plus, partial), carried, sum;
    for (;;) { /* again only if a carry crosses a whole lane */
        carried = vec_shift_down(vec_words_up(*carry_minus, overflows), 63);
        sum = vec_add_words(partial, carried);
        const vec rippled = vec_without_either(partial, sum, overflows);
        if (!vec_word_top_bits(rippled)) break;
        overflows = vec_or(overflows, rippled);
    }
    const vec level = vec_or(vec_xor(sum, *plus), match);
    const vec down_plus = vec_or_neither(*minus, level, *plus), down_minus = vec_and(*plus, level);
    const vec left_plus = vec_or(vec_shift_up(down_plus, 1),
                                 vec_shift_down(vec_words_up(*carry_plus, down_plus), 63));
    const vec left_minus = vec_or(vec_shift_up(down_minus, 1), carried);
    const vec free_step = vec_or(match, *minus);
    *carry_plus = down_plus;
    *carry_minus = overflows;
    *plus = vec_or_neither(left_minus, free_step, left_plus);
    *minus = vec_and(left_plus, free_step);
    return vec_or(level, free_step);
}

#endif
