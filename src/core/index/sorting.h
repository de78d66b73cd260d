/* Makes the prefixes and the suffixes of an index, on all threads. */
#ifndef DULSE_CORE_INDEX_SORTING_H
#define DULSE_CORE_INDEX_SORTING_H

#include "core/index/format.h"

/* What tests set, to meet every layout and border with few letters. 0 is the default. */
typedef struct index_tuning {
    size_t part_suffixes;
    bool wide_ranks;
    bool no_tags, every_suffix; /* with both, it is laid out as version 1 */
} index_tuning;

/* For so many letters, separators included. The other counts are left to the caller. */
index_header dulse_header_for(dulse_alphabet alphabet, size_t letters, index_tuning tuning);

/* A symbol is a byte that holds the codes of `step` letters, so the suffixes of the symbols are
 * those that get an entry. Zeros follow the last. */
static inline size_t symbol_bytes(const index_header *h)
{
    return suffix_count(h) + SORTED_LETTERS;
}

/* Also sets the header's base codes. The symbols may overwrite the letters. */
void dulse_make_symbols(index_header *h, const uint8_t *letters, uint8_t *symbols);

/* The most memory that the symbols, the prefixes and the sorting take. */
size_t dulse_sorting_bytes(const index_header *h, size_t threads);

/* So many entries fill whole blocks. */
#define ENTRIES_PER_GROUP ((size_t)1024)

typedef struct suffix_sorting {
    const index_header *header;
    const uint8_t *symbols;
    index_tuning tuning;
    size_t threads;
    uint8_t *prefixes; /* zeroed, and filled in */

    /* Both are called on all threads. The first receives the entries, in whole groups but for the
     * last, and in no order. */
    dulse_status (*put)(void *context, size_t offset, const uint8_t *entries, size_t bytes);
    dulse_status (*advance)(void *context, double share_done);
    void *context;
} suffix_sorting;

dulse_status dulse_sort_suffixes(const suffix_sorting *task);

#endif
