/* A wavelet matrix: the least value above a bound in any range of an array, in one step for each
 * bit of the values. */
#ifndef DULSE_CORE_STRINGS_WAVELET_H
#define DULSE_CORE_STRINGS_WAVELET_H

#include "base/buffer.h"

typedef struct wavelet {
    struct counted_bits *rows; /* one for each bit of the values */
    size_t row_length, count;
    unsigned bits;
} wavelet;

/* The values are below their count, and are left in no order. False if memory runs out. */
bool dulse_wavelet_build(wavelet *w, int32_t *values, size_t count);
void dulse_wavelet_free(wavelet *w);

/* The least of values[from..to) that is at least `bound`, which is below the count; or -1. */
int64_t dulse_wavelet_successor(const wavelet *w, size_t from, size_t to, int64_t bound);

#endif
