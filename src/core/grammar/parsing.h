/* The locally consistent parsing of a collection's strings. Each choice depends only on what lies
 * close by, so equal fragments get equal nodes but for a few at either end of each level.
 *
 * Level 0 cuts the letters into leaves at minimizers: in every WINDOW consecutive positions, before
 * the last one whose next GRAM letters hash lowest. Then rounds alternate, as in Jeż's
 * recompression. Odd ones replace each run of a symbol. Even ones sort the symbols into left and
 * right by a hash, and pair each left one with a right one that follows it. */
#ifndef DULSE_CORE_GRAMMAR_PARSING_H
#define DULSE_CORE_GRAMMAR_PARSING_H

#include "core/grammar/cursor.h"

#define WINDOW 64
#define GRAM 8

/* Whether there is a cut at a position depends on so many letters before and after it. */
#define CONTEXT_BEFORE (WINDOW - 1)
#define CONTEXT_AFTER (WINDOW + GRAM - 1)

/* A fragment of this length always has a core. */
#define LONG_FRAGMENT 512

static inline uint64_t scrambled(uint64_t x)
{
    x = (x ^ x >> 32) * 0x9E3779B97F4A7C15U;
    x = (x ^ x >> 29) * 0xBF58476D1CE4E5B9U;
    return x ^ x >> 32;
}

static inline bool joins_runs(unsigned round)
{
    return round % 2 == 1;
}

static inline bool pairs_rightwards(const node *n, unsigned round)
{
    return scrambled((uint64_t)n->id << 10 | round) & 1;
}

/* Copies of one symbol in a row; maybe none. */
typedef struct peeled_run {
    const node *node;
    int64_t count, begin;
} peeled_run;

/* The core of a fragment is its leaves whose cuts depend on its own letters alone. Each round takes
 * from either end what it might join to something outside. Wherever the fragment occurs, these
 * runs are symbols of the level before their round. */
typedef struct peeling {
    int64_t core_begin, core_end;
    unsigned rounds;                                              /* the last leaves nothing */
    peeled_run left[HIGHEST_LEVEL + 2], right[HIGHEST_LEVEL + 2]; /* by round */
    cursor cursors[2];
} peeling;

/* The letters from..to - 1 of a root of a collection, of which there are LONG_FRAGMENT or more. */
void dulse_peel(peeling *p, const node *root, int64_t from, int64_t to);

#endif
