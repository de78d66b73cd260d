/* How one search is divided into work. A plan changes speed, never answers. */
#ifndef DULSE_CORE_PLAN_PLAN_H
#define DULSE_CORE_PLAN_PLAN_H

#include "base/cancel.h"
#include "base/clock.h"
#include "core/engines/pillar/tuning.h"
#include "core/engines/seed/lookup.h"
#include "core/input/chunks.h"

/* A valley up to this wide is judged within one chunk. The documented row order depends on it. */
#define NARROW_VALLEY ((size_t)256)

/* What tests set, to meet every border and filter on small inputs. 0 leaves it to the planner. */
typedef struct tuning {
    size_t chunk_letters; /* raised if the margins need more */
    size_t job_bytes;     /* a job whose results outgrow this is split */
    size_t best_bytes;    /* best hits beyond this go to a file */
    seed_shape seed_shape;
    int64_t table_price; /* see TABLE_PRICE */
    periodic_tuning periodic;
    bool always_digests; /* strings, and with the shortest windows */
} tuning;

/* What the caller wants back. */
typedef enum answer {
    ANSWER_ROWS,
    ANSWER_COUNTS,
    ANSWER_COSTS,
    ANSWER_TEXTS
} answer;

typedef struct plan {
    const dulse_patterns *patterns;
    dulse_isa isa;
    const kernels *kernels;
    dulse_report report;
    dulse_strands strands;
    dulse_engine engine;
    uint64_t modes;
    answer answer;
    bool may_hand_over;     /* from the seed engine to one with a worst-case bound */
    size_t allowed_threads; /* 0 until it is needed */
    tuning limits;
    lookout lookout;
    bool is_timed;

    /* Threads share these, which may be the caller's own arrays, through the functions below. */
    uint32_t *lowest_costs; /* per pattern so far, for DULSE_REPORT_BEST and ANSWER_COSTS */
    uint8_t *texts_hit;

    /* For the part of the texts in hand. */
    grouping *grouping;
    lookups lookups;
    size_t threads;
    chunk_shape shape;
    size_t job_starts; /* the most that one job should have */
} plan;

/* The options are valid, and their isa and strands are not left to default. The plan must be freed
 * even if this fails. */
dulse_status dulse_plan_start(plan *p, const dulse_patterns *patterns, const dulse_options *options,
                              tuning limits);

/* Chooses and prepares the engines for one part of the texts. */
dulse_status dulse_plan_part(plan *p, const text_part *part);

/* How many threads this much work can use. */
size_t dulse_threads_for(plan *p, double nanoseconds);

void dulse_plan_forget_part(plan *p);
void dulse_plan_free(plan *p);

/* For the stats. A small search that has none is spared the clock. */
static inline uint64_t plan_clock(const plan *p)
{
    return p->is_timed ? nanoseconds_now() : 0;
}

/* No hit of the pattern above this cost will be reported. */
static inline size_t highest_useful_cost(const plan *p, size_t pattern)
{
    if (!p->lowest_costs) return SIZE_MAX;
    return __atomic_load_n(&p->lowest_costs[pattern], __ATOMIC_RELAXED);
}

/* Returns the pattern's lowest cost now. */
static inline uint32_t lower_cost(const plan *p, size_t pattern, uint32_t cost)
{
    uint32_t *const shared = &p->lowest_costs[pattern];
    uint32_t known = __atomic_load_n(shared, __ATOMIC_RELAXED);
    if (p->threads == 1) return *shared = cost < known ? cost : known;
    while (cost < known)
        if (__atomic_compare_exchange_n(shared, &known, cost, true, __ATOMIC_RELAXED,
                                        __ATOMIC_RELAXED))
            return cost;
    return known;
}

/* Whether the text needs no more searching. */
static inline bool is_settled(const plan *p, uint64_t text)
{
    return p->texts_hit && __atomic_load_n(&p->texts_hit[text], __ATOMIC_RELAXED);
}

static inline void settle_text(const plan *p, uint64_t text)
{
    __atomic_store_n(&p->texts_hit[text], 1, __ATOMIC_RELAXED);
}

/* Whether pairs go to their own kernel. */
static inline bool has_pair_kernel(const plan *p)
{
    return p->modes & DULSE_PAIRS && p->engine <= DULSE_ENGINE_SCAN;
}

/* Whether being a hit depends on a start's neighbours. */
static inline bool has_valleys(const plan *p)
{
    return p->report != DULSE_REPORT_ALL && p->report != DULSE_REPORT_RANGES &&
           !(p->modes & (DULSE_GLOBAL | DULSE_MISMATCHES));
}

/* A needle as engines should search for it. */
static inline needle wanted_needle(const plan *p, size_t id)
{
    needle n = needle_at(p->patterns, id);
    n.k = min_size(n.k, highest_useful_cost(p, id / 2));
    return n;
}

/* The same for a global alignment, whose k may exceed its length. */
static inline needle global_needle(const plan *p, size_t id)
{
    needle n = needle_at(p->patterns, id);
    n.k = min_size(entry_of(p->patterns, id)->k, highest_useful_cost(p, id / 2));
    return n;
}

#endif
