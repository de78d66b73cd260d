/* The cost model: every choice between engines is made here, or for repeats in repeat_costs.c. */
#ifndef DULSE_CORE_PLAN_COSTS_H
#define DULSE_CORE_PLAN_COSTS_H

#include "core/plan/grouping.h"

/* ---- Before a search ---- */

#define PAIR_COST 0.5 /* per letter, under DULSE_PAIRS */

/* The letters that a chunk should have, given the highest k that may be scanned. */
size_t dulse_chunk_letters(size_t scanned_k);

/* Copies the needles to `ordered`, group by group, and appends the groups, whose tables have only
 * their shape. Returns false if memory runs out. */
bool dulse_choose_groups(const workload *w, const uint32_t *needles, size_t count,
                         uint32_t *ordered, buffer *groups);

/* What looking the needles up in an index would cost in nanoseconds; negative if reading the
 * whole text is cheaper. */
double dulse_lookup_cost(const workload *w, const uint32_t *needles, size_t count);

/* How to cut a needle for an index; into no pieces if it is better scanned. */
cutting dulse_lookup_cutting(const workload *w, uint32_t id);

/* Per letter, of a scan in which every start stays within k for this many rows. */
double dulse_scan_cost_of_rows(const kernels *k, double rows);

/* ---- When a filter meets more than was planned ---- */

/* How many occurrences of its pieces a needle may have in an index, and all needles together. */
size_t dulse_bearable_places(const workload *w, uint32_t id);
size_t dulse_most_places(const workload *w, size_t needle_count);

/* What a pass has met so far. */
typedef struct pass_tally {
    size_t letters, letters_sifted;
    size_t qgrams;               /* that passed the filter */
    size_t runs, runs_looked_up; /* of those q-grams */
    size_t sightings;
    size_t wildcard_letters; /* read one by one, to find the wildcards */
    size_t wildcard_qgrams, expansions;
} pass_tally;

/* Whether a group's pass should give way to a scan. */
bool dulse_is_flood(const group *g, pass_tally met);

/* After a flood, how many of the group's next tasks go straight to the scan engine. */
int dulse_tasks_to_scan(const group *g);

/* Whether scanning `letters` is cheaper than verifying `bands` that hold `starts` in all. */
bool dulse_scan_beats_verifying(const kernels *k, needle n, size_t letters, size_t bands,
                                size_t starts);

#endif
