/* Gathers rows into blocks for the sink. A row's strings must last until the next flush. */
#ifndef DULSE_CORE_REPORT_ROW_QUEUE_H
#define DULSE_CORE_REPORT_ROW_QUEUE_H

#include "base/buffer.h"
#include "dulse.h"

#define ROWS_PER_BLOCK ((size_t)512)

typedef struct row_queue {
    dulse_sink sink;
    void *context;
    buffer hits, ranges;
    uint64_t sent;
} row_queue;

static inline dulse_status flush_rows(row_queue *o)
{
    const dulse_rows rows = {o->hits.data, COUNT_OF(o->hits, dulse_hit), o->ranges.data,
                             COUNT_OF(o->ranges, dulse_range)};
    if (rows.hit_count + rows.range_count == 0) return DULSE_OK;
    o->sent += rows.hit_count + rows.range_count;
    o->hits.size = o->ranges.size = 0;
    return o->sink(o->context, &rows);
}

static inline dulse_status queue_hit(row_queue *o, const dulse_hit *hit)
{
    if (!buffer_append(&o->hits, hit, sizeof *hit)) return DULSE_ERROR_MEMORY;
    return COUNT_OF(o->hits, dulse_hit) < ROWS_PER_BLOCK ? DULSE_OK : flush_rows(o);
}

static inline dulse_status queue_range(row_queue *o, const dulse_range *range)
{
    if (!buffer_append(&o->ranges, range, sizeof *range)) return DULSE_ERROR_MEMORY;
    return COUNT_OF(o->ranges, dulse_range) < ROWS_PER_BLOCK ? DULSE_OK : flush_rows(o);
}

static inline void row_queue_free(row_queue *o)
{
    buffer_free(&o->hits);
    buffer_free(&o->ranges);
}

#endif
