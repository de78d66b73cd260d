/* The vector operations that the kernels use, on SIMDe, at the native width of each build:
 * 64 bytes for AVX-512, 32 for AVX2, and 16 for NEON and the portable baseline.
 * Only this file and lanes.h tell instruction sets apart. */
#ifndef DULSE_SIMD_VECTOR_H
#define DULSE_SIMD_VECTOR_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#if __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
#error "the kernels number the bits of a vector in little-endian order"
#endif

#if DULSE_VECTOR_BYTES == 64
/* This build is always native, so it takes the intrinsics that SIMDe 0.7.2 lacks as they are. */
#include <immintrin.h>
#include <simde/x86/avx512.h>
typedef simde__m512i vec;
#define VEC_OP(name) simde_mm512_##name
#define VEC_WHOLE(name) simde_mm512_##name##_si512
#elif DULSE_VECTOR_BYTES == 32
#include <simde/x86/avx2.h>
typedef simde__m256i vec;
#define VEC_OP(name) simde_mm256_##name
#define VEC_WHOLE(name) simde_mm256_##name##_si256
#define VEC_AS_FLOATS simde_mm256_castsi256_ps
#define VEC_AS_DOUBLES simde_mm256_castsi256_pd
#else
#include <simde/x86/avx2.h> /* for its shifts and gathers on 16 bytes */
typedef simde__m128i vec;
#define VEC_OP(name) simde_mm_##name
#define VEC_WHOLE(name) simde_mm_##name##_si128
#define VEC_AS_FLOATS simde_mm_castsi128_ps
#define VEC_AS_DOUBLES simde_mm_castsi128_pd
#endif

#define VEC_BYTES ((size_t)DULSE_VECTOR_BYTES)
#define VEC_BITS (8 * VEC_BYTES)
#define VEC_WORDS (VEC_BYTES / 8)
#define VEC_DWORDS (VEC_BYTES / 4)
#define VEC_PARTS (VEC_BYTES / 16) /* shuffles and interleaves stay within 16-byte parts */

#if DULSE_VECTOR_BYTES == 64 || defined(__aarch64__)
#define VEC_REGISTERS 32
#else
#define VEC_REGISTERS 16
#endif

/* For bodies whose constant arguments must fold, so that their arrays become registers. */
#define KERNEL_INLINE static inline __attribute__((always_inline))
#ifdef DULSE_SANITIZED /* unrolled, its checks would take minutes to compile */
#define UNROLLED
#else
#define UNROLLED _Pragma("GCC unroll 32")
#endif

/* ---- Memory. Nothing needs to be aligned. ---- */

KERNEL_INLINE vec vec_load(const void *from)
{
    vec v;
    memcpy(&v, from, sizeof v);
    return v;
}

KERNEL_INLINE void vec_store(void *to, vec v)
{
    memcpy(to, &v, sizeof v);
}

/* The first `count` bytes at `from`, then zeros. Reads nothing past them. */
KERNEL_INLINE vec vec_load_first(const void *from, size_t count)
{
    if (count >= VEC_BYTES) return vec_load(from);
#if DULSE_VECTOR_BYTES == 64 && defined(SIMDE_X86_AVX512BW_NATIVE)
    return _mm512_maskz_loadu_epi8((UINT64_C(1) << count) - 1, from); /* not in SIMDe 0.7 */
#else
    uint8_t padded[VEC_BYTES] = {0};
    memcpy(padded, from, count);
    return vec_load(padded);
#endif
}

/* A hint, which reads nothing: the address may lie outside the buffer. */
KERNEL_INLINE void vec_prefetch(const void *base, size_t offset)
{
    __builtin_prefetch((const void *)((uintptr_t)base + offset)); // NOLINT(*-no-int-to-ptr)
}

/* Stores part i of v at to + i * stride. */
KERNEL_INLINE void vec_scatter_parts(uint8_t *to, size_t stride, vec v)
{
#if DULSE_VECTOR_BYTES == 64
    simde_mm_storeu_si128(to, simde_mm512_castsi512_si128(v));
    simde_mm_storeu_si128(to + stride, simde_mm512_extracti32x4_epi32(v, 1));
    simde_mm_storeu_si128(to + 2 * stride, simde_mm512_extracti32x4_epi32(v, 2));
    simde_mm_storeu_si128(to + 3 * stride, simde_mm512_extracti32x4_epi32(v, 3));
#elif DULSE_VECTOR_BYTES == 32
    simde_mm_storeu_si128(to, simde_mm256_castsi256_si128(v));
    simde_mm_storeu_si128(to + stride, simde_mm256_extracti128_si256(v, 1));
#else
    (void)stride;
    vec_store(to, v);
#endif
}

