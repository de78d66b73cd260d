/* The layout of an index file. docs/internals/file-formats.md describes it in full; all numbers are
 * little-endian.
 */
#ifndef DULSE_CORE_INDEX_FORMAT_H
#define DULSE_CORE_INDEX_FORMAT_H

#include "base/buffer.h"
#include "dulse.h"

#define INDEX_VERSION 1U
#define INDEX_BLOCK_BYTES ((size_t)4096)
#define MOST_PREFIX_LETTERS 14U

/* No count is larger, so that no size overflows. */
#define MOST_INDEX_ITEMS (UINT64_C(1) << 56)

typedef struct index_header {
    char magic[8];
    uint32_t version;
    uint32_t checksum; /* of this header with this field zero */
    uint64_t texts;
    uint64_t letters;    /* with one separator after each text */
    uint64_t name_bytes; /* with one NUL after each name */
    uint32_t alphabet;
    uint32_t position_bytes; /* 4 or 8 */
    uint32_t prefix_letters;
    uint32_t base_codes; /* bit c is set if some letter has the `dna` code c */
} index_header;

_Static_assert(sizeof(index_header) == 56, "the header has no padding");

/* Where each text begins. One more entry marks the end of the last. */
typedef struct index_record {
    uint64_t letters, name;
} index_record;

/* The offset of each section in the file. Each begins a block, and the header has the first. */
typedef struct index_layout {
    size_t records, names, letters, prefixes, suffixes, checksums, end;
} index_layout;

static inline size_t after_section(size_t offset, uint64_t bytes)
{
    return offset + ceil_div((size_t)bytes, INDEX_BLOCK_BYTES) * INDEX_BLOCK_BYTES;
}

static inline size_t prefix_count(const index_header *h)
{
    return (size_t)1 << 2 * h->prefix_letters;
}

static inline index_layout layout_of(const index_header *h)
{
    index_layout l = {.records = INDEX_BLOCK_BYTES};
    l.names = after_section(l.records, (h->texts + 1) * sizeof(index_record));
    l.letters = after_section(l.names, h->name_bytes);
    l.prefixes = after_section(l.letters, h->letters);
    l.suffixes = after_section(l.prefixes, (prefix_count(h) + 1) * h->position_bytes);
    l.checksums = after_section(l.suffixes, h->letters * h->position_bytes);
    l.end = l.checksums + l.checksums / INDEX_BLOCK_BYTES * sizeof(uint32_t);
    return l;
}

/* Suffixes are sorted by their codes under this alphabet, which serves the index's own. */
static inline dulse_alphabet sorting_alphabet(dulse_alphabet alphabet)
{
    return alphabet == DULSE_ALPHABET_IUPAC ? DULSE_ALPHABET_DNA : alphabet;
}

/* A prefix is a number in base 4. A code that is no single base takes the digit of the last base
 * that sorts before it, and makes all later digits 3, which keeps prefixes in suffix order. */
static inline unsigned prefix_digit(unsigned code)
{
    return code >= 8 ? 3 : code >= 4 ? 2 : code >= 2;
}

static inline bool is_single_base(unsigned code)
{
    return code == 1U << prefix_digit(code);
}

#endif
