/* Runs a plan on threads: reading, searching and delivering all overlap. */
#ifndef DULSE_CORE_PIPELINE_H
#define DULSE_CORE_PIPELINE_H

#include "core/rows/delivery.h"

/* Delivers every job of a part. Adds its texts to *texts_done, and its letters and work to the
 * stats. */
dulse_status dulse_run_pipeline(const plan *search_plan, const text_part *part,
                                uint64_t *texts_done, delivery *d, dulse_stats *stats);

#endif
