/* Letters to codes, and codes to the other strand. */
#include "simd/codes.h"
#include "simd/per_isa.h"

/* The rules are a copy that no store can change, so that their tables stay in registers. */
KERNEL_INLINE void encode(letter_rules rules, match_rule rule, const uint8_t *letters, size_t count,
                          uint8_t *codes)
{
    rules.rule = rule;
    const vec last = vec_load(letters + (count - VEC_BYTES)); /* early: codes may replace letters */
    for (size_t i = 0; i + VEC_BYTES < count; i += VEC_BYTES)
        vec_store(codes + i, vec_encode(&rules, vec_load(letters + i)));
    vec_store(codes + (count - VEC_BYTES), vec_encode(&rules, last));
}

void DULSE_PER_ISA(dulse_encode)(const letter_rules *rules, const uint8_t *letters, size_t count,
                                 size_t readable, uint8_t *codes)
{
    if (count == 0) return;
    if (count < VEC_BYTES)
        vec_store(codes, vec_encode(rules, vec_load_first(letters, readable)));
    else if (codes_are_bases(rules))
        encode(*rules, MATCH_SUBSET, letters, count, codes);
    else
        encode(*rules, rules->rule, letters, count, codes);
}

/* A, C, G and T are bits 0 to 3, so the complement of a set is its mirror image. Both codes for
 * "not a base" map to 0. */
KERNEL_INLINE vec complement(vec codes)
{
    static const uint8_t mirrored[16] = {0, 8, 4, 12, 2, 10, 6, 14, 1, 9, 5, 13, 3, 11, 7, 15};
    return vec_shuffle(vec_table(mirrored), codes);
}

/* Zero where a code has one base. */
KERNEL_INLINE vec further_bases(vec codes)
{
    return vec_and(codes, vec_add_bytes(codes, vec_ones()));
}

base_summary DULSE_PER_ISA(dulse_encode_strands)(const letter_rules *rules, const uint8_t *letters,
                                                 size_t count, uint8_t *codes)
{
    if (count < VEC_BYTES) {
        if (count == 0) return (base_summary){true, false};
        const vec forward = vec_encode_bases(rules, vec_load_first(letters, count));
        const vec other = complement(forward);
        vec reversed[2] = {vec_reverse_bytes(other), vec_zero()};
        vec_store(codes, forward);
        vec_store(codes + count, vec_load((const uint8_t *)reversed + (VEC_BYTES - count)));
        const bool valid = (size_t)__builtin_ctzll(vec_equal(other, vec_zero())) == count;
        return (base_summary){valid, vec_any(further_bases(forward))};
    }
    const letter_rules own = *rules;
    vec least = vec_ones(), further = vec_zero();
    for (size_t next = 0; next < count; next += VEC_BYTES) {
        const size_t at =
            next + VEC_BYTES < count ? next : count - VEC_BYTES; /* the last overlaps */
        const vec forward = vec_encode_bases(&own, vec_load(letters + at)),
                  other = complement(forward);
        vec_store(codes + at, forward);
        vec_store(codes + (2 * count - at - VEC_BYTES), vec_reverse_bytes(other));
        least = vec_min_bytes(least, other);
        further = vec_or(further, further_bases(forward));
    }
    return (base_summary){vec_equal(least, vec_zero()) == 0, vec_any(further)};
}
