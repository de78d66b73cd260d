/* Takes each part of the texts to the search that suits it. */
#ifndef DULSE_CORE_PARTS_H
#define DULSE_CORE_PARTS_H

#include "core/report/delivery.h"

/* The stats tell of the threads and engines of the largest part. */
dulse_status dulse_search_parts(plan *p, const dulse_texts *texts, delivery *d, dulse_stats *stats);

#endif
