/* What is settled on the grammar, before anything is listed. The digest is ready before and after.
 */
#ifndef DULSE_CORE_COMPRESSED_SUMS_H
#define DULSE_CORE_COMPRESSED_SUMS_H

#include "core/compressed/digest.h"
#include "core/rows/delivery.h"

/* Drops the findings that cost more than their pattern's best. */
void dulse_keep_best(digest *d, const plan *p);

/* Counts each finding as often as its window recurs, and drops it. Those of wide valleys stay,
 * since they count only in pairs. */
dulse_status dulse_count_findings(digest *d, delivery *out);

/* Replaces repeated spans of ranges by cycles, wherever those will fold. */
dulse_status dulse_make_cycles(digest *d, const dulse_patterns *patterns);

#endif
