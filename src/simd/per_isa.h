/* The kernels of one instruction set's build. kernels.h and strands.h describe them. */
#ifndef DULSE_SIMD_PER_ISA_H
#define DULSE_SIMD_PER_ISA_H

#include "simd/strands.h"
#include "simd/vector.h"

void DULSE_PER_ISA(dulse_encode)(const letter_rules *rules, const uint8_t *letters, size_t count,
                                 size_t readable, uint8_t *codes);
base_summary DULSE_PER_ISA(dulse_encode_strands)(const letter_rules *rules, const uint8_t *letters,
                                                 size_t count, uint8_t *codes);
void DULSE_PER_ISA(dulse_cost_pairs)(const pair_batch *batch);
void DULSE_PER_ISA(dulse_stripe)(const letter_rules *rules, const uint8_t *letters,
                                 unsigned classes, const stripes *window);
void DULSE_PER_ISA(dulse_sweep)(const stripes *window, needle probe, void *scratch,
                                position_set ends);
void DULSE_PER_ISA(dulse_verify)(verification *task);
size_t DULSE_PER_ISA(dulse_verify_scratch_size)(const letter_rules *rules, needle pattern,
                                                size_t widest_stretch);
void DULSE_PER_ISA(dulse_advance)(const code_strings *strings, int32_t low, int32_t high,
                                  const int32_t *previous, int32_t *next);
int32_t DULSE_PER_ISA(dulse_match_backwards)(const code_strings *strings, int32_t i, int32_t j);
size_t DULSE_PER_ISA(dulse_common_prefix)(const letter_rules *rules, const uint8_t *codes,
                                          const uint8_t *letters, size_t count, size_t readable);
void DULSE_PER_ISA(dulse_match_bits)(match_rule rule, uint8_t code, const uint8_t *text,
                                     size_t count, uint8_t *bits);
void DULSE_PER_ISA(dulse_fill_rows)(const row_block *block);
int64_t DULSE_PER_ISA(dulse_equal_run)(const uint8_t *a, const uint8_t *b, int64_t count,
                                       bool backwards);
void DULSE_PER_ISA(dulse_unequal_bits)(const uint8_t *a, const uint8_t *b, size_t words,
                                       uint64_t *bits);
size_t DULSE_PER_ISA(dulse_step_backwards)(const backward_step *step);
bool DULSE_PER_ISA(dulse_pack)(const uint8_t *table, const uint8_t *letters,
                               const packed_text *text);
size_t DULSE_PER_ISA(dulse_filter_qgrams)(const qgram_batch *s);
void DULSE_PER_ISA(dulse_verify_bands)(const band_batch *batch);
bool DULSE_PER_ISA(dulse_has_intact_blocks)(match_rule rule, const needle *n,
                                            const uint8_t *letters);
uint64_t DULSE_PER_ISA(dulse_match_halves)(const uint8_t *low_plane, const uint8_t *high_plane,
                                           size_t count, const uint16_t text[2], unsigned letters);
uint32_t DULSE_PER_ISA(dulse_checksum)(const uint8_t *bytes, size_t count);
void DULSE_PER_ISA(dulse_checksum_lanes)(const uint8_t *bytes, size_t size, uint32_t *sums);
void DULSE_PER_ISA(dulse_comb)(const combing *c, void *scratch, uint32_t *targets);
void DULSE_PER_ISA(dulse_push)(const pushing *task);

/* A seaweed product for braid.c, of 1 to WIDEST_BRAID strands. */
typedef struct braid {
    const uint32_t *first, *second;
    size_t count;
    bool second_is_inverse, sorts_first;
} braid;

#define WIDEST_BRAID 0x4000

void DULSE_PER_ISA(dulse_braid)(const braid *b, void *scratch, uint32_t *product);

#endif
