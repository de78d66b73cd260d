/* The four alphabets on vectors: letters to codes, and which codes match. */
#ifndef DULSE_SIMD_CODES_H
#define DULSE_SIMD_CODES_H

#include "simd/kernels.h"
#include "simd/vector.h"

KERNEL_INLINE vec vec_encode_bases(const letter_rules *rules, vec letters)
{
    const vec bases = vec_lookup(vec_table(rules->bases), vec_table(rules->bases + 16), letters);
    return vec_if_equal(vec_and(letters, vec_bytes(0xC0)), vec_bytes(0x40), bases,
                        vec_bytes(rules->not_a_base));
}

KERNEL_INLINE vec vec_encode(const letter_rules *rules, vec letters)
{
    if (rules->rule == MATCH_EQUAL) return letters;
    if (rules->rule == MATCH_FOLDED) {
        const vec rank = vec_add_bytes(letters, vec_bytes(256 - 'A'));
        const vec lower = vec_or(letters, vec_bytes('a' - 'A'));
        return vec_if_equal(vec_min_bytes(rank, vec_bytes('Z' - 'A')), rank, lower, letters);
    }
    return vec_encode_bases(rules, letters);
}

/* One bit for each pair of codes, set if they match. */
KERNEL_INLINE uint64_t vec_matches(match_rule rule, vec pattern, vec text)
{
    if (rule == MATCH_SUBSET) return vec_disjoint(vec_xor(pattern, vec_ones()), text);
    if (rule == MATCH_OVERLAP) return vec_disjoint(pattern, text) ^ VEC_ALL_BYTES;
    return vec_equal(pattern, text);
}

#endif
