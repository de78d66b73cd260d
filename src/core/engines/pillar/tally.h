/* Weighted intervals of starts, and a sweep over their sums. */
#ifndef DULSE_CORE_ENGINES_PILLAR_TALLY_H
#define DULSE_CORE_ENGINES_PILLAR_TALLY_H

#include "base/buffer.h"
#include "core/strings/fragment.h"

/* Two sums at once. */
typedef struct weights {
    int64_t votes, bound;
} weights;

/* The starts from..to - 1, which all have these sums. */
typedef struct level {
    int64_t from, to;
    weights sum;
} level;

/* Starts zeroed, and keeps its memory from one use to the next. */
typedef struct tally {
    int64_t from, to; /* other starts are ignored */
    buffer events, spare;
    bool out_of_memory;
    level ballot; /* one voter's starts that may yet grow */
    level level;  /* where the sweep is */
    size_t swept;
} tally;

void dulse_tally_begin(tally *t, int64_t from, int64_t to);
void dulse_tally_add(tally *t, int64_t from, int64_t to, weights w);

/* Adds the votes to the starts within `slack` of a progression, but only once to each until the
 * ballot is closed. A voter's progressions come from left to right. */
void dulse_tally_vote(tally *t, progression starts, int64_t slack, int64_t votes);
void dulse_tally_close_ballot(tally *t);

/* After the last interval. False if memory has run out. */
bool dulse_tally_sort(tally *t);

/* Moves t->level on. False after the last start. */
bool dulse_tally_next(tally *t);

void dulse_tally_free(tally *t);

#endif
