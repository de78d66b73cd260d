/* Takes a stream of items through a few stages on threads, with only so many in hand.
 *
 * A filter, for one, claims a batch of reads, searches it, and writes what is kept. Claiming and
 * writing are serial stages: they take one item at a time, in order. Searching takes many at once.
 * A thread keeps its item, in its cache, for as long as the next stage is free, and otherwise puts
 * it down and takes another. */
#ifndef DULSE_BASE_ORDERED_RUN_H
#define DULSE_BASE_ORDERED_RUN_H

#include <stdint.h>

#include "base/parallel.h"

#define MOST_STAGES 6

typedef struct ordered_item {
    void *data;      /* one of the caller's, which later items use again */
    uint64_t number; /* from 0 */
    struct run_state *state;
} ordered_item;

typedef struct ordered_stage {
    /* Returning false makes this item the last, at the end of the input or on a failure. It still
     * goes through its other stages, but no later item begins another. So the last stage, which
     * reports failures, meets only the earliest. */
    bool (*run)(void *context, const ordered_item *item);
    bool is_serial; /* the first and the last must be */
} ordered_stage;

typedef struct ordered_run {
    ordered_stage stages[MOST_STAGES]; /* up to the first that is empty */
    void *context;
    void *items; /* an array, which bounds how many are in hand */
    size_t item_size, item_count;
    _Atomic size_t window; /* unless 0, a tighter bound, which stages may change */
    size_t threads;        /* at least 1 */
} ordered_run;

/* Returns how many items could be worked on at once, or 0 if memory ran out before the first. */
size_t dulse_run_ordered(ordered_run *run);

/* Whether all earlier items have been through the last stage, so that this one may write. */
bool dulse_is_first_item(const ordered_item *item);

/* Waits for that, as an item must that has more output than it can hold back. Returns false if the
 * item has been dropped. */
bool dulse_await_turn(const ordered_item *item);

/* Whether an earlier item was the last, so that this one's work is in vain. */
bool dulse_is_dropped(const ordered_item *item);

/* The threads that a stage may ask for: its share, or all if no other item will follow. */
size_t dulse_threads_for_item(const ordered_item *item);

#endif
