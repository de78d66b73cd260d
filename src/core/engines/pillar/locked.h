/* Locked: fragments that hold all of a string's edits against the repetition of Q, each with enough
 * clean periods around them that no other alignment of the fragment alone is cheaper. */
#ifndef DULSE_CORE_ENGINES_PILLAR_LOCKED_H
#define DULSE_CORE_ENGINES_PILLAR_LOCKED_H

#include "core/engines/pillar/ring.h"

typedef struct locked_fragment {
    int64_t from, to; /* in the string, from its beginning */
    int64_t cost;     /* its least distance to any part of Q's repetition */
} locked_fragment;

/* Lists the locked fragments from left to right. The first is a prefix and the last a suffix, and
 * only they may cost nothing. Between two of them lie whole copies of Q.
 *
 * The first is also h-locked: if it costs c <= h from some given phase, then the whole string costs
 * c plus the costs of the others from there. Returns false if memory runs out. */
bool dulse_lock(const periodic_alignment *a, int64_t length, int64_t q, int64_t h, buffer *locked);

#endif
