/* A mapped index. Every byte is read through index_verify first, and every number that the file
 * gives is checked before it is used as a position. */
#ifndef DULSE_CORE_INDEX_INDEX_H
#define DULSE_CORE_INDEX_INDEX_H

#include <stdatomic.h>

#include "core/index/format.h"
#include "simd/kernels.h"

struct dulse_index {
    const uint8_t *file;
    index_header header;
    index_layout layout;
    const kernels *kernels;
    _Atomic uint8_t *verified; /* per block */
    uint8_t sort_codes[256];   /* of each letter */
    struct internal_cache *internal;
};

bool dulse_index_verify_blocks(const dulse_index *index, size_t first, size_t last);

/* Whether `count` bytes of the file, which has them, match their checksums. */
static inline bool index_verify(const dulse_index *index, size_t offset, size_t count)
{
    if (count == 0) return true;
    const size_t first = offset / INDEX_BLOCK_BYTES,
                 last = (offset + count - 1) / INDEX_BLOCK_BYTES;
    return (first == last && atomic_load_explicit(&index->verified[first], memory_order_relaxed)) ||
           dulse_index_verify_blocks(index, first, last);
}

/* ---- All that other folders know of the file, besides the lookups in suffixes.h ---- */

/* Its texts lie end to end, each followed by a separator. */
static inline size_t index_length(const dulse_index *index)
{
    return (size_t)index->header.letters;
}

/* They may be read once index_verify_letters has passed them. */
static inline const uint8_t *index_letters(const dulse_index *index)
{
    return index->file + index->layout.letters;
}

static inline bool index_verify_letters(const dulse_index *index, size_t position, size_t count)
{
    return index_verify(index, index->layout.letters + position, count);
}

/* Whether the suffixes are sorted as this alphabet needs. */
static inline bool index_serves(const dulse_index *index, dulse_alphabet alphabet)
{
    return sorting_alphabet(index->header.alphabet) == sorting_alphabet(alphabet);
}

typedef struct indexed_text {
    size_t begin, end; /* among the index's letters; its separator is at `end` */
    const char *name;
} indexed_text;

/* These return false if the file is damaged. The letters themselves are not verified. */
bool dulse_index_text(const dulse_index *index, size_t number, indexed_text *text);

/* Advances *number to the text whose letters or separator are at the position. */
bool dulse_index_find_text(const dulse_index *index, size_t position, size_t *number);

/* The letters from..to - 1 of a text, verified. */
dulse_status dulse_index_fragment(const dulse_index *index, uint64_t number, uint64_t from,
                                  uint64_t to, indexed_text *found);

#endif
