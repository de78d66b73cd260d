/* How long work learns that it should stop. */
#ifndef DULSE_BASE_CANCEL_H
#define DULSE_BASE_CANCEL_H

#include <stdatomic.h>
#include <stdbool.h>

#include "dulse.h"

/* A zeroed token is never cancelled. */
typedef struct cancel_token {
    dulse_watch watch;
    void *watch_context;
    const atomic_bool *ended; /* by another thread, whose status is the one that counts */
} cancel_token;

static inline bool is_cancelled(const cancel_token *l)
{
    return l->ended && atomic_load_explicit(l->ended, memory_order_relaxed);
}

/* DULSE_OK, unless the search is to end. */
static inline dulse_status check_cancel(const cancel_token *l)
{
    if (is_cancelled(l)) return DULSE_STOPPED;
    return l->watch ? l->watch(l->watch_context) : DULSE_OK;
}

#endif
