/* From the diagonals on which seeds were seen to events, for all the needles of a task. */
#ifndef DULSE_CORE_ENGINES_SEED_CANDIDATES_H
#define DULSE_CORE_ENGINES_SEED_CANDIDATES_H

#include "core/engines/engine.h"

#define RECENT_NEEDLES 128

/* One thread's memory. Starts zeroed. */
typedef struct candidates {
    const assignment *assignment;
    const task *task;
    buffer seed_hits, sorting;
    uint64_t recent[RECENT_NEEDLES];                /* the key of a needle's last seed hit */
    buffer bands, band_needles, found, found_after; /* those that wait for full lanes */
    uint64_t verified, declined;
} candidates;

void dulse_candidates_begin(candidates *c, const assignment *a);

#define ENOUGH_VOTES 0x7FFFFFFFU

/* So many seeds or blocks of the needle may lie on the diagonals first..last, which are given as
 * starts in the chunk. */
dulse_status dulse_candidates_add(candidates *c, uint32_t needle_id, int64_t first, int64_t last,
                                  uint32_t votes);

/* Reports every needle that has candidates, or declines it if they are over its budget. */
dulse_status dulse_candidates_verify(candidates *c);

/* An engine's `finish`. */
void dulse_candidates_finish(void *workspace, dulse_stats *stats);

#endif
