/* Which strings of up to eight bases, one in each byte of two planes, are within one edit of the
 * beginning of a text. The edit can be taken to lie at the first letter that differs. The letters
 * after it must then agree: as they stand, or with the text moved by one either way. */
#include "simd/per_isa.h"

KERNEL_INLINE vec differing(vec low, vec high, unsigned text_low, unsigned text_high, vec used)
{
    return vec_and(used, vec_or(vec_xor(low, vec_bytes((uint8_t)text_low)),
                                vec_xor(high, vec_bytes((uint8_t)text_high))));
}

uint64_t DULSE_PER_ISA(dulse_match_halves)(const uint8_t *low_plane, const uint8_t *high_plane,
                                           size_t count, const uint16_t text[2], unsigned letters)
{
    const vec used = vec_bytes((uint8_t)((1U << letters) - 1));
    const unsigned a = text[0], b = text[1];
    uint64_t near = 0;
    for (size_t at = 0; at < count; at += VEC_BYTES) {
        const vec low = vec_load(low_plane + at), high = vec_load(high_plane + at);
        const vec level = differing(low, high, a, b, used), less = vec_add_bytes(level, vec_ones());
        const vec to_first = vec_xor(level, less), before_first = vec_without(less, level);
        const vec changed = vec_without(level, to_first);
        const vec dropped = vec_without(differing(low, high, a << 1, b << 1, used), to_first);
        const vec added = vec_without(differing(low, high, a >> 1, b >> 1, used), before_first);
        near |= vec_equal(vec_min_bytes(changed, vec_min_bytes(dropped, added)), vec_zero()) << at;
    }
    return near & UINT64_MAX >> (HALVES_AT_ONCE - count) % HALVES_AT_ONCE;
}
