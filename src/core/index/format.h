/* The layout of an index file, which docs/internals/file-formats.md describes in full. All numbers
 * are little-endian. */
#ifndef DULSE_CORE_INDEX_FORMAT_H
#define DULSE_CORE_INDEX_FORMAT_H

#include "base/buffer.h"
#include "dulse.h"

#define INDEX_VERSION 2U
#define BLOCK_BITS 10U /* see block_bits */
#define MOST_PREFIX_LETTERS 14U
#define MOST_KEY_LETTERS 23U         /* of a prefix and a tag together */
#define SORTED_LETTERS ((size_t)128) /* suffixes that share so many are in no certain order */

/* No count is larger, so that no size overflows. */
#define MOST_INDEX_BITS 56U
#define MOST_INDEX_ITEMS (UINT64_C(1) << MOST_INDEX_BITS)

typedef struct index_header {
    char magic[8];
    uint32_t version;
    uint32_t checksum; /* of this header with this field zero */
    uint64_t texts;
    uint64_t letters;    /* with one separator after each text */
    uint64_t name_bytes; /* with one NUL after each name */
    uint32_t alphabet;
    uint32_t rank_bytes; /* 4 or 8 */
    uint32_t prefix_letters;
    uint32_t base_codes; /* bit c is set if some letter has the `dna` code c */

    /* Version 1 ends here. It has a bare position, as wide as a rank, for every suffix.
     *
     * Every step-th suffix has an entry. From its lowest bit up, that holds the suffix's position
     * over the step, the digit of the letter before if the step is 2, and the tag. */
    uint16_t step, entry_bytes, position_bits, tag_letters;
} index_header;

_Static_assert(sizeof(index_header) == 64, "the header has no padding");

static inline size_t header_bytes(const index_header *h)
{
    return h->version == 1 ? offsetof(index_header, step) : sizeof *h;
}

/* Of the bytes that share a checksum. A lookup has to read all of them once. */
static inline unsigned block_bits(const index_header *h)
{
    return h->version == 1 ? 12 : BLOCK_BITS;
}

/* Where each text begins. One more entry marks the end of the last. */
typedef struct index_record {
    uint64_t letters, name;
} index_record;

/* The offset of each section in the file. Each begins a block, and the header has the first. */
typedef struct index_layout {
    size_t records, names, letters, prefixes, suffixes, checksums, end;
} index_layout;

static inline size_t prefix_count(const index_header *h)
{
    return (size_t)1 << 2 * h->prefix_letters;
}

static inline size_t prefix_bytes(const index_header *h)
{
    return (prefix_count(h) + 1) * h->rank_bytes;
}

static inline size_t suffix_count(const index_header *h)
{
    return ceil_div((size_t)h->letters, h->step);
}

static inline unsigned tag_shift(const index_header *h)
{
    return h->position_bits + 2U * (h->step - 1U);
}

static inline size_t after_section(const index_header *h, size_t offset, uint64_t bytes)
{
    return offset + (ceil_div((size_t)bytes, (size_t)1 << block_bits(h)) << block_bits(h));
}

static inline index_layout layout_of(const index_header *h)
{
    index_layout l = {.records = after_section(h, 0, sizeof *h)};
    l.names = after_section(h, l.records, (h->texts + 1) * sizeof(index_record));
    l.letters = after_section(h, l.names, h->name_bytes);
    l.prefixes = after_section(h, l.letters, h->letters);
    l.suffixes = after_section(h, l.prefixes, prefix_bytes(h));
    l.checksums = after_section(h, l.suffixes, suffix_count(h) * h->entry_bytes);
    l.end = l.checksums + (l.checksums >> block_bits(h)) * sizeof(uint32_t);
    return l;
}

/* Suffixes are sorted by their codes under this alphabet, which serves the index's own. */
static inline dulse_alphabet sorting_alphabet(dulse_alphabet alphabet)
{
    return alphabet == DULSE_ALPHABET_IUPAC ? DULSE_ALPHABET_DNA : alphabet;
}

/* A suffix's key is a number in base 4: its prefix, and then its tag. A code that is no single base
 * takes the digit of the last base that sorts before it, and makes all later digits 3, which keeps
 * keys in suffix order. */
static inline unsigned key_letters(const index_header *h)
{
    return h->prefix_letters + h->tag_letters;
}

static inline unsigned digit_of(unsigned code)
{
    return (unsigned)((code >= 2) + (code >= 4) + (code >= 8));
}

static inline bool is_single_base(unsigned code)
{
    return code == 1U << digit_of(code);
}

#endif
