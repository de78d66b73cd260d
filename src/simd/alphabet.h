/* The four alphabets as tables for the kernels. */
#ifndef DULSE_SIMD_ALPHABET_H
#define DULSE_SIMD_ALPHABET_H

#include "simd/kernels.h"

/* NULL for an unknown alphabet. */
const letter_rules *dulse_letter_rules(dulse_alphabet alphabet);

/* The code of each of the 256 letters. */
void dulse_letter_codes(dulse_alphabet alphabet, uint8_t codes[256]);

/* A letter for each code, in upper case for bases. One that stands for no base is '-'. */
void dulse_spell_codes(const letter_rules *rules, const uint8_t *codes, size_t count,
                       uint8_t *letters);

#endif
