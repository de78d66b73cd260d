/* A distance for each diagonal, where neighbours differ by exactly 1, and its (min,+) product with
 * a matrix in linear time. */
#ifndef DULSE_SEAWEED_PROFILE_H
#define DULSE_SEAWEED_PROFILE_H

#include "seaweed/matrix.h"

/* Starts zeroed, and keeps its memory from one use to the next. */
typedef struct profile {
    int64_t first, last; /* diagonals */
    int64_t height;      /* at the first */
    uint64_t *rises;     /* bit last - 1 - d is set if diagonal d + 1 is higher than d */
    uint64_t *pool;
    uint32_t *onward;
    scratch memory;
} profile;

/* Sets the diagonals first..last to their distance from the nearest of the goals from, from + 2,
 * ... up to `to`; there is at least one. Returns false if memory runs out. */
bool dulse_profile_start(profile *p, int64_t first, int64_t last, int64_t from, int64_t to);

/* Puts a matrix, moved by `shift`, in front: diagonal a gets the least D[a, b] + height(b). Its
 * strands lie between the profile's diagonals. */
void dulse_profile_push(profile *p, const strand_kernels *k, const matrix *m, int64_t shift);

/* The heights of `count` diagonals, from one on and `step` apart. */
void dulse_profile_read(const profile *p, int64_t from, int64_t step, size_t count,
                        int64_t *heights);

#endif
