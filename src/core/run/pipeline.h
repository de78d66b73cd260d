/* Runs a plan on threads: reading, searching and delivering all overlap. */
#ifndef DULSE_CORE_RUN_PIPELINE_H
#define DULSE_CORE_RUN_PIPELINE_H

#include "core/report/events.h"

/* Receives each job's sorted marks, in order and from one thread at a time. */
typedef struct mark_sink {
    dulse_status (*take)(void *context, const chunk *c, const mark_list *list);
    void *context;
} mark_sink;

/* Delivers every job of a part. Adds its texts to *texts_done, and its letters and work to the
 * stats. */
dulse_status dulse_run_pipeline(plan *search_plan, const text_part *part, uint64_t *texts_done,
                                mark_sink sink, dulse_stats *stats);

#endif