/* ---- Constants ---- */

#define vec_zero VEC_WHOLE(setzero)

KERNEL_INLINE vec vec_bytes(uint8_t byte)
{
    return VEC_OP(set1_epi8)((int8_t)byte);
}

KERNEL_INLINE vec vec_ones(void)
{
    return vec_bytes(0xFF);
}

/* The same 16 bytes in every part. */
KERNEL_INLINE vec vec_table(const uint8_t *sixteen)
{
    const simde__m128i part = simde_mm_loadu_si128(sixteen);
#if DULSE_VECTOR_BYTES == 64
    return simde_mm512_broadcast_i32x4(part);
#elif DULSE_VECTOR_BYTES == 32
    return simde_mm256_broadcastsi128_si256(part);
#else
    return part;
#endif
}

/* ---- Bits ---- */

#define vec_and VEC_WHOLE(and)
#define vec_or VEC_WHOLE(or)
#define vec_xor VEC_WHOLE(xor)

/* a & ~b */
KERNEL_INLINE vec vec_without(vec a, vec b)
{
    return VEC_WHOLE(andnot)(b, a);
}

/* A function of three vectors is one instruction on AVX-512, given its truth table. */
#if DULSE_VECTOR_BYTES == 64
#define VEC_TERNARY(a, b, c, table, otherwise) _mm512_ternarylogic_epi64(a, b, c, table)
#else
#define VEC_TERNARY(a, b, c, table, otherwise) (otherwise)
#endif

/* a & ~b & ~c */
KERNEL_INLINE vec vec_without_either(vec a, vec b, vec c)
{
    return VEC_TERNARY(a, b, c, 0x10, vec_without(vec_without(a, b), c));
}

/* a | (b & ~c) */
KERNEL_INLINE vec vec_or_without(vec a, vec b, vec c)
{
    return VEC_TERNARY(a, b, c, 0xF4, vec_or(a, vec_without(b, c)));
}

/* (a & ~b) | c */
KERNEL_INLINE vec vec_without_or(vec a, vec b, vec c)
{
    return VEC_TERNARY(a, b, c, 0xBA, vec_or(vec_without(a, b), c));
}

/* a | ~(b | c) */
KERNEL_INLINE vec vec_or_neither(vec a, vec b, vec c)
{
    return VEC_TERNARY(a, b, c, 0xF1, vec_or(a, vec_xor(vec_or(b, c), vec_ones())));
}

/* a & (b ^ c) */
KERNEL_INLINE vec vec_and_xor(vec a, vec b, vec c)
{
    return VEC_TERNARY(a, b, c, 0x60, vec_and(a, vec_xor(b, c)));
}

/* The bits of a where `mask` is set, and of b elsewhere. */
KERNEL_INLINE vec vec_select(vec a, vec b, vec mask)
{
    return VEC_TERNARY(a, b, mask, 0xE4, vec_or(vec_and(a, mask), vec_without(b, mask)));
}

KERNEL_INLINE bool vec_any(vec v)
{
#if DULSE_VECTOR_BYTES == 64
    return simde_mm512_test_epi64_mask(v, v) != 0;
#elif DULSE_VECTOR_BYTES == 32
    return !simde_mm256_testz_si256(v, v);
#else
    uint64_t words[2];
    vec_store(words, v);
    return (words[0] | words[1]) != 0;
#endif
}

/* ---- 64-bit words. Shift counts must be literals. ---- */

#define vec_add_words VEC_OP(add_epi64)
#define vec_subtract_words VEC_OP(sub_epi64)
#define vec_shift_up VEC_OP(slli_epi64)
#define vec_shift_down VEC_OP(srli_epi64)

KERNEL_INLINE vec vec_words(int64_t value)
{
#if DULSE_VECTOR_BYTES == 64
    return simde_mm512_set1_epi64(value);
#else
    return VEC_OP(set1_epi64x)(value);
#endif
}

