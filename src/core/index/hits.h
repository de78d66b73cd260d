/* Where seeds were found in an index: the only parts of it that a search need visit. */
#ifndef DULSE_CORE_INDEX_HITS_H
#define DULSE_CORE_INDEX_HITS_H

#include "base/buffer.h"

/* Makes every diagonal positive: none is further left than a pattern's length. */
#define HIT_BIAS ((size_t)1 << 29)

typedef struct index_hit {
    uint64_t key; /* the diagonal among the index's letters, + HIT_BIAS */
    uint32_t needle;
    uint32_t cost; /* no start in its band costs less */
} index_hit;

/* Ascending. A hit stands for the starts within `radius` of its diagonal. */
typedef struct index_hits {
    const index_hit *hits;
    size_t count, radius;
} index_hits;

static inline index_hits index_hits_of(const buffer *hits, size_t radius)
{
    return (index_hits){hits->data, COUNT_OF(*hits, index_hit), radius};
}

static inline size_t first_start_of(index_hits list, size_t i)
{
    return floor_sub((size_t)list.hits[i].key, HIT_BIAS + list.radius);
}

static inline size_t end_of_starts(index_hits list, size_t i)
{
    return floor_sub((size_t)list.hits[i].key + list.radius + 1, HIT_BIAS);
}

/* The first hit that has a start at the position or later. */
static inline size_t first_index_hit(index_hits list, size_t position)
{
    size_t from = 0;
    for (size_t to = list.count; from < to;) {
        const size_t middle = from + (to - from) / 2;
        if (end_of_starts(list, middle) <= position)
            from = middle + 1;
        else
            to = middle;
    }
    return from;
}

#endif
