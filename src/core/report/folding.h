/* Folds one needle's runs of consecutive starts into arithmetic progressions. The result depends
 * only on the set of starts, not on how it was handed in. */
#ifndef DULSE_CORE_REPORT_FOLDING_H
#define DULSE_CORE_REPORT_FOLDING_H

#include "base/buffer.h"
#include "dulse.h"

typedef struct start_run {
    uint64_t first, length;
} start_run;

/* Runs within less than one period, which recur up to `end`. */
typedef struct run_cycle {
    const start_run *runs;
    size_t count;
    uint64_t period, end;
} run_cycle;

uint64_t dulse_cycle_starts(run_cycle cycle);

/* Starts zeroed. */
typedef struct folding {
    start_run last;                /* may yet grow; no length means no run */
    buffer waiting;                /* of start_run: not yet judged, or one period of the series */
    uint64_t spacing, series_runs; /* of the series being followed, if any */
} folding;

typedef struct range_sink {
    /* `cause` is the first start of the run whose arrival settled this range. */
    dulse_status (*take)(void *context, uint64_t cause, uint64_t first, uint64_t step,
                         uint64_t count);
    void *context;
    size_t most_runs; /* that a period may have; the same in every call for one folding */
} range_sink;

/* Runs come in ascending order, and one may go on where the last ended. */
dulse_status dulse_fold_run(folding *f, start_run run, const range_sink *sink);

/* The same for all runs of a cycle, in time that does not grow with their number. */
dulse_status dulse_fold_cycle(folding *f, run_cycle cycle, const range_sink *sink);

/* Sends the rest, and leaves the folding as it started. */
dulse_status dulse_fold_finish(folding *f, const range_sink *sink);

#endif