/* Each word gets the value of the one before it; the first, that of `previous`'s last. */
KERNEL_INLINE vec vec_words_up(vec previous, vec v)
{
#if DULSE_VECTOR_BYTES == 64
    static const int64_t sources[8] = {7, 8, 9, 10, 11, 12, 13, 14};
    return simde_mm512_permutex2var_epi64(previous, vec_load(sources), v);
#elif DULSE_VECTOR_BYTES == 32
    return simde_mm256_alignr_epi8(v, simde_mm256_permute2x128_si256(previous, v, 0x21), 8);
#else
    return vec_or(simde_mm_srli_si128(previous, 8), simde_mm_slli_si128(v, 8));
#endif
}

/* The sum of each word's bytes. */
KERNEL_INLINE vec vec_sum_bytes(vec v)
{
    return VEC_OP(sad_epu8)(v, vec_zero());
}

/* One bit per word. */
KERNEL_INLINE uint32_t vec_word_top_bits(vec v)
{
#if DULSE_VECTOR_BYTES == 64
    return simde_mm512_movepi64_mask(v);
#else
    return (uint32_t)VEC_OP(movemask_pd)(VEC_AS_DOUBLES(v));
#endif
}

/* Writes first + i for each bit i of such a mask, and returns their number. There must be room for
 * one entry a word. */
KERNEL_INLINE size_t vec_list_words(uint32_t *list, uint32_t mask, uint32_t first)
{
#if DULSE_VECTOR_BYTES == 64
    const simde__m256i all = simde_mm256_add_epi32(simde_mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7),
                                                   simde_mm256_set1_epi32((int32_t)first));
    simde_mm256_storeu_si256(list, _mm256_maskz_compress_epi32((simde__mmask8)mask, all));
    return (size_t)__builtin_popcount(mask);
#else
    size_t count = 0;
    for (uint32_t i = 0; i < VEC_WORDS; i++) {
        list[count] = first + i;
        count += mask >> i & 1;
    }
    return count;
#endif
}

/* The words at these offsets in bytes, which may be negative. */
KERNEL_INLINE vec vec_gather_words(const void *bytes, vec offsets)
{
#if DULSE_VECTOR_BYTES == 64 && defined(SIMDE_X86_AVX512F_NATIVE)
    return _mm512_i64gather_epi64(offsets, bytes, 1); /* not in SIMDe 0.7 */
#elif DULSE_VECTOR_BYTES == 32
    return simde_mm256_i64gather_epi64((const int64_t *)bytes, offsets, 1);
#else
    int64_t words[VEC_WORDS];
    vec_store(words, offsets);
    for (size_t i = 0; i < VEC_WORDS; i++)
        memcpy(&words[i], (const uint8_t *)bytes + words[i], sizeof *words);
    return vec_load(words);
#endif
}

/* ---- 32-bit double words ---- */

#define vec_add_dwords VEC_OP(add_epi32)
#define vec_subtract_dwords VEC_OP(sub_epi32)
#define vec_min_dwords VEC_OP(min_epi32) /* signed */
#define vec_max_dwords VEC_OP(max_epi32)
#define vec_multiply_dwords VEC_OP(mullo_epi32)
#if DULSE_VECTOR_BYTES == 64
#define vec_dwords_up_each _mm512_sllv_epi32
#else
#define vec_dwords_up_each VEC_OP(sllv_epi32)
#endif

KERNEL_INLINE vec vec_dwords(uint32_t value)
{
    return VEC_OP(set1_epi32)((int32_t)value);
}

KERNEL_INLINE vec vec_dwords_up(vec v, unsigned count)
{
    return count ? VEC_OP(sll_epi32)(v, simde_mm_cvtsi32_si128((int32_t)count)) : v;
}

KERNEL_INLINE vec vec_dwords_down(vec v, unsigned count)
{
    return VEC_OP(srl_epi32)(v, simde_mm_cvtsi32_si128((int32_t)count));
}

/* One bit per double word. */
KERNEL_INLINE uint32_t vec_dword_top_bits(vec v)
{
#if DULSE_VECTOR_BYTES == 64
    return simde_mm512_movepi32_mask(v);
#else
    return (uint32_t)VEC_OP(movemask_ps)(VEC_AS_FLOATS(v));
#endif
}

/* The double words at base + index * scale, for indices below 2^31. SIMDe 0.7 has no gather of 64
 * bytes. */
