/* Which method of the periodic case is the quicker. */
#ifndef DULSE_CORE_ENGINES_PILLAR_CROSSOVER_H
#define DULSE_CORE_ENGINES_PILLAR_CROSSOVER_H

#include "core/engines/pillar/tiling.h"

/* Below this k the puzzle never wins. */
#define LEAST_PUZZLED_K 64

/* Whether the puzzle would beat Verify on the starts of a tally that has not been swept yet. */
bool dulse_puzzle_pays(const tiling *t, tally marks, int64_t q, int64_t k, int64_t trim);

#endif
