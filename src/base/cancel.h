/* How long work learns that it should stop. */
#ifndef DULSE_BASE_CANCEL_H
#define DULSE_BASE_CANCEL_H

#include <stdatomic.h>
#include <stdbool.h>

#include "dulse.h"

/* A zeroed lookout never sees a reason. */
typedef struct lookout {
    dulse_watch watch;
    void *watch_context;
    const atomic_bool *ended; /* by another thread, whose status is the one that counts */
} lookout;

static inline bool has_ended(const lookout *l)
{
    return l->ended && atomic_load_explicit(l->ended, memory_order_relaxed);
}

/* DULSE_OK, unless the search is to end. */
static inline dulse_status ask_lookout(const lookout *l)
{
    if (has_ended(l)) return DULSE_STOPPED;
    return l->watch ? l->watch(l->watch_context) : DULSE_OK;
}

#endif
