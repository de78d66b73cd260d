/* The engines `lv`, `pillar` and `seaweed` on a chunk: lays needles and text out as plain strings,
 * and turns the matcher's blocks of starts into marks. */
#ifndef DULSE_CORE_ENGINES_PILLAR_ENGINE_H
#define DULSE_CORE_ENGINES_PILLAR_ENGINE_H

#include "core/engines/pillar/matcher.h"
#include "core/report/events.h"

/* One thread's memory. Starts zeroed. */
typedef struct pillar_engine {
    matcher matcher;
    const task *task;
    scratch codes; /* room for a needle, then the text that the task looks at */
    uint8_t *text_codes;
    size_t text_length;
    bool has_wildcards;

    size_t needle_id;
    int64_t shift; /* from a position in the chunk to one among the strings */
    size_t segment;
    buffer starts, runs;
    scratch wavefronts;
} pillar_engine;

/* Turns to a task. The struct must not move while it serves one. */
void dulse_pillar_begin(pillar_engine *e, const task *t);

/* Searches for one needle, which is not ambiguous. Sets *served to false, and marks nothing, if the
 * text has wildcards. */
dulse_status dulse_pillar_search(pillar_engine *e, dulse_engine engine, size_t needle_id,
                                 bool *served);

/* Adds the work done to the stats, and frees the memory. */
void dulse_pillar_finish(pillar_engine *e, dulse_stats *stats);

#endif
