/* How one search is divided into work. A plan changes speed, never answers. */
#ifndef DULSE_CORE_PLAN_H
#define DULSE_CORE_PLAN_H

#include <stdatomic.h>

#include "core/chunks.h"
#include "core/seed/lookup.h"

/* A valley up to this wide is judged within one chunk. The documented row order depends on it. */
#define NARROW_VALLEY ((size_t)256)

/* What tests set, to meet every border and filter on small inputs. 0 leaves it to the planner. */
typedef struct tuning {
    size_t chunk_letters; /* raised if the margins need more */
    size_t job_bytes;     /* a job whose results outgrow this is split */
    size_t best_bytes;    /* best hits beyond this go to a file */
    seed_shape seed_shape;
} tuning;

typedef struct plan {
    const dulse_patterns *patterns;
    const kernels *kernels;
    dulse_report report;
    dulse_strands strands;
    dulse_engine engine;
    bool counting;
    bool may_hand_over;     /* from the seed engine to the scan engine */
    size_t allowed_threads; /* 0 until it is needed */
    tuning limits;
    _Atomic uint32_t *lowest_costs; /* per pattern so far, under DULSE_REPORT_BEST */

    /* For the part of the texts in hand. */
    grouping *grouping;
    lookups lookups;
    size_t threads;
    chunk_shape shape;
} plan;

/* The options are valid, and their isa and strands are not left to default. The plan must be freed
 * even if this fails. */
dulse_status dulse_plan_start(plan *p, const dulse_patterns *patterns, const dulse_options *options,
                              tuning limits);

/* Chooses and prepares the engines for one part of the texts. */
dulse_status dulse_plan_part(plan *p, const text_part *part);

void dulse_plan_free(plan *p);

/* No hit of the pattern above this cost will be reported. */
static inline size_t highest_useful_cost(const plan *p, size_t pattern)
{
    if (!p->lowest_costs) return SIZE_MAX;
    return atomic_load_explicit(&p->lowest_costs[pattern], memory_order_relaxed);
}

/* A needle as engines should search for it. */
static inline needle wanted_needle(const plan *p, size_t id)
{
    needle n = needle_at(p->patterns, id);
    n.k = min_size(n.k, highest_useful_cost(p, id / 2));
    return n;
}

#endif
