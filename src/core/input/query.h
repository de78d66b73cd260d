/* The compiled query: what one search is asked, in the form that all later stages read.
 *
 * The caller's options become needs. Code that implements a need asks for it with `needs`. Code
 * that skips a stage lists the needs that it can serve, with `needs_only`, and so steps aside for
 * any need that is added later. */
#ifndef DULSE_CORE_INPUT_QUERY_H
#define DULSE_CORE_INPUT_QUERY_H

#include "base/clock.h"
#include "core/input/chunks.h"
#include "core/input/patterns.h"
#include "core/input/tuning.h"

enum {
    /* The answer. With none of these, hits are listed but not aligned. */
    NEEDS_ROWS = 1 << 0,
    NEEDS_COUNTS = 1 << 1,
    NEEDS_COSTS = 1 << 2, /* the lowest of each pattern */
    NEEDS_TEXTS = 1 << 3, /* those that have a hit */
    /* Which starts it has. With none of these, every start within k is a hit. */
    NEEDS_VALLEYS = 1 << 4,
    NEEDS_RANGES = 1 << 5,
    NEEDS_BEST = 1 << 6,
    NEEDS_BEST_PER_TEXT = 1 << 7,
    NEEDS_SOME_STARTS = 1 << 8, /* see dulse_texts_add_range */
    NEEDS_LOCI = 1 << 12,       /* of the valleys, those that are no worse row of another's site */
    NEEDS_FEWEST_GAPS = 1 << 13,
    /* Constraints, which allow fewer alignments than an engine considers. */
    NEEDS_PAIRS = 1 << 9,
    NEEDS_GLOBAL = 1 << 10,
    NEEDS_MISMATCHES = 1 << 11
};

/* Statuses that never leave the library, and that no callback may return. */
#define SLICE_TOO_DENSE ((dulse_status)1000)   /* it is split, and done again */
#define MARGINS_TOO_SHORT ((dulse_status)1001) /* the task is done again with full ones */
#define SHORTCUT_DECLINED                                                                          \
    ((dulse_status)1002) /* nothing was delivered; the general way follows                         \
                          */

/* A valley up to this wide is settled within one chunk. The documented row order depends on it. */
#define NARROW_VALLEY ((size_t)256)

typedef struct query {
    const dulse_patterns *patterns;
    unsigned needs;
    dulse_strands strands;
    dulse_engine engine;
    dulse_isa isa;
    const kernels *kernels;
    const tuning *tuning;
    cancel_token cancel;
    size_t allowed_threads; /* 0 until it is needed */
    size_t threads;         /* for the part of the texts in hand */
    bool is_timed;
    dulse_explainer explain;
    void *explain_context;
    dulse_failure *failure;
    struct progress_meter *meter; /* if the caller wants progress */

    /* Threads share the last two, which may be the caller's, through the functions below. */
    uint64_t *counts;
    uint32_t *lowest_costs; /* per pattern so far, under NEEDS_BEST and NEEDS_COSTS */
    uint8_t *texts_hit;
    bool any_cost_will_do; /* under NEEDS_COSTS: the caller asks only which patterns have one */
} query;

/* Checks the options, and allocates nothing. */
dulse_status dulse_compile_query(query *q, const dulse_patterns *patterns, const dulse_texts *texts,
                                 const dulse_options *options, dulse_failure *failure);

/* Passes a line to the caller, if the plan was asked for. Not for the search's other threads. */
__attribute__((format(printf, 2, 3))) void dulse_explain(const query *q, const char *format, ...);

/* Whether it needs any of these. */
static inline bool needs(const query *q, unsigned some)
{
    return q->needs & some;
}

static inline bool needs_only(const query *q, unsigned served)
{
    return !(q->needs & ~served);
}

/* Whether the starts and costs that an engine finds are final. */
static inline bool is_unconstrained(const query *q)
{
    return needs_only(q, NEEDS_ROWS | NEEDS_COUNTS | NEEDS_COSTS | NEEDS_TEXTS | NEEDS_VALLEYS |
                             NEEDS_RANGES | NEEDS_BEST | NEEDS_BEST_PER_TEXT | NEEDS_SOME_STARTS |
                             NEEDS_LOCI | NEEDS_FEWEST_GAPS);
}

