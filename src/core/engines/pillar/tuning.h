/* What tests and benchmarks set in the periodic case. 0 leaves it to the matcher. */
#ifndef DULSE_CORE_ENGINES_PILLAR_TUNING_H
#define DULSE_CORE_ENGINES_PILLAR_TUNING_H

#include <stdbool.h>
#include <stdint.h>

typedef struct periodic_tuning {
    int64_t eta;         /* starts with this many marks are heavy */
    int64_t trim;        /* less than 2 * eta - 1 may give wrong answers */
    bool ignores_weight; /* heavy starts go to the puzzle too, which may give wrong answers */
    bool never_puzzles;  /* keeps the pillar engine to the O(d^4) method */
} periodic_tuning;

#endif
