/* What one thread keeps from task to task. */
#ifndef DULSE_CORE_RUN_WORKER_H
#define DULSE_CORE_RUN_WORKER_H

#include "core/engines/pillar/engine.h"
#include "core/engines/scan/pairs.h"
#include "core/engines/seed/qgram_search.h"

typedef struct worker {
    scanner scanner;
    pair_queue pairs;
    passer passer;
    candidates candidates;
    verifier verifier;
    pillar_engine pillar;
    buffer to_scan; /* of uint32_t: needles */
    aligner aligner;
    mark_list found;
    buffer sorting;
    uint64_t handovers;
} worker;

void dulse_worker_start(worker *w, const plan *p);

/* Searches the starts from..to - 1 for one group, and leaves the aligned marks in `found`. */
dulse_status dulse_worker_search(worker *w, task t);

dulse_status dulse_worker_sort(worker *w, mark_list *list);

/* Adds the work done to the stats, and frees the memory. */
void dulse_worker_finish(worker *w, dulse_stats *stats);

#endif
