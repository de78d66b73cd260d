/* Single distances and row minima of a matrix. */
#ifndef DULSE_SEAWEED_DISTANCES_H
#define DULSE_SEAWEED_DISTANCES_H

#include "seaweed/matrix.h"

/* A grid of counts at about the square root of the strands apart. What lies between the grid's
 * lines is counted in vectors. */
struct dulse_distances {
    const strand_kernels *kernels;
    matrix matrix, inverse;
    size_t pitch, lines; /* strands between two lines, and lines in either direction */
    uint32_t *grid;
    int64_t scale; /* diagonals for each letter */
    int64_t pattern_length;
};

/* The starts from..to - 1, each with the ends first_end..last_end. */
typedef struct rectangle {
    int64_t from, to, first_end, last_end;
} rectangle;

/* Both set one least distance for each start, and return false if memory runs out. SMAWK takes a
 * few counts for each start and end, and a pass takes a few nanoseconds for each of those and each
 * strand.
 */
bool dulse_minima_by_smawk(const dulse_distances *d, rectangle r, uint64_t *minima);
bool dulse_minima_by_pass(const dulse_distances *d, rectangle r, uint64_t *minima);

#endif
