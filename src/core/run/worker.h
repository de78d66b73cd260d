/* What one thread keeps from task to task. */
#ifndef DULSE_CORE_RUN_WORKER_H
#define DULSE_CORE_RUN_WORKER_H

#include "core/plan/plan.h"

typedef struct worker {
    const plan *plan;
    buffer workspaces; /* one for each engine that it has run */
    verifier verifier;
    aligner aligner;
    event_list found;
    buffer declined[2]; /* by the last engine, and by the one before */
    buffer sorting;
} worker;

static inline worker worker_for(const plan *p)
{
    return (worker){.plan = p, .aligner = aligner_for(p->query)};
}

/* Searches the starts from..to - 1 for one group, and leaves the aligned events in `found`. */
dulse_status dulse_worker_search(worker *w, task t, size_t group_number);

/* Adds the work done to the stats, and frees the memory. */
void dulse_worker_finish(worker *w, dulse_stats *stats);

#endif
