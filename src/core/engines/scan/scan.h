/* The scan engine: dynamic programming over every start, for any length, k and alphabet. */
#ifndef DULSE_CORE_ENGINES_SCAN_SCAN_H
#define DULSE_CORE_ENGINES_SCAN_SCAN_H

#include "core/engines/engine.h"

/* One thread's memory. Starts zeroed. */
typedef struct scanner {
    scratch planes, rows;
    scratch ends; /* all zero between sweeps */
    buffer probes;
} scanner;

/* The engine's `search` and `finish`, which the pair engine uses too. It declines no needle. */
dulse_status dulse_scan(void *workspace, const assignment *a);
void dulse_scan_finish(void *workspace, dulse_stats *stats);

#endif
