/* Lists the events of a span from left to right, and visits nothing that has none. */
#ifndef DULSE_CORE_COMPRESSED_WALKER_H
#define DULSE_CORE_COMPRESSED_WALKER_H

#include "core/compressed/cover.h"

/* Starts zeroed, and keeps its memory from one use to the next. */
typedef struct walker {
    const cover *cover;
    uint32_t highest_cost; /* of the events wanted; below NOTHING */
    buffer stack;
    bool out_of_memory;

    /* The last one listed. Its recurrences are left to the caller. */
    const window_event *event;
    int64_t origin; /* of its window's starts */
} walker;

void dulse_walker_start(walker *w, const cover *d, span top, uint32_t highest_cost);

/* False after the last, or if memory runs out. */
bool dulse_walker_next(walker *w);

#endif
