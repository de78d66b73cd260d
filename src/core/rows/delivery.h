/* The last stage: takes each job's marks in order, and does what needs more than one chunk. */
#ifndef DULSE_CORE_ROWS_DELIVERY_H
#define DULSE_CORE_ROWS_DELIVERY_H

#include "core/marks.h"
#include "core/rows/best.h"
#include "core/rows/ranges.h"

typedef struct delivery {
    const plan *plan;
    outbox out;
    uint64_t *counts;
    uint32_t *counted_costs;     /* per pattern, when counting best hits */
    struct wide_valley *valleys; /* per needle, once there is one */
    range_builder ranges;
    buffer runs; /* of the cycle in hand */
    best_hits best;
} delivery;

/* The struct must not move afterwards, and must be freed even if this fails. */
dulse_status dulse_delivery_start(delivery *d, const plan *p, uint64_t *counts, dulse_sink sink,
                                  void *context);

/* The marks are sorted. Nothing of them or of the chunk is needed after the call. */
dulse_status dulse_deliver(delivery *d, const chunk *c, const mark_list *list);

/* After the last job. */
dulse_status dulse_delivery_finish(delivery *d);

/* For dulse_stats.rows. */
uint64_t dulse_delivered(const delivery *d, uint64_t text_count);

void dulse_delivery_free(delivery *d);

#endif
