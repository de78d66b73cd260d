/* The seed engine without an index: one pass over the text finds the pieces of a whole group. */
#ifndef DULSE_CORE_ENGINES_SEED_QGRAM_SEARCH_H
#define DULSE_CORE_ENGINES_SEED_QGRAM_SEARCH_H

#include "core/engines/seed/candidates.h"

/* One thread's memory. Starts zeroed. */
typedef struct passer {
    buffer qgrams, keys, runs;
} passer;

/* Adds the task's candidates; or sets *flooded, if the plan allows it and a scan would be quicker
 * than going on. The candidates are then incomplete. */
dulse_status dulse_pass(passer *memory, candidates *c, bool *flooded);

void dulse_passer_free(passer *p);

#endif
