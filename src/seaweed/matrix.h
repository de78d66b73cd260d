/* Bounded permutation matrices and their seaweed product. dulse/seaweed.h has the conventions. */
#ifndef DULSE_SEAWEED_MATRIX_H
#define DULSE_SEAWEED_MATRIX_H

#include "base/buffer.h"
#include "base/numbers.h"
#include "dulse/seaweed.h"
#include "simd/strands.h"

#define MOST_STRANDS ((int64_t)INT32_MAX - 1024)
#define FURTHEST_POSITION ((int64_t)1 << 56)

/* Zeroed, it is the identity. Keeps its memory when it is overwritten. */
struct dulse_seaweed {
    int64_t first;
    size_t count;
    size_t reach; /* the furthest that a strand moves */
    scratch memory;
};

typedef struct dulse_seaweed matrix;

/* Strand first + i ends at first + targets[i]. A vector more can be read. */
static inline uint32_t *targets_of(const matrix *m)
{
    return m->memory.data;
}

static inline int64_t end_of(const matrix *m)
{
    return m->first + (int64_t)m->count;
}

/* One thread's kernels and memory. All but the kernels start zeroed. */
typedef struct matrix_workspace {
    const strand_kernels *kernels;
    scratch memory, factors;
    uint64_t products, pushes, strands;
} matrix_workspace;

void dulse_workspace_free(matrix_workspace *w);

/* Makes room for the targets, which the caller fills in and then measures. NULL if memory runs out.
 */
uint32_t *dulse_matrix_resize(matrix *m, int64_t first, size_t count);
void dulse_matrix_measure(matrix *m);

/* These return false if memory runs out. The result is not one of the inputs. */

/* a times b, with b moved by `shift`. Together they span at most MOST_STRANDS. */
bool dulse_matrix_multiply(matrix_workspace *w, const matrix *a, const matrix *b, int64_t shift,
                           matrix *product);

/* The matrix of the same cells, if all outside the diagonals low..high were matches. */
bool dulse_matrix_restrict(matrix_workspace *w, const matrix *m, int64_t low, int64_t high,
                           matrix *restricted);

bool dulse_matrix_comb(matrix_workspace *w, combing c, matrix *m);

#endif
