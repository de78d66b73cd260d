/* Tiles, pieces and shifts: the periodic case as a puzzle.
 *
 * Both strings are cut wherever their alignments have got `step` further in Q's repetition. Shift j
 * lays tile i of the pattern on piece i + j of the text, and owns about `step` starts. Every
 * alignment within k from those keeps to one band of diagonals in each such pair. So the product of
 * the pairs' banded matrices has their costs, and all pairs without edits have the same matrix. */
#ifndef DULSE_CORE_ENGINES_PILLAR_TILING_H
#define DULSE_CORE_ENGINES_PILLAR_TILING_H

#include "core/engines/pillar/marking.h"
#include "core/engines/pillar/verify.h"
#include "seaweed/matrix.h"

typedef struct tiling {
    const locked_string *pattern, *text;
    int64_t step;                    /* a multiple of |Q| */
    int64_t tiles;                   /* of the pattern */
    int64_t base, base_phase;        /* where piece 0 would begin without drift, and its phase */
    int64_t first_owned, last_owned; /* shift j has these starts, from base + j * step on */
    int64_t low, high;               /* the band, from the beginnings of tile and piece */
} tiling;

/* A tile or piece that is never trimmed. */
typedef struct red_piece {
    int64_t index;
    bool combed;
    matrix alone; /* against a plain one of the other string */
} red_piece;

/* Returns false if a shift would own far more starts than can be occurrences. */
bool dulse_tile(tiling *t, const locked_string *pattern, const locked_string *text, int64_t q,
                int64_t k, phase_filter filter);

/* The last shift whose starts begin no later than this one. */
static inline int64_t shift_of(const tiling *t, int64_t position)
{
    return floor_div(position - t->base - t->first_owned, t->step);
}

/* How much later than without drift a piece begins. */
int64_t dulse_piece_drift(const tiling *t, int64_t piece);

/* How much longer than its tile the piece of a pair is, without the band. */
int64_t dulse_pair_surplus(const tiling *t, int64_t tile, int64_t piece);

/* Lists the red tiles, and the red pieces of the question's shifts. They are the special ones,
 * which have an edit or an end of their string; and if `by_locked`, all that touch a locked
 * fragment. Returns false if memory runs out. */
bool dulse_list_red(const tiling *t, question q, bool by_locked, buffer *tiles, buffer *pieces);

/* The matrix of a pair, with doubled diagonals. Returns false if memory runs out. */
bool dulse_comb_pair(const tiling *t, strings *s, matrix_workspace *w, int64_t tile, int64_t piece,
                     matrix *m);

#endif
