/* Handles of the PILLAR model. All strings of one problem lie side by side on one axis, so that a
 * handle is a pair of positions. */
#ifndef DULSE_CORE_STRINGS_FRAGMENT_H
#define DULSE_CORE_STRINGS_FRAGMENT_H

#include "base/numbers.h"

typedef struct fragment {
    int64_t begin, end;
} fragment;

/* From the beginning of a fragment, or from its end. */
typedef enum direction {
    FORWARD,
    BACKWARD
} direction;

/* first, first + step, ... The step is at least 1. */
typedef struct progression {
    int64_t first, step, count;
} progression;

#define NOWHERE INT64_MIN

static inline int64_t length_of(fragment s)
{
    return s.end - s.begin;
}

static inline fragment extract(fragment s, int64_t from, int64_t to)
{
    return (fragment){s.begin + from, s.begin + to};
}

/* The same, counting from the end if the direction is backward. */
static inline fragment extract_along(fragment s, int64_t from, int64_t to, direction d)
{
    return d == FORWARD ? extract(s, from, to) : (fragment){s.end - to, s.end - from};
}

/* What is left after the first `count` letters. */
static inline fragment skip(fragment s, int64_t count, direction d)
{
    return extract_along(s, count, length_of(s), d);
}

#endif
