#ifndef DULSE_CORE_SEARCH_H
#define DULSE_CORE_SEARCH_H

#include "core/report/delivery.h"

/* dulse_search, with sizes of the caller's choosing. */
dulse_status dulse_search_tuned(const dulse_patterns *patterns, const dulse_texts *texts,
                                const dulse_options *options, tuning limits, dulse_sink sink,
                                void *context);

/* Takes each part of the texts to the search that suits it. The stats tell of the threads and
 * engines of the largest. */
dulse_status dulse_search_parts(query *q, const dulse_texts *texts, delivery *d,
                                dulse_stats *stats);

#endif