#if DULSE_VECTOR_BYTES == 64
#define VEC_GATHER_HALF(base, indices, half, scale)                                                \
    simde_mm256_i32gather_epi32(base, simde_mm512_extracti64x4_epi64(indices, half), scale)
#define VEC_GATHER(base, indices, scale)                                                           \
    simde_mm512_inserti64x4(simde_mm512_castsi256_si512(VEC_GATHER_HALF(base, indices, 0, scale)), \
                            VEC_GATHER_HALF(base, indices, 1, scale), 1)
#else
#define VEC_GATHER VEC_OP(i32gather_epi32)
#endif

KERNEL_INLINE vec vec_gather(const uint32_t *table, vec indices)
{
    return VEC_GATHER((const int32_t *)table, indices, 4);
}

KERNEL_INLINE vec vec_gather_bytes(const void *bytes, vec offsets)
{
    return VEC_GATHER((const int32_t *)bytes, offsets, 1);
}

/* ---- Bytes. A comparison gives one bit per byte, the first byte lowest. ---- */

#define VEC_ALL_BYTES (UINT64_MAX >> (64 - VEC_BYTES))

#define vec_add_bytes VEC_OP(add_epi8)
#define vec_min_bytes VEC_OP(min_epu8)
#define vec_interleave_low VEC_OP(unpacklo_epi8)
#define vec_interleave_high VEC_OP(unpackhi_epi8)

/* table[index & 15] within each part, or 0 where the index is 128 or more. */
#define vec_shuffle VEC_OP(shuffle_epi8)

KERNEL_INLINE uint64_t vec_top_bits(vec v)
{
#if DULSE_VECTOR_BYTES == 64
    return simde_mm512_movepi8_mask(v);
#else
    return (uint32_t)VEC_OP(movemask_epi8)(v);
#endif
}

KERNEL_INLINE uint64_t vec_equal(vec a, vec b)
{
#if DULSE_VECTOR_BYTES == 64
    return simde_mm512_cmpeq_epi8_mask(a, b);
#else
    return vec_top_bits(VEC_OP(cmpeq_epi8)(a, b));
#endif
}

/* Whether a and b share no bit. */
KERNEL_INLINE uint64_t vec_disjoint(vec a, vec b)
{
#if DULSE_VECTOR_BYTES == 64 && defined(SIMDE_X86_AVX512BW_NATIVE)
    return _mm512_testn_epi8_mask(a, b); /* not in SIMDe 0.7 */
#else
    return vec_equal(vec_and(a, b), vec_zero());
#endif
}

/* a <= b, unsigned. */
KERNEL_INLINE uint64_t vec_at_most(vec a, vec b)
{
#if DULSE_VECTOR_BYTES == 64
    return simde_mm512_cmple_epu8_mask(a, b);
#else
    return vec_equal(vec_min_bytes(a, b), a);
#endif
}

/* Byte by byte, a == b ? then : otherwise. */
KERNEL_INLINE vec vec_if_equal(vec a, vec b, vec then, vec otherwise)
{
#if DULSE_VECTOR_BYTES == 64
    return simde_mm512_mask_mov_epi8(otherwise, vec_equal(a, b), then);
#else
    return vec_select(then, otherwise, VEC_OP(cmpeq_epi8)(a, b));
#endif
}

/* Entry index & 31 of the table whose halves are `low` and `high`; 0 for indices from 128. */
KERNEL_INLINE vec vec_lookup(vec low, vec high, vec index)
{
#if DULSE_VECTOR_BYTES == 64
    return simde_mm512_mask_shuffle_epi8(
        vec_shuffle(low, index), simde_mm512_test_epi8_mask(index, vec_bytes(16)), high, index);
#else
    return VEC_OP(blendv_epi8)(vec_shuffle(low, index), vec_shuffle(high, index),
                               vec_shift_up(index, 3));
#endif
}

KERNEL_INLINE vec vec_reverse_bytes(vec v)
{
    static const uint8_t backwards[16] = {15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0};
    v = vec_shuffle(v, vec_table(backwards));
#if DULSE_VECTOR_BYTES == 64
    static const uint64_t parts_backwards[8] = {6, 7, 4, 5, 2, 3, 0, 1};
    return simde_mm512_permutexvar_epi64(vec_load(parts_backwards), v);
#elif DULSE_VECTOR_BYTES == 32
    return simde_mm256_permute4x64_epi64(v, 0x4E);
#else
    return v;
#endif
}

#endif
