/* The inside of a batch of patterns. Needle 2p is pattern p, and needle 2p + 1 its reverse
 * complement, so that needles sort as rows do. */
#ifndef DULSE_CORE_PATTERNS_H
#define DULSE_CORE_PATTERNS_H

#include "core/buffer.h"
#include "simd/kernels.h"

typedef struct pattern_entry {
    size_t codes_at; /* the reverse complement, if the alphabet has one, follows at once */
    uint32_t length, k;
} pattern_entry;

struct dulse_patterns {
    const letter_rules *rules;
    const kernels *kernels; /* for encoding, whose result is the same on all of them */
    buffer entries;         /* of pattern_entry */
    buffer codes;           /* with a vector of padding at either end */
};

static inline size_t pattern_count(const dulse_patterns *patterns)
{
    return COUNT_OF(patterns->entries, pattern_entry);
}

static inline needle needle_at(const dulse_patterns *patterns, size_t id)
{
    const pattern_entry entry = ((const pattern_entry *)patterns->entries.data)[id / 2];
    const uint8_t *const codes = patterns->codes.data;
    return (needle){codes + entry.codes_at + id % 2 * entry.length, entry.length, entry.k};
}

static inline char strand_of(size_t id)
{
    return id % 2 ? '-' : '+';
}

#endif
