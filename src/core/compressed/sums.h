/* What is settled on the grammar, before anything is listed. The digest is ready before and after.
 */
#ifndef DULSE_CORE_COMPRESSED_SUMS_H
#define DULSE_CORE_COMPRESSED_SUMS_H

#include "core/compressed/cover.h"
#include "core/report/delivery.h"

/* Drops the findings that cost more than their pattern's best. */
void dulse_keep_best(digest *d, const plan *p);

/* Over all digests; below NOTHING even if there is no finding. A hit always has this cost. */
uint32_t dulse_lowest_in_text(const digest *digests, size_t count, size_t text);

/* Counts each finding as often as its window recurs, and drops it. Those of wide valleys stay if
 * they are as quickly listed. `lowest` has the lowest cost in each text. */
dulse_status dulse_count_findings(digest *d, const uint32_t *lowest, delivery *out);

/* Replaces repeated and long spans of ranges by cycles, wherever those will fold. */
dulse_status dulse_make_cycles(digest *d, const plan *p);

#endif
