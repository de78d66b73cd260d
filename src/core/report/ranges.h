/* The ranges of all needles, in an order that does not depend on the engines or the chunks. */
#ifndef DULSE_CORE_REPORT_RANGES_H
#define DULSE_CORE_REPORT_RANGES_H

#include "core/input/chunks.h"
#include "core/report/folding.h"
#include "core/report/row_queue.h"

typedef struct range_builder {
    row_queue *out;
    const dulse_patterns *patterns;
    folding *needles;
    buffer open; /* of size_t: the needles that have starts in the current text */
    uint64_t text;
    const char *name; /* of that text: its segment's, or `name_copy` once the chunk is gone */
    buffer name_copy;
    size_t needle_id; /* in hand */
    buffer early;     /* ranges that a cycle settled ahead of their turn */
} range_builder;

/* A cycle with more runs than this is not folded, but listed in memory. */
size_t dulse_most_runs(const dulse_patterns *patterns, size_t needle_id);

/* Takes runs and cycles in order of text, first start and needle. */
dulse_status dulse_ranges_add(range_builder *r, size_t needle_id, const segment *s, start_run run);
dulse_status dulse_ranges_add_cycle(range_builder *r, size_t needle_id, const segment *s,
                                    run_cycle cycle);

/* Call when every needle's starts before some position are in, and none after it. Flushes the
 * queue; the segments may then go away. */
dulse_status dulse_ranges_pause(range_builder *r);

/* Sends what is still open. */
dulse_status dulse_ranges_close(range_builder *r);

void dulse_ranges_free(range_builder *r);

#endif
