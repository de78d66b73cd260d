/* Finds the variants of seeds in an index's suffix array. */
#ifndef DULSE_CORE_INDEX_SUFFIXES_H
#define DULSE_CORE_INDEX_SUFFIXES_H

#include "core/index/index.h"

#define QUEUED_SEARCHES ((size_t)64)

/* How the text may begin where a seed survives: `head` of the seed's codes, then `gap` (0 or 1)
 * letters that differ from the next, then its codes from `resume` on, to `length` letters in all.
 */
typedef struct variant {
    const uint8_t *codes;
    uint8_t head, gap, resume, length;
} variant;

static inline bool is_gap(variant v, size_t letter)
{
    return v.gap && letter == v.head;
}

/* The code that a letter must match; or at the gap, the code that it need not. */
static inline uint8_t variant_code(variant v, size_t letter)
{
    return v.codes[letter < (size_t)v.head + v.gap ? letter : letter - v.head - v.gap + v.resume];
}

/* A variant, and the caller's notes on it. */
typedef struct lookup {
    variant variant;
    uint32_t needle, offset;
} lookup;

typedef struct suffix_search {
    lookup lookup;
    size_t from, to; /* prefixes at first, then ranks */
} suffix_search;

/* Both are called in the order of the lookups. `count` is told of so many more occurrences, and
 * returns whether to locate them. A position may come twice, or be no occurrence. */
typedef struct occurrence_sink {
    bool (*count)(void *context, const lookup *q, size_t occurrences);
    void (*locate)(void *context, const lookup *q, size_t position);
    void *context;
} occurrence_sink;

/* Searches wait in a queue, so that their cache misses overlap. */
typedef struct suffix_finder {
    const dulse_index *index;
    const letter_rules *rules; /* of an alphabet that sorts as the index's does */
    const kernels *kernels;
    occurrence_sink sink;
    bool damaged;
    size_t queued;
    suffix_search queue[QUEUED_SEARCHES];
} suffix_finder;

static inline suffix_finder finder_for(const dulse_index *index, const letter_rules *rules,
                                       const kernels *k, occurrence_sink sink)
{
    return (suffix_finder){.index = index, .rules = rules, .kernels = k, .sink = sink};
}

void dulse_finder_add(suffix_finder *f, const lookup *q);
void dulse_finder_flush(suffix_finder *f);

#endif
