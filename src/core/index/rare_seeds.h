/* Cuts a needle of bases where its seeds are rare in the text of an index. */
#ifndef DULSE_CORE_INDEX_RARE_SEEDS_H
#define DULSE_CORE_INDEX_RARE_SEEDS_H

#include "core/index/suffixes.h"

typedef struct placed_seed {
    uint32_t offset, length;
} placed_seed;

/* One thread's memory. Starts zeroed. */
typedef struct seed_cutter {
    buffer profile;
    buffer seeds; /* of placed_seed: the result */
} seed_cutter;

/* Whether it has counts, and seeds without ambiguity codes match by equality. */
static inline bool can_cut_by_counts(const dulse_index *index, const letter_rules *rules)
{
    return codes_are_bases(rules) && matches_by_equality(index, rules);
}

/* Places so many disjoint seeds without ambiguity codes. Returns false if they do not fit, or if
 * the finder has failed. */
bool dulse_cut_by_counts(seed_cutter *c, suffix_finder *f, needle n, size_t count);

void dulse_cutter_free(seed_cutter *c);

#endif
