/* The inside of a batch of patterns. Needle 2p is pattern p, and needle 2p + 1 its reverse
 * complement, so that needles sort as rows do. */
#ifndef DULSE_CORE_INPUT_PATTERNS_H
#define DULSE_CORE_INPUT_PATTERNS_H

#include <pthread.h>

#include "base/buffer.h"
#include "simd/kernels.h"

/* These keep needle numbers and positions within a chunk in 32 bits. */
#define MAX_PATTERNS ((size_t)1 << 30)
#define MAX_PATTERN_LENGTH ((size_t)1 << 28)

typedef struct pattern_entry {
    size_t codes_at; /* the reverse complement, if the alphabet has one, follows at once */
    uint32_t length;
    unsigned k : 30, ambiguous : 1;
    unsigned unexpanded : 1; /* a long string: it has no codes, and its length here is cut to the
                                limit */
} pattern_entry;

/* What searches have prepared, and may replace, though the batch itself is constant to them. */
typedef struct pattern_cache {
    pthread_mutex_t mutex;
    void *grouping; /* the planner's */
    void (*release)(void *grouping);
    double letters; /* searched so far */
} pattern_cache;

/* A needle that is a fragment of an index, or else an unexpanded string. */
typedef struct pattern_origin {
    size_t needle_id;
    const dulse_index *index;
    size_t position; /* among its letters */
    const struct dulse_string *string;
} pattern_origin;

struct dulse_patterns {
    dulse_alphabet alphabet;
    pattern_cache *cache;
    const letter_rules *rules;
    const kernels *kernels;     /* for encoding, whose result is the same on all of them */
    buffer entries;             /* of pattern_entry */
    size_t highest_k;           /* of the needles */
    size_t reach, global_reach; /* the most letters that an occurrence can span */
    buffer codes;               /* with a vector of padding at either end */
    buffer origins;             /* of pattern_origin, in order */
    bool any_ambiguous;
    size_t unexpanded_count;
    uint64_t longest_unexpanded;
};

/* A copy in which no pattern is unexpanded, to be freed even if this fails. */
dulse_status dulse_patterns_expand(const dulse_patterns *patterns, dulse_patterns **expanded);

/* NULL for any other needle, and for the minus strand. */
const pattern_origin *dulse_origin_of(const dulse_patterns *patterns, size_t id);

static inline size_t pattern_count(const dulse_patterns *patterns)
{
    return COUNT_OF(patterns->entries, pattern_entry);
}

static inline const pattern_entry *entry_of(const dulse_patterns *patterns, size_t id)
{
    return (const pattern_entry *)patterns->entries.data + id / 2;
}

/* Whether a needle has a code for more than one base. */
static inline bool is_ambiguous(const dulse_patterns *patterns, size_t id)
{
    return entry_of(patterns, id)->ambiguous;
}

static inline bool is_unexpanded(const dulse_patterns *patterns, size_t id)
{
    return entry_of(patterns, id)->unexpanded;
}

static inline needle needle_at(const dulse_patterns *patterns, size_t id)
{
    const pattern_entry entry = *entry_of(patterns, id);
    const uint8_t *const codes = patterns->codes.data;
    return (needle){entry.unexpanded ? NULL : codes + entry.codes_at + id % 2 * entry.length,
                    entry.length, min_size(entry.k, entry.length)};
}

/* The starts of a text that have enough letters after them: an occurrence has at least m - k. */
static inline size_t count_starts(size_t m, size_t k, size_t text_length)
{
    return floor_sub(text_length + 1 + k, m);
}

static inline char strand_of(size_t id)
{
    return id % 2 ? '-' : '+';
}

#endif
