/* The paper's internal setting: an index as one plain string with its suffix tables, on which a
 * search for one of its fragments in another reads only a few letters of either. */
#ifndef DULSE_CORE_INDEX_INTERNAL_H
#define DULSE_CORE_INDEX_INTERNAL_H

#include <pthread.h>

#include "core/index/index.h"
#include "core/strings/suffix_table.h"

typedef struct internal_strings {
    const uint8_t *codes;
    int64_t length;
    const suffix_table *tables[2]; /* by direction */
} internal_strings;

/* What searches may change, though the index is constant to them. */
typedef struct internal_cache {
    pthread_mutex_t mutex;
    int64_t spent; /* letters */
    uint8_t *memory;
    suffix_table *tables[2];
    internal_strings strings; /* no length until they are there */
} internal_cache;

/* Whether the pointer is to the index's letters, and they compare as under this alphabet. */
bool dulse_index_holds(const dulse_index *index, dulse_alphabet alphabet, const uint8_t *letters,
                       size_t *position);

/* The strings, once searches have gone through `price` letters without them for each of the
 * index's; until then NULL, and `letters` more are counted. Also NULL if they cannot be made. */
const internal_strings *dulse_index_strings(const dulse_index *index, int64_t letters,
                                            int64_t price);

/* NULL if memory runs out. */
internal_cache *dulse_internal_cache_new(void);
void dulse_internal_cache_free(internal_cache *cache);

#endif
