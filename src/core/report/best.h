/* Holds hits back until the lowest cost of each pattern, or in each text, is known. */
#ifndef DULSE_CORE_REPORT_BEST_H
#define DULSE_CORE_REPORT_BEST_H

#include <stdio.h>

#include "core/input/query.h"
#include "core/report/row_queue.h"

typedef struct best_hits {
    const query *query;
    row_queue *out;
    uint64_t text, lowest_in_text; /* under NEEDS_BEST_PER_TEXT, if any hit is held */
    buffer page;                   /* each hit, followed by its two strings */
    FILE *file;                    /* earlier pages, each after its size */
    size_t filed_pages;
} best_hits;

dulse_status dulse_best_add(best_hits *b, const dulse_hit *hit);

/* Sends, or counts, the hits that are still the best, in the order in which they came, and forgets
 * all. */
dulse_status dulse_best_send(best_hits *b);

void dulse_best_free(best_hits *b);

#endif
