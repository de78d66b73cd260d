/* Finds seeds, and their variants, in an index's suffix array. Each step takes many at once, so
 * that their cache misses overlap. The result may hold suffixes that are no occurrence. */
#ifndef DULSE_CORE_INDEX_SUFFIXES_H
#define DULSE_CORE_INDEX_SUFFIXES_H

#include "base/prefetch.h"
#include "core/index/index.h"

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

#define ANY_DIGIT 0xF

/* Some suffixes at which a seed may occur. If only every second suffix has an entry, a seed at an
 * odd position is found by the suffix that begins with its second letter. */
typedef struct suffix_range {
    uint64_t from, to;    /* keys at first, then ranks */
    const uint8_t *codes; /* the suffixes begin with `length` of them */
    uint32_t offset;      /* of the suffixes' first letter, in the needle */
    uint32_t owner;       /* the caller's */
    uint8_t length;
    uint8_t before; /* as bits, the digits that the letter before them may have */
} suffix_range;

/* One thread's. What it reads of a damaged file counts as 0, and must be discarded. */
typedef struct suffix_finder {
    const dulse_index *index;
    const letter_rules *rules; /* of an alphabet that sorts as the index's does */
    const kernels *kernels;
    buffer ranges; /* of suffix_range */
    bool damaged, out_of_memory;
} suffix_finder;

/* These append ranges of keys for a seed at an offset of its needle. The first is for one that has
 * no ambiguity code, where letters match by equality. The second is for bases. */
void dulse_add_plain_seed(suffix_finder *f, const uint8_t *seed, size_t length, uint32_t offset,
                          uint32_t owner);
void dulse_add_variant(suffix_finder *f, variant v, uint32_t offset, uint32_t owner);

/* Turns the keys into ranks, from the range `first` on. */
void dulse_find_ranges(suffix_finder *f, size_t first);

/* Then narrows the wide ranges by the letters beyond the key, which takes the text. */
void dulse_narrow_ranges(suffix_finder *f);

/* The number of suffixes whose prefix is below this one, which is at most prefix_count(). */
static inline size_t rank_of_prefix(suffix_finder *f, size_t prefix)
{
    const index_header *const h = &f->index->header;
    const uint8_t *const stored = f->index->prefixes + prefix * h->rank_bytes;
    uint64_t rank = 0;
    if (h->rank_bytes == 4)
        memcpy(&rank, stored, 4);
    else
        memcpy(&rank, stored, 8);
    if (index_verify(f->index, stored, h->rank_bytes) &&
        rank <= (h->letters + h->step - 1) >> (h->step - 1))
        return (size_t)rank;
    f->damaged = true;
    return 0;
}

PREFETCHER void prefetch_prefix(const dulse_index *index, size_t prefix)
{
    __builtin_prefetch(index->prefixes + prefix * index->header.rank_bytes);
}

PREFETCHER void prefetch_entries(const dulse_index *index, const suffix_range *r)
{
    const size_t bytes = min_size((r->to - r->from) * index->header.entry_bytes, 4096);
    for (size_t at = 0; at < bytes; at += 64)
        __builtin_prefetch(index->suffixes + r->from * index->header.entry_bytes + at);
}

/* Writes the positions of the ranks from..to - 1 of a range that have the right letter before them,
 * and returns their number. Positions are below 2^57, and in a forged file maybe beyond the text.
 */
size_t dulse_locate(suffix_finder *f, const suffix_range *r, size_t from, size_t to,
                    uint64_t *positions);

/* About how many that will be for all its ranks. */
static inline size_t weight_of(const suffix_range *r)
{
    return (size_t)(r->to - r->from) >> (r->before != ANY_DIGIT);
}

#endif
