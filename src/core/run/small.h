/* A few short patterns in one short text. Planning and the pipeline would take most of the time. */
#ifndef DULSE_CORE_RUN_SMALL_H
#define DULSE_CORE_RUN_SMALL_H

#include "core/plan/plan.h"

/* The options are as for dulse_plan_start. Returns false, having delivered nothing, if the search
 * is not of this kind. */
bool dulse_search_small(const dulse_patterns *patterns, const dulse_texts *texts,
                        const dulse_options *options, dulse_sink sink, void *context,
                        dulse_stats *stats, dulse_status *status);

#endif
