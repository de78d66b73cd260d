/* One of the parts into which --shard divides a job. */
#ifndef DULSE_IO_SHARD_H
#define DULSE_IO_SHARD_H

#include <stdbool.h>
#include <stdint.h>

/* A zeroed shard is the whole job. */
typedef struct shard {
    uint32_t number; /* from 0 */
    uint32_t count;
} shard;

/* Where things are dealt out in turn, like cards: whether this shard gets the one of this index. */
static inline bool is_dealt_to(shard s, uint64_t index)
{
    return s.count < 2 || index % s.count == s.number;
}

#endif
