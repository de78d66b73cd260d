/* Letters to codes, and codes to the other strand. */
#include "simd/codes.h"
#include "simd/per_isa.h"

void DULSE_PER_ISA(dulse_encode)(const letter_rules *rules, const uint8_t *letters, size_t count,
                                 size_t readable, uint8_t *codes)
{
    for (size_t i = 0; i < count; i += VEC_BYTES)
        vec_store(codes + i, vec_encode(rules, vec_load_first(letters + i, readable - i)));
}

bool DULSE_PER_ISA(dulse_reverse_complement)(const uint8_t *codes, size_t count, uint8_t *reversed)
{
    /* A, C, G and T are bits 0 to 3, so the complement of a set is its mirror image. Both codes
     * for "not a base" map to 0. */
    static const uint8_t mirrored[16] = {0, 8, 4, 12, 2, 10, 6, 14, 1, 9, 5, 13, 3, 11, 7, 15};
    for (size_t done = 0; done < count; done += VEC_BYTES) {
        const vec last = vec_load(codes + (count - done) - VEC_BYTES);
        const vec other = vec_shuffle(vec_table(mirrored), vec_reverse_bytes(last));
        const uint64_t invalid = vec_equal(other, vec_zero());
        if (invalid && done + (size_t)__builtin_ctzll(invalid) < count) return false;
        vec_store(reversed + done, other);
    }
    return true;
}
