/* From the diagonals on which pieces were seen to marks, for all the needles of a task. */
#ifndef DULSE_CORE_ENGINES_SEED_CANDIDATES_H
#define DULSE_CORE_ENGINES_SEED_CANDIDATES_H

#include "core/engines/verifier.h"

#define RECENT_NEEDLES 128

/* One thread's memory. Starts zeroed. */
typedef struct candidates {
    const task *task;
    buffer sightings, sorting;
    uint64_t recent[RECENT_NEEDLES];                /* the key of a needle's last sighting */
    buffer bands, band_needles, found, found_after; /* those that wait for full lanes */
    buffer handed_over;                             /* of uint32_t: needles for the scan engine */
    uint64_t verified;
} candidates;

void dulse_candidates_begin(candidates *c, const task *t);

#define ENOUGH_VOTES 0x7FFFFFFFU

/* So many pieces or blocks of the needle may lie on the diagonals first..last, which are given as
 * starts in the chunk. */
dulse_status dulse_candidates_add(candidates *c, uint32_t needle_id, int64_t first, int64_t last,
                                  uint32_t votes);

/* Marks every needle that has candidates, or lists it in `handed_over` if it has too many. */
dulse_status dulse_candidates_verify(candidates *c, verifier *v);

void dulse_candidates_free(candidates *c);

#endif
