#ifndef DULSE_CORE_SEARCH_H
#define DULSE_CORE_SEARCH_H

#include "core/plan/plan.h"

/* dulse_search, with sizes of the caller's choosing. */
dulse_status dulse_search_tuned(const dulse_patterns *patterns, const dulse_texts *texts,
                                const dulse_options *options, tuning limits, dulse_sink sink,
                                void *context);

#endif
