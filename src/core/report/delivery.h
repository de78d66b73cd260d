/* The last stage: takes each slice's events in order, and does what needs more than one chunk. */
#ifndef DULSE_CORE_REPORT_DELIVERY_H
#define DULSE_CORE_REPORT_DELIVERY_H

#include "core/report/best.h"
#include "core/report/events.h"
#include "core/report/loci.h"
#include "core/report/ranges.h"

typedef struct delivery {
    const query *query;
    row_queue out;
    uint32_t *counted_costs;     /* per pattern, when counting best hits */
    struct wide_valley *valleys; /* per needle, once there is one */
    size_t open_valleys;
    bool only_closes; /* past the end of a range of starts: other events are dropped */
    range_builder ranges;
    buffer runs; /* of the cycle in hand */
    best_hits best;
    locus_queue loci;
    buffer opened; /* under NEEDS_LOCI, the needles whose wide valleys may be open */
} delivery;

/* The struct must not move afterwards, and must be freed even if this fails. */
dulse_status dulse_delivery_start(delivery *d, const query *q, dulse_sink sink, void *context);

/* The events are sorted. Nothing of them or of the chunk is needed after the call. */
dulse_status dulse_deliver(delivery *d, const chunk *c, const event_list *list);

/* An event, other than a cycle, at its place in a text. */
typedef struct text_event {
    event_kind kind;
    uint32_t needle, cost;
    uint64_t position, length;
    const char *cigar;
} text_event;

/* For events that come from no chunk. Their strings must last until the next pause, which comes
 * when all needles have got equally far. */
dulse_status dulse_deliver_event(delivery *d, const segment *s, text_event e);
dulse_status dulse_deliver_count(delivery *d, size_t pattern, uint32_t cost, uint64_t hits);
dulse_status dulse_delivery_pause(delivery *d);

/* After the last slice. */
dulse_status dulse_delivery_finish(delivery *d);

/* For dulse_stats.rows. */
uint64_t dulse_delivered(const delivery *d, uint64_t text_count);

void dulse_delivery_free(delivery *d);

#endif
