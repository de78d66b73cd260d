/* Public structs that begin with their size, so that they can grow. */
#ifndef DULSE_BASE_SIZED_H
#define DULSE_BASE_SIZED_H

#include "base/buffer.h"

#define LARGEST_STRUCT_SIZE ((size_t)4096)

/* Copies a caller's struct over one that has the defaults. A caller built against another release
 * may know fewer fields, down to `first_size`, or more if it leaves them zero. */
static inline bool copy_sized(void *copy, size_t size, const void *given, size_t first_size)
{
    if (!given) return true;
    const size_t given_size = *(const size_t *)given;
    if (given_size < first_size || given_size > LARGEST_STRUCT_SIZE) return false;
    for (size_t i = size; i < given_size; i++)
        if (((const uint8_t *)given)[i] != 0) return false;
    memcpy(copy, given, min_size(given_size, size));
    return true;
}

/* Whether a caller's struct for results, which may be NULL, has been initialised. */
static inline bool is_sized(const void *given, size_t first_size)
{
    return !given ||
           (*(const size_t *)given >= first_size && *(const size_t *)given <= LARGEST_STRUCT_SIZE);
}

/* Fills in such a struct, and keeps its size. */
static inline void store_sized(void *given, const void *results, size_t size)
{
    if (!given) return;
    const size_t given_size = *(const size_t *)given;
    memset(given, 0, given_size);
    memcpy(given, results, min_size(given_size, size));
    *(size_t *)given = given_size;
}

#endif
