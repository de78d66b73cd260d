/* Which of a read's hits is its primary one, alone or with its mate, and how sure that is. */
#ifndef DULSE_FORMATS_PLACEMENT_H
#define DULSE_FORMATS_PLACEMENT_H

#include "base/buffer.h"

typedef struct read_hit {
    struct read_hit *next; /* of the same read, in order of text */
    size_t cigar;          /* for the format */
    uint32_t text;
    uint32_t start, end; /* below 2^31 */
    uint32_t cost : 31;
    uint32_t reverse : 1;
    uint32_t mate_cost; /* what the read's mate adds if the read lies here; 0 without one */
} read_hit;

/* The caller sets the first three fields, and zeroes the others. */
typedef struct placement {
    read_hit *hits; /* a list, which may be empty */
    size_t length;  /* of the read */
    bool is_gapless;

    const read_hit *primary; /* NULL if there is no hit */
    size_t hit_count;
    uint32_t quality; /* MAPQ */
    bool is_proper;   /* the primary hits of the mates face inwards, and are close enough */
} placement;

/* Where the read's first letter lies; on the minus strand, the position after it. */
static inline uint32_t five_prime_end(const read_hit *hit)
{
    return hit->reverse ? hit->end : hit->start;
}

void place_read(placement *read);

/* The buffer is room to work in. False if memory runs out. */
bool place_mates(placement mates[2], uint64_t max_length, buffer *room);

#endif
