/* How one search is divided into work. A plan changes speed, never answers. */
#ifndef DULSE_CORE_PLAN_H
#define DULSE_CORE_PLAN_H

#include <stdatomic.h>

#include "core/chunks.h"
#include "core/patterns.h"

/* A valley up to this wide is judged within one chunk. The documented row order depends on it. */
#define NARROW_VALLEY ((size_t)256)

/* Needles that one task searches together: plan.needles[first..first + count). */
typedef struct group {
    size_t first, count;
} group;

/* Sizes that tests shrink, to meet every border on small inputs. 0 leaves one to the planner. */
typedef struct tuning {
    size_t chunk_letters; /* raised if the margins need more */
    size_t job_bytes;
    size_t best_bytes;
} tuning;

typedef struct plan {
    const dulse_patterns *patterns;
    const kernels *kernels;
    dulse_report report;
    bool counting;

    size_t threads;
    chunk_shape shape;
    size_t job_bytes;  /* a job whose results outgrow this is split */
    size_t best_bytes; /* best hits beyond this go to a file */
    buffer needles;    /* of uint32_t */
    buffer groups;     /* of group */

    /* What threads learn from each other as they go. */
    _Atomic uint32_t *lowest_costs; /* per pattern, under DULSE_REPORT_BEST */
    _Atomic uint64_t *probes;       /* per needle, for the scan engine */
} plan;

/* The options are valid, and their isa and strands are not left to default. */
dulse_status dulse_plan(plan *p, const dulse_patterns *patterns, const dulse_texts *texts,
                        const dulse_options *options, tuning limits);
void dulse_plan_free(plan *p);

static inline const uint32_t *needles_of(const plan *p, const group *g)
{
    return (const uint32_t *)p->needles.data + g->first;
}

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
