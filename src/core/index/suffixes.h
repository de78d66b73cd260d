/* Finds the variants of pieces in an index's suffix array. */
#ifndef DULSE_CORE_INDEX_SUFFIXES_H
#define DULSE_CORE_INDEX_SUFFIXES_H

#include "core/index/index.h"
#include "core/input/seeds.h"

#define QUEUED_SEARCHES ((size_t)64)

/* A variant, and the caller's notes on it. */
typedef struct query {
    variant variant;
    uint32_t needle, offset;
} query;

typedef struct suffix_search {
    query query;
    size_t from, to; /* prefixes at first, then ranks */
} suffix_search;

/* Searches wait in a queue, so that their cache misses overlap. Starts zeroed, but for the first
 * six fields. */
typedef struct finder {
    const dulse_index *index;
    const letter_rules *rules; /* of an alphabet that sorts as the index's does */
    const kernels *kernels;
    /* Both are called in the order of the queries. The first asks whether a query may have so many
     * more occurrences; the second gives one. A position may come twice, or be no occurrence. */
    bool (*wants)(void *context, const query *q, size_t occurrences);
    void (*take)(void *context, const query *q, size_t position);
    void *context;

    bool damaged;
    size_t queued;
    suffix_search queue[QUEUED_SEARCHES];
} finder;

void dulse_finder_add(finder *f, const query *q);
void dulse_finder_flush(finder *f);

#endif
