/* The four alphabets as tables for the kernels. */
#ifndef DULSE_CORE_ALPHABET_H
#define DULSE_CORE_ALPHABET_H

#include "simd/kernels.h"

/* NULL for an unknown alphabet. */
const letter_rules *dulse_letter_rules(dulse_alphabet alphabet);

#endif
