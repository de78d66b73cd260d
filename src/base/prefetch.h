/* Fetching a short string into the cache before it is needed. */
#ifndef DULSE_BASE_PREFETCH_H
#define DULSE_BASE_PREFETCH_H

#include <stddef.h>
#include <stdint.h>

/* gcc would drop the call of a function that only prefetches, so it must be inlined. */
#define PREFETCHER static inline __attribute__((always_inline))

/* Of a longer one the hardware fetches the rest. The address need not be valid. */
PREFETCHER void prefetch_start(const void *bytes, size_t length)
{
    const uintptr_t first = (uintptr_t)bytes, end = first + (length < 256 ? length : 256);
    for (uintptr_t line = first & ~(uintptr_t)63; line < end; line += 64)
        __builtin_prefetch((const void *)line); // NOLINT(*-no-int-to-ptr)
}

#endif
