/* Algorithm Seaweed: the matrix of a band in time that depends on its width alone. */
#ifndef DULSE_SEAWEED_SKIPPING_H
#define DULSE_SEAWEED_SKIPPING_H

#include "seaweed/matrix.h"

#define NO_MISMATCH INT64_MAX

typedef struct mismatch_finder {
    /* The first row, from this one on, in which the diagonal has a mismatch: one LCP. */
    int64_t (*next)(void *context, int64_t diagonal, int64_t row);
    void *context;
} mismatch_finder;

/* What dulse_matrix_comb gives, for the diagonals low..high. Returns false if memory runs out. */
bool dulse_matrix_skip(matrix_workspace *w, mismatch_finder finder, int64_t low, int64_t high,
                       bool substitutions, matrix *m);

/* Whether that is quicker than combing. One of its events costs as much as some 2,000 cells. */
static inline bool skipping_pays(int64_t rows, int64_t diagonals)
{
    return rows / 2000 > diagonals;
}

#endif
