/* The ways to search letters: the pipeline, and two shortcuts around it. */
#ifndef DULSE_CORE_RUN_RUN_H
#define DULSE_CORE_RUN_RUN_H

#include "core/plan/grouping.h"
#include "core/report/events.h"

/* What the search of one part of the texts adds to. */
typedef struct progress {
    dulse_stats *stats;
    uint64_t texts_done;
    uint64_t served[MOST_ENGINES]; /* how many patterns each engine had in that part */
} progress;

/* Receives each slice's sorted events, in order and from one thread at a time. */
typedef struct event_sink {
    dulse_status (*take)(void *context, const chunk *c, const event_list *list);
    void *context;
} event_sink;

/* Plans a part and runs it on threads: reading, searching and delivering all overlap. */
dulse_status dulse_run_part(query *q, const text_part *part, event_sink sink, progress *done);

/* The same through an index in memory, or else SHORTCUT_DECLINED. */
dulse_status dulse_index_and_run(query *q, const text_part *part, event_sink sink, progress *done);

/* A few short patterns in one short text, for which planning would take most of the time. */
dulse_status dulse_search_small(const query *q, const dulse_texts *texts, dulse_sink sink,
                                void *context, dulse_stats *stats);

/* The lowest costs of pairs in memory. They need neither order nor chunks, and at some tens of
 * nanoseconds a pair, the pipeline would take as long as the search. If some pair is too large for
 * the kernel, the shortcut is declined, and the pipeline can only confirm the costs found here. */
dulse_status dulse_cost_pairs_directly(query *q, const text_part *part, progress *done);

#endif
