/* The last stage: takes each job's marks in order, and does what needs more than one chunk. */
#ifndef DULSE_CORE_REPORT_DELIVERY_H
#define DULSE_CORE_REPORT_DELIVERY_H

#include "core/report/best.h"
#include "core/report/events.h"
#include "core/report/ranges.h"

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

/* A mark, other than a cycle, at its place in a text. */
typedef struct event {
    mark_kind kind;
    uint32_t needle, cost;
    uint64_t position, length;
    const char *cigar;
} event;

/* For marks that come from no chunk. Their strings must last until the next pause, which comes when
 * all needles have got equally far. */
dulse_status dulse_deliver_event(delivery *d, const segment *s, event e);
dulse_status dulse_deliver_count(delivery *d, size_t pattern, uint32_t cost, uint64_t hits);
dulse_status dulse_delivery_pause(delivery *d);

/* After the last job. */
dulse_status dulse_delivery_finish(delivery *d);

/* For dulse_stats.rows. */
uint64_t dulse_delivered(const delivery *d, uint64_t text_count);

void dulse_delivery_free(delivery *d);

#endif
