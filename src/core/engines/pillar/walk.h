/* The walk over the shifts, which keeps their trimmed sequence of pairs in a chain. */
#ifndef DULSE_CORE_ENGINES_PILLAR_WALK_H
#define DULSE_CORE_ENGINES_PILLAR_WALK_H

#include "core/engines/pillar/tiling.h"
#include "seaweed/chain.h"

/* Part of a matcher, which sets it up. It keeps its memory from one use to the next. */
typedef struct walk {
    matrix_workspace workspace;
    strings *strings;
    tiling tiling;
    question question;
    int64_t trim; /* runs of plain pairs are cut to this many */

    buffer red_tiles, red_pieces; /* of red_piece */
    buffer powers;                /* of matrix: of the plain pair's, as far as they were needed */
    buffer sequence, next;        /* of step: the pairs in the chain, and those of the next shift */
    size_t first_piece;           /* of the red ones, that the shift still covers */
    int64_t shift, drift;         /* the last one visited, and that of its first piece */
    chain chain;
    profile profile;
    buffer heights; /* of int64_t: twice the cost of each start that the shift owns */
    buffer found;   /* of costed_start */
    uint64_t queries;
} walk;

/* Once the tiling is set. Costs come out exact if no run needs more than `trim` pairs, and else no
 * higher than they are. Returns false if memory runs out. */
bool dulse_walk_begin(walk *w, strings *s, question q, int64_t trim, bool by_locked);

/* Answers for the starts from..to - 1, whose costs repeat with `period` unless that is 0. Intervals
 * come from left to right. */
dulse_status dulse_walk(walk *w, int64_t from, int64_t to, int64_t period);

void dulse_walk_free(walk *w);

#endif
