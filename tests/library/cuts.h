/* The method of cuts: a reference for inputs that are too large for dynamic programming. It shares
 * only LCP and Verify with the matcher. */
#ifndef DULSE_TESTS_CUTS_H
#define DULSE_TESTS_CUTS_H

#include "core/engines/pillar/question.h"

/* Of a set of starts, modulo 2^64. Starts zeroed. */
typedef struct digest {
    uint64_t starts;
    uint64_t checksum; /* the sum of (position + 1) * (a hash of the cost) */
} digest;

/* Adds each block to the digest, in time that does not grow with its recurrences. */
start_sink digest_sink(digest *d);

/* Of all starts within k. Exact for any period, and quick if both strings mostly keep to it. */
digest match_by_cuts(strings *s, fragment pattern, fragment text, int64_t k, int64_t period);

#endif
