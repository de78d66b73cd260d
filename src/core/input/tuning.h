/* What tests and benchmarks set, to meet every border and method on small inputs. 0 leaves it to
 * the planner. */
#ifndef DULSE_CORE_INPUT_TUNING_H
#define DULSE_CORE_INPUT_TUNING_H

#include "core/input/seeds.h"

typedef struct periodic_tuning {
    int64_t eta;         /* starts with this many marks are heavy */
    int64_t trim;        /* less than 2 * eta - 1 may give wrong answers */
    bool ignores_weight; /* heavy starts go to the puzzle too, which may give wrong answers */
    bool never_puzzles;  /* keeps the pillar engine to the O(d^4) method */
} periodic_tuning;

typedef struct tuning {
    size_t chunk_letters;  /* raised if the margins need more */
    size_t slice_bytes;    /* a slice whose events outgrow this is split */
    size_t best_bytes;     /* best hits beyond this go to a file */
    seed_shape seed_shape; /* for each needle that has room for it */
    int64_t table_price;   /* see TABLE_PRICE */
    periodic_tuning periodic;
    size_t volume_letters; /* also makes any index in memory seem to pay */
    size_t held_hits;      /* that one thread may hold, of lookups in an index */
    bool cuts_by_counts;   /* every needle that is looked up in an index */
    bool always_covers;    /* strings, and with the shortest windows */
} tuning;

#endif
