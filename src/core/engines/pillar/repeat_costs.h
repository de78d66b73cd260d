/* The cost model on tandem repeats, where filters overflow and a scan takes m / 64 steps a letter.
 */
#ifndef DULSE_CORE_ENGINES_PILLAR_REPEAT_COSTS_H
#define DULSE_CORE_ENGINES_PILLAR_REPEAT_COSTS_H

#include "core/engines/costs.h"
#include "core/engines/pillar/tiling.h"

/* In nanoseconds for each letter of the text. */
typedef struct repeat_costs {
    double scan, pillar;     /* where the text is a repeat of the needle's unit */
    double pillar_elsewhere; /* where it is random */
} repeat_costs;

/* The pillar engine's costs are infinite if it cannot serve the needle, or cannot win. */
repeat_costs dulse_repeat_costs(const dulse_patterns *patterns, const kernels *k, size_t needle_id);

/* Whether the pillar engine should take over `letters` of a text in which a filter has left this
 * many starts of a needle. */
bool dulse_pillar_beats_verifying(const dulse_patterns *patterns, const kernels *k,
                                  size_t needle_id, size_t letters, size_t starts);

/* Per letter, of Verify on every start. */
double dulse_wavefront_cost(needle n);

/* Whether the puzzle would beat Verify on the starts of a tally that has not been swept yet. */
bool dulse_puzzle_pays(const tiling *t, tally marks, int64_t q, int64_t k, int64_t trim);

#endif
