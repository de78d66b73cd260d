/* Delivers the findings of digests wherever their windows recur, in the order of the rows. */
#ifndef DULSE_CORE_COMPRESSED_REPLAY_H
#define DULSE_CORE_COMPRESSED_REPLAY_H

#include "core/compressed/common_grammar.h"
#include "core/compressed/cover.h"
#include "core/report/delivery.h"

/* The digests are ready, of the part's strings, and for different needles. The lodging serves hits
 * that are not aligned yet. */
dulse_status dulse_replay(const digest *digests, size_t count, const text_part *part,
                          uint64_t first_text, const lodging *l, delivery *out, dulse_stats *stats);

#endif
