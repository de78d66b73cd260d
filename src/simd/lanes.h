/* More of vector.h, for kernels on permutations. A lane is an unsigned number of 16 bits, or of 32
 * if it is `wide`. */
#ifndef DULSE_SIMD_LANES_H
#define DULSE_SIMD_LANES_H

#include "simd/vector.h"

#define NARROW false

/* Zero in the first `count` bytes, of which there are at most a vector's, and ones in the rest. */
KERNEL_INLINE vec vec_ones_from(size_t count)
{
    static const int64_t step[16] = {0, 0, 0, 0, 0, 0, 0, 0, -1, -1, -1, -1, -1, -1, -1, -1};
    return vec_load((const uint8_t *)step + 64 - count);
}

/* The double words whose bits are set in the mask, moved to the front. */
KERNEL_INLINE vec vec_compress_dwords(vec v, uint32_t mask)
{
#if DULSE_VECTOR_BYTES == 64
    return _mm512_maskz_compress_epi32((simde__mmask16)mask, v);
#elif DULSE_VECTOR_BYTES == 32
    const uint64_t kept = __builtin_ia32_pdep_di(mask, 0x0101010101010101U) * 0xFF;
    const int64_t order = (int64_t)__builtin_ia32_pext_di(0x0706050403020100U, kept);
    return simde_mm256_permutevar8x32_epi32(
        v, simde_mm256_cvtepu8_epi32(simde_mm_cvtsi64_si128(order)));
#else
    uint32_t all[4], front[4] = {0};
    vec_store(all, v);
    for (uint32_t i = 0, count = 0; i < 4; count += mask >> i++ & 1)
        front[count] = all[i];
    return vec_load(front);
#endif
}

/* Puts the larger short on the left, in the lanes where the left key is the larger. Keys are below
 * 2^15, and differ. */
KERNEL_INLINE void vec_cross_shorts_where_falling(vec *left, vec *right, vec left_keys,
                                                  vec right_keys)
{
    const vec a = *left, b = *right;
#if DULSE_VECTOR_BYTES == 64
    const simde__mmask32 falling = _mm512_cmpge_epu16_mask(left_keys, right_keys);
    *left = simde_mm512_mask_max_epu16(a, falling, a, b);
    *right = simde_mm512_mask_min_epu16(b, falling, a, b);
#else
    const vec moved = vec_and(VEC_OP(cmpgt_epi16)(left_keys, right_keys), VEC_OP(subs_epu16)(b, a));
    *left = VEC_OP(add_epi16)(a, moved);
    *right = VEC_OP(sub_epi16)(b, moved);
#endif
}

KERNEL_INLINE vec vec_max_lanes(bool wide, vec a, vec b)
{
    return wide ? VEC_OP(max_epu32)(a, b) : VEC_OP(max_epu16)(a, b);
}

KERNEL_INLINE vec vec_min_lanes(bool wide, vec a, vec b)
{
    return wide ? VEC_OP(min_epu32)(a, b) : VEC_OP(min_epu16)(a, b);
}

/* Puts the larger lane on the left, where x and y differ. */
KERNEL_INLINE void vec_cross_where_unequal(bool wide, vec *left, vec *right, vec x, vec y)
{
    const vec a = *left, b = *right;
#if DULSE_VECTOR_BYTES == 64
    const vec differ = vec_xor(x, y);
    if (wide) {
        const simde__mmask16 unequal = simde_mm512_test_epi32_mask(differ, differ);
        *left = simde_mm512_mask_max_epu32(a, unequal, a, b);
        *right = simde_mm512_mask_min_epu32(b, unequal, a, b);
    } else {
        const simde__mmask32 unequal = simde_mm512_test_epi16_mask(differ, differ);
        *left = simde_mm512_mask_max_epu16(a, unequal, a, b);
        *right = simde_mm512_mask_min_epu16(b, unequal, a, b);
    }
#else
    const vec equal = wide ? VEC_OP(cmpeq_epi32)(x, y) : VEC_OP(cmpeq_epi16)(x, y);
    *left = vec_max_lanes(wide, a, vec_without(b, equal));
    *right = vec_min_lanes(wide, b, vec_or(a, equal));
#endif
}

/* The vector that begins `bytes` into `low` and runs on into `high`. It is one lane from either
 * end. */
#if DULSE_VECTOR_BYTES == 64
KERNEL_INLINE vec vec_straddle(vec low, vec high, size_t bytes)
{
    static const uint16_t counting[64] = {
        0,  1,  2,  3,  4,  5,  6,  7,  8,  9,  10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21,
        22, 23, 24, 25, 26, 27, 28, 29, 30, 31, 32, 33, 34, 35, 36, 37, 38, 39, 40, 41, 42, 43,
        44, 45, 46, 47, 48, 49, 50, 51, 52, 53, 54, 55, 56, 57, 58, 59, 60, 61, 62, 63};
    return simde_mm512_permutex2var_epi16(low, vec_load(counting + bytes / 2), high);
}
#elif DULSE_VECTOR_BYTES == 32
#define vec_straddle(low, high, bytes)                                                             \
    ((bytes) < 16 ? simde_mm256_alignr_epi8(simde_mm256_permute2x128_si256(low, high, 0x21), low,  \
                                            (bytes) % 16)                                          \
                  : simde_mm256_alignr_epi8(high, simde_mm256_permute2x128_si256(low, high, 0x21), \
                                            (bytes) % 16))
#else
/* SIMDe's portable shifts do not put their argument in parentheses. */
#define vec_straddle(low, high, bytes)                                                             \
    vec_or(simde_mm_srli_si128(low, (bytes)), simde_mm_slli_si128(high, (16 - (bytes))))
#endif

/* Each lane gets the value of the one after it; the last, that of next's first. */
KERNEL_INLINE vec vec_lanes_down(bool wide, vec v, vec next)
{
    return wide ? vec_straddle(v, next, 4) : vec_straddle(v, next, 2);
}

KERNEL_INLINE vec vec_lanes_up(bool wide, vec previous, vec v)
{
    return wide ? vec_straddle(previous, v, DULSE_VECTOR_BYTES - 4)
                : vec_straddle(previous, v, DULSE_VECTOR_BYTES - 2);
}

#endif
