/* The lowest costs of pairs in memory. They need neither order nor chunks, and at some tens of
 * nanoseconds a pair, the pipeline would take as long as the search. */
#ifndef DULSE_CORE_RUN_PAIR_COSTS_H
#define DULSE_CORE_RUN_PAIR_COSTS_H

#include "core/plan/plan.h"

/* Sets *complete unless the plan asks for more than this can do, or some pair is too large for the
 * kernel. The pipeline must then follow, and can only confirm the costs found here. */
dulse_status dulse_cost_pairs_directly(plan *p, const text_part *part, uint64_t first_text,
                                       bool *complete);

#endif
