/* Runs a plan on threads: reading, searching and delivering all overlap. */
#ifndef DULSE_CORE_PIPELINE_H
#define DULSE_CORE_PIPELINE_H

#include "core/rows/delivery.h"

/* Delivers every job, and adds the letters and the work done to the stats. */
dulse_status dulse_run_pipeline(const plan *search_plan, const dulse_texts *texts, delivery *d,
                                dulse_stats *stats);

#endif
