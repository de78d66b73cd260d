/* How one part of the texts is divided into work. A plan changes speed, never answers. */
#ifndef DULSE_CORE_PLAN_PLAN_H
#define DULSE_CORE_PLAN_PLAN_H

#include "core/plan/grouping.h"

/* A group's own engine, and those that follow it. */
#define MOST_FALLBACKS 2

/* What one engine did for one group, over all tasks. */
typedef struct engine_usage {
    _Atomic uint64_t needles, nanoseconds;
} engine_usage;

typedef struct plan {
    query *query;
    grouping *grouping;
    chunk_shape shape;
    size_t slice_starts, slice_bytes;          /* the most that one slice should have */
    engine_usage (*usage)[1 + MOST_FALLBACKS]; /* per group, if the plan is to be explained */
} plan;

/* Chooses and prepares the engines, and sets the query's threads. The plan must be freed even if
 * this fails. */
dulse_status dulse_plan_part(plan *p, query *q, const text_part *part);

void dulse_plan_free(plan *p);

/* Whether an index in memory is worth a thought. This takes no time. */
bool dulse_may_index(const query *q, const text_part *part);

/* The nanoseconds that a search of so many letters would save if they had an index. They are those
 * of the part, which is in memory; or without one, the most that any could save. */
double dulse_savings_of_index(const query *q, const text_part *part, double letters);

/* Before and after the search. */
void dulse_explain_plan(const plan *p, const text_part *part, double letters);
void dulse_explain_outcome(const plan *p, uint64_t letters);

#endif
