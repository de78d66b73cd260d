/* What the stages of the seed engine with an index share. lookup.c finds the seeds of a few needles
 * at a time. Their occurrences become hits through stages.c, or through votes.c if k is large. */
#ifndef DULSE_CORE_ENGINES_SEED_LOOKUP_H
#define DULSE_CORE_ENGINES_SEED_LOOKUP_H

#include <pthread.h>

#include "core/engines/engine.h"

#define NEEDLES_AT_ONCE ((size_t)64)
#define FEW_HITS ((size_t)1024) /* a needle is not declined for the hits of others in hand */

/* A needle in hand. */
typedef struct needle_search {
    needle needle;
    uint32_t id;
    partition cut;
    size_t covered;                /* all occurrences that cost less have been seen */
    size_t goal;                   /* what that will be after the round in hand */
    size_t votes;                  /* seeds of this round that each of those has intact */
    size_t first_range, end_range; /* of the round, in the finder; their owners number the seeds */
    size_t weight;                 /* about how many occurrences they have */
    size_t hits, most_hits;
    bool is_frequent; /* its equal seeds are, so it is cut by counts */
    bool is_declined;
} needle_search;

/* Under NEEDS_BEST_PER_TEXT: the lowest cost that each text is known to have. */
typedef struct text_bounds {
    pthread_mutex_t mutex;
    uint8_t *costs; /* MOST_STAGED_K + 1 until there is one */
    size_t texts_by_cost[MOST_STAGED_K + 2];
    _Atomic size_t highest; /* of all texts; SIZE_MAX until each has one */
} text_bounds;

/* One thread's. Starts zeroed, but for the first three. */
typedef struct hit_finder {
    const query *query;
    text_bounds *bounds;
    suffix_finder suffixes;
    needle_search searches[NEEDLES_AT_ONCE];
    buffer hits;                   /* of index_hit, whose needles are numbers in `searches` */
    size_t most_hits, most_points; /* bounds on memory, for the searches in hand */

    index_hit *seen;                  /* for stages.c */
    buffer bands, windows, band_hits; /* likewise */
    buffer bins, points, tails;       /* for votes.c */
    buffer spare;
    uint64_t candidates;
} hit_finder;

/* Occurrences of the needle that cost this much or more cannot change the answer. */
static inline size_t useless_cost(const hit_finder *f, const needle_search *s)
{
    const query *const q = f->query;
    const size_t known = highest_useful_cost(q, s->id / 2);
    if (s->is_declined) return 0;
    if (needs(q, NEEDS_COSTS) && known <= s->needle.k) return q->any_cost_will_do ? 0 : known;
    const size_t highest = atomic_load_explicit(&f->bounds->highest, memory_order_relaxed);
    return min_size(min_size(s->needle.k, known), highest) + 1;
}

static inline const suffix_range *range_at(const hit_finder *f, size_t i)
{
    return (const suffix_range *)f->suffixes.ranges.data + i;
}

static inline void add_hit(hit_finder *f, index_hit hit)
{
    f->suffixes.out_of_memory |= !buffer_append(&f->hits, &hit, sizeof hit);
    needle_search *const s = &f->searches[hit.needle];
    s->is_declined |= ++s->hits > s->most_hits;
    s->is_declined |= s->hits > FEW_HITS && COUNT_OF(f->hits, index_hit) > f->most_hits;
}

/* For the ranges of the first `count` searches whose k is at most MOST_STAGED_K. */
void dulse_verify_in_stages(hit_finder *f, size_t count);

/* For the ranges of one search. */
void dulse_count_votes(hit_finder *f, uint32_t search);

#endif
