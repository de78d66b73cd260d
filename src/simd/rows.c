/* Rows of the table of one pattern against one text, by Myers' recurrence (1999) with the bits of
 * whole vectors running along the text. */
#include "simd/myers.h"
#include "simd/per_isa.h"

void DULSE_PER_ISA(dulse_match_bits)(match_rule rule, uint8_t code, const uint8_t *text,
                                     size_t count, uint8_t *bits)
{
    for (size_t at = 0; at < count; at += VEC_BYTES) {
        const uint64_t matches = vec_matches(rule, vec_bytes(code), vec_load(text + at));
        memcpy(bits + at / 8, &matches, VEC_BYTES / 8);
    }
}

KERNEL_INLINE void fill_rows(row_block b, bool keeps_steps)
{
    for (size_t row = 0; row < b.rows; row++) {
        const uint64_t *const matches = b.matches + b.slots[b.codes[row]] * b.pitch;
        vec carry_plus = vec_ones(), carry_minus = vec_zero();
        for (size_t w = 0; w < b.words; w += VEC_WORDS) {
            vec plus = vec_load(b.plus + w), minus = vec_load(b.minus + w);
            const vec level =
                myers_long_step(&plus, &minus, vec_load(matches + w), &carry_plus, &carry_minus);
            vec_store(b.plus + w, plus);
            vec_store(b.minus + w, minus);
            if (!keeps_steps) continue;
            vec_store(b.steps + 2 * row * b.words + w, level);
            vec_store(b.steps + (2 * row + 1) * b.words + w, carry_plus);
        }
    }
}

void DULSE_PER_ISA(dulse_fill_rows)(const row_block *block)
{
    if (block->steps)
        fill_rows(*block, true);
    else
        fill_rows(*block, false);
}
