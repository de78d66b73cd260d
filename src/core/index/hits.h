/* Where pieces were found in an index: the only parts of it that a search need visit. */
#ifndef DULSE_CORE_INDEX_HITS_H
#define DULSE_CORE_INDEX_HITS_H

#include "base/buffer.h"

/* Makes every diagonal positive: none is further left than a pattern's length. */
#define PLACE_BIAS ((size_t)1 << 29)

typedef struct place {
    uint64_t key; /* the diagonal among the index's letters, + PLACE_BIAS */
    uint32_t needle;
} place;

/* Ascending. A place stands for the starts within `radius` of its diagonal. */
typedef struct place_list {
    const place *places;
    size_t count, radius;
} place_list;

static inline place_list places_of(const buffer *places, size_t radius)
{
    return (place_list){places->data, COUNT_OF(*places, place), radius};
}

static inline size_t first_start_of(place_list list, size_t i)
{
    return floor_sub((size_t)list.places[i].key, PLACE_BIAS + list.radius);
}

static inline size_t end_of_starts(place_list list, size_t i)
{
    return floor_sub((size_t)list.places[i].key + list.radius + 1, PLACE_BIAS);
}

/* The first place that has a start at the position or later. */
static inline size_t first_place(place_list list, size_t position)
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
