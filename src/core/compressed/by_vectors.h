/* Searches the windows of a digest as plain texts, with every engine and on all threads. */
#ifndef DULSE_CORE_COMPRESSED_BY_VECTORS_H
#define DULSE_CORE_COMPRESSED_BY_VECTORS_H

#include "core/compressed/cover.h"

/* The plan gives rows, costs, or counts of best hits for each text. Sets served[] as a grouping
 * does. Returns JOB_CROWDED if the findings would take more than `most_bytes`. */
dulse_status dulse_search_windows(plan *p, digest *d, size_t most_bytes, dulse_stats *stats,
                                  uint64_t *served);

/* Short probes, of which one occurs wherever a pattern does; NULL if there are none that would
 * help. */
dulse_status dulse_make_probes(const dulse_patterns *patterns, dulse_patterns **probes);

/* Makes a digest into a filter: each window in which a probe occurs gets one finding. */
dulse_status dulse_probe_windows(const plan *p, const dulse_patterns *probes, digest *d,
                                 dulse_stats *stats);

#endif
