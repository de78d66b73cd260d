/* An index, mapped from a file or built in memory. Every byte is read through index_verify first,
 * and every number that a file gives is checked before it is used as a position. */
#ifndef DULSE_CORE_INDEX_INDEX_H
#define DULSE_CORE_INDEX_INDEX_H

#include <stdatomic.h>

#include "core/index/format.h"
#include "simd/kernels.h"

struct dulse_index {
    index_header header;
    /* The letters can be read a vector beyond their end, and the suffixes a word. */
    const uint8_t *records, *names, *letters, *prefixes, *suffixes;
    const kernels *kernels;
    uint8_t sort_codes[256]; /* of each letter */

    /* Of a file: */
    const uint8_t *file;
    index_layout layout;
    unsigned block_bits;
    _Atomic uint64_t *verified; /* a bit for each block */
    _Atomic size_t expected_reads;
    atomic_bool is_sound; /* every block is verified, or it is no file */
    struct internal_cache *internal;
};

bool dulse_index_verify_blocks(const dulse_index *index, size_t first, size_t last);

static inline bool is_verified(const dulse_index *index, size_t block)
{
    return atomic_load_explicit(&index->verified[block / 64], memory_order_relaxed) >> block % 64 &
           1;
}

/* Whether `count` bytes of a section, which has them, match their checksums. */
static inline bool index_verify(const dulse_index *index, const uint8_t *bytes, size_t count)
{
    if (atomic_load_explicit(&index->is_sound, memory_order_relaxed) || count == 0) return true;
    const size_t offset = (size_t)(bytes - index->file);
    const size_t first = offset >> index->block_bits,
                 last = (offset + count - 1) >> index->block_bits;
    return (last - first < 2 && is_verified(index, first) && is_verified(index, last)) ||
           dulse_index_verify_blocks(index, first, last);
}

/* Announces about so many reads at random places. Once they would touch much of the file, it is
 * verified as a whole, which is several times quicker. Any damage is left for the reads to find. */
void dulse_index_expect_reads(const dulse_index *index, size_t reads, size_t threads);

/* ---- All that other folders know of an index, besides the lookups in suffixes.h ---- */

/* Its texts lie end to end, each followed by a separator, which is a zero byte. */
static inline size_t index_length(const dulse_index *index)
{
    return (size_t)index->header.letters;
}

/* They may be read once index_verify_letters has passed them. */
static inline const uint8_t *index_letters(const dulse_index *index)
{
    return index->letters;
}

static inline bool index_verify_letters(const dulse_index *index, size_t position, size_t count)
{
    return index_verify(index, index->letters + position, count);
}

/* Whether the suffixes are sorted as this alphabet needs. */
static inline bool index_serves(const dulse_index *index, dulse_alphabet alphabet)
{
    return sorting_alphabet(index->header.alphabet) == sorting_alphabet(alphabet);
}

/* Whether a letter that a pattern's single base or byte matches must be that very one. */
static inline bool matches_by_equality(const dulse_index *index, const letter_rules *rules)
{
    const uint32_t ambiguity_codes = 0xFEE8;
    return rules->rule != MATCH_OVERLAP || !(index->header.base_codes & ambiguity_codes);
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
