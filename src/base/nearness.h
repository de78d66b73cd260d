/* When two alignments of one pattern, text and strand are of one site. Loci and MAPQ go by this. */
#ifndef DULSE_BASE_NEARNESS_H
#define DULSE_BASE_NEARNESS_H

#include <stdbool.h>

#include "base/numbers.h"

typedef struct alignment_place {
    uint64_t start, end, cost;
} alignment_place;

/* As any two alignments are that share a cell of the table. */
static inline bool places_are_near(alignment_place a, alignment_place b)
{
    return distance_between(a.start, b.start) + distance_between(a.end, b.end) <= a.cost + b.cost;
}

#endif
