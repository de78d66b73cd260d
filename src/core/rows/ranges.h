/* Folds runs of consecutive starts into arithmetic progressions. */
#ifndef DULSE_CORE_ROWS_RANGES_H
#define DULSE_CORE_ROWS_RANGES_H

#include "core/chunks.h"
#include "core/rows/outbox.h"

/* Starts zeroed, but for the first two fields. */
typedef struct range_builder {
    outbox *out;
    size_t needle_count;
    struct open_ranges *needles;
    buffer open; /* of size_t: the needles that have starts in the current text */
    uint64_t text;
    const char *name; /* of that text: its segment's, or `name_copy` once the chunk is gone */
    buffer name_copy;
} range_builder;

/* Takes runs in order of text and first start. A run may go on where the last one ended. */
dulse_status dulse_ranges_add(range_builder *r, size_t needle_id, const segment *s, uint64_t first,
                              uint64_t length);

/* Call after flushing the outbox and before the segments go away. */
dulse_status dulse_ranges_keep_name(range_builder *r);

/* Sends what is still open. */
dulse_status dulse_ranges_close(range_builder *r);

void dulse_ranges_free(range_builder *r);

#endif