/* The starts on either side of one that decide whether it is a hit. */
static inline size_t margin_of(const query *q)
{
    return needs(q, NEEDS_VALLEYS) ? NARROW_VALLEY : 0;
}

static inline bool has_strand(const query *q, size_t needle_id)
{
    return q->strands & (needle_id % 2 ? DULSE_STRANDS_REVERSE : DULSE_STRANDS_FORWARD);
}

static inline dulse_status fail_for_pattern(const query *q, dulse_status status, dulse_cause cause,
                                            size_t pattern)
{
    q->failure->cause = cause;
    q->failure->pattern = pattern;
    return status;
}

/* For a number of texts that is not the number of patterns. */
dulse_status dulse_fail_for_pairs(const query *q, uint64_t texts);

/* Each part has the share of the work that it has of the letters. */
typedef struct progress_meter {
    dulse_progress tell;
    void *context;
    pthread_mutex_t mutex;
    double from, span; /* of the stage in hand */
    double done;       /* of that stage, as a share */
} progress_meter;

/* Any thread may add a share of the stage in hand. */
dulse_status dulse_add_progress(const query *q, double share);

/* The rest of the part becomes a new stage. */
static inline void begin_stage(const query *q)
{
    if (!q->meter) return;
    q->meter->from += q->meter->span * q->meter->done;
    q->meter->span *= 1 - q->meter->done;
    q->meter->done = 0;
}

/* For the stats. A small search that has none is spared the clock. */
static inline uint64_t query_clock(const query *q)
{
    return q->is_timed ? nanoseconds_now() : 0;
}

/* ---- What the threads have found so far ---- */

/* No hit of the pattern above this cost will be reported. */
static inline size_t highest_useful_cost(const query *q, size_t pattern)
{
    if (!q->lowest_costs) return SIZE_MAX;
    return __atomic_load_n(&q->lowest_costs[pattern], __ATOMIC_RELAXED);
}

/* Returns the pattern's lowest cost now. */
static inline uint32_t lower_cost(const query *q, size_t pattern, uint32_t cost)
{
    uint32_t *const shared = &q->lowest_costs[pattern];
    uint32_t known = __atomic_load_n(shared, __ATOMIC_RELAXED);
    if (q->threads == 1) return *shared = cost < known ? cost : known;
    while (cost < known)
        if (__atomic_compare_exchange_n(shared, &known, cost, true, __ATOMIC_RELAXED,
                                        __ATOMIC_RELAXED))
            return cost;
    return known;
}

/* Whether the text needs no more searching. */
static inline bool is_settled(const query *q, uint64_t text)
{
    return q->texts_hit && __atomic_load_n(&q->texts_hit[text], __ATOMIC_RELAXED);
}

static inline void settle_text(const query *q, uint64_t text)
{
    __atomic_store_n(&q->texts_hit[text], 1, __ATOMIC_RELAXED);
}

/* ---- What engines ask ---- */

/* A needle as engines should search for it. */
static inline needle wanted_needle(const query *q, size_t id)
{
    needle n = needle_at(q->patterns, id);
    n.k = min_size(n.k, highest_useful_cost(q, id / 2));
    return n;
}

/* The same under the constraints: the k of a global alignment may exceed its length. */
static inline needle constrained_needle(const query *q, size_t id)
{
    needle n = needle_at(q->patterns, id);
    if (needs(q, NEEDS_GLOBAL)) n.k = entry_of(q->patterns, id)->k;
    n.k = min_size(n.k, highest_useful_cost(q, id / 2));
    return n;
}

/* A segment's starts from its `begin` up to before this position are those at which the needle can
 * have a hit that is still wanted. */
static inline size_t end_of_allowed_starts(const query *q, size_t id, needle n, const segment *s)
{
    size_t count = count_starts(n.length, n.k, s->end - s->begin);
    if (needs(q, NEEDS_GLOBAL)) count = min_size(count, s->offset == 0);
    if ((needs(q, NEEDS_PAIRS) && s->text != id / 2) || is_settled(q, s->text)) count = 0;
    return s->begin + count;
}

#endif
