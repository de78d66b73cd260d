/* A quick test of a diagonal. The needle is cut into blocks of four letters. An edit spoils at most
 * one, and the others lie intact within k diagonals. So if more than k blocks match on none of
 * those, there is no occurrence. Letters are compared as they are stored, by the bits that tell
 * them apart. */
#include "simd/lanes.h"
#include "simd/per_isa.h"

#define BLOCK_LETTERS 4

/* Bits 1 and 2 of a letter differ between the bases, and not by case or between T and U. An
 * ambiguity code has no bits to compare, and so matches any letter. */
static const uint8_t base_letters[16] = {[1] = 'A', [2] = 'C', [4] = 'G', [8] = 'T'};
static const uint8_t base_bits[16] = {[1] = 6, [2] = 6, [4] = 6, [8] = 6};

bool DULSE_PER_ISA(dulse_has_intact_blocks)(match_rule rule, const needle *n,
                                            const uint8_t *letters)
{
    const size_t blocks = n->length / BLOCK_LETTERS, k = n->k;
    size_t spoilt = 0;
    for (size_t block = 0; block < blocks && spoilt <= k; block += VEC_DWORDS) {
        vec wanted = vec_load(n->codes + block * BLOCK_LETTERS);
        vec bits = vec_bytes(rule == MATCH_FOLDED ? 0xFF ^ ('a' - 'A') : 0xFF);
        if (rule == MATCH_SUBSET || rule == MATCH_OVERLAP) {
            bits = vec_shuffle(vec_table(base_bits), wanted);
            wanted = vec_shuffle(vec_table(base_letters), wanted);
        }
        const uint8_t *text = letters + block * BLOCK_LETTERS;
        vec least = vec_and(vec_xor(vec_load(text), wanted), bits), other = vec_dwords(1);
        for (size_t edit = 0; edit < k; edit++, text += 2) {
            least = vec_min_lanes(true, least, vec_and(vec_xor(vec_load(text + 1), wanted), bits));
            other = vec_min_lanes(true, other, vec_and(vec_xor(vec_load(text + 2), wanted), bits));
        }
        const uint32_t differing =
            vec_dword_top_bits(vec_dwords_up(vec_min_lanes(true, least, other), 31));
        spoilt += (size_t)__builtin_popcount(differing &
                                             ((1U << min_size(blocks - block, VEC_DWORDS)) - 1));
    }
    return spoilt <= k;
}
