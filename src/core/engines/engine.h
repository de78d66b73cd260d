/* What an engine is. Each answers one question: which of these starts cost at most k? It tells
 * dulse_report_starts, or hands its candidates to the verifier. Strands, constraints, chunks,
 * threads, valleys, CIGARs and order are not its concern. plan/engines.c has the table. */
#ifndef DULSE_CORE_ENGINES_ENGINE_H
#define DULSE_CORE_ENGINES_ENGINE_H

#include "core/engines/costs.h"
#include "core/engines/verifier.h"

/* What the planner knows of a search. */
typedef struct workload {
    const query *query;
    const dulse_index *index; /* of the texts, if it serves the alphabet */
    double letters;           /* over which preparation is spread */
    double window_letters;    /* that a task will have */
    text_model model;
    size_t threads;
    /* How to divide a needle for the index; into no seeds if it is better scanned. */
    partition (*partition_for_index)(const struct workload *w, uint32_t id);
} workload;

/* Needles that one task searches together. */
typedef struct group {
    const struct engine *engine;
    uint32_t *needles; /* none are listed for pairs */
    size_t count;
    size_t reach; /* the most letters that an occurrence can span */
    double cost;  /* expected nanoseconds per letter */
    void *prepared;

    /* For the seed engine, without an index: */
    seed_shape shape;
    double qgram_cost, scan_cost; /* per letter: if nothing is found; and of a scan in its place */
    _Atomic int resting;          /* after an overflow, how many more tasks it should decline */
    /* And with one: */
    index_hits hits;
    uint64_t lookups, candidates, recut; /* the last counts needles that were cut by counts */
} group;

/* One call of an engine: its own group's needles, or those that another has declined. */
typedef struct assignment {
    const struct engine *engine;
    const task *task;
    group *group;
    const uint32_t *needles;
    size_t count;
    text_model model;
    _Atomic uint64_t *probes; /* per needle: what the scan engine has learnt */
    verifier *verifier;
    buffer *declined; /* of uint32_t */
} assignment;

enum {
    /* Its needles share the work on a letter, so the planner groups them by their seeds' length. */
    SHARES_WORK = 1,
    /* It is the matcher in pillar/, which needs only the PILLAR operations and so runs on grammars.
     */
    RUNS_ON_PILLAR = 2
};

typedef struct engine {
    dulse_engine id;
    dulse_engine_info info;
    unsigned abilities;

    /* Nanoseconds per letter for one needle. The seed engine has none apart from a group's. */
    double (*cost)(const workload *w, uint32_t id);

    /* Optional: fills in `prepared`, once for many tasks, and frees it even if that failed. An
     * engine that uses the index may decline needles, by moving them to the end and lowering the
     * count. */
    dulse_status (*prepare)(group *g, const workload *w);
    void (*release)(void *prepared);

    /* Each thread has a workspace of this size, zeroed at first, from task to task. */
    size_t workspace_size;

    /* Reports each needle's starts, or else none of them and declines it. */
    dulse_status (*search)(void *workspace, const assignment *a);

    /* Optional: adds the work done to the stats, and frees the workspace's memory. */
    void (*finish)(void *workspace, dulse_stats *stats);
} engine;

/* The scan and seed engines each have a second form, for pairs and for an index. */
extern const engine dulse_scan_engine, dulse_pair_engine, dulse_seed_engine, dulse_index_engine,
    dulse_lv_engine, dulse_pillar_engine, dulse_seaweed_engine;

/* The plan says which engine is next. */
static inline dulse_status decline(const assignment *a, const uint32_t *needles, size_t count)
{
    return buffer_append(a->declined, needles, count * sizeof *needles) ? DULSE_OK
                                                                        : DULSE_ERROR_MEMORY;
}

/* An engine that was forced runs its own algorithm, however slow that turns out. */
static inline bool has_budget(const query *q)
{
    return q->engine == DULSE_ENGINE_AUTO;
}

/* A q-gram search that overflows has cost its share and a scan. If the share is large, the group's
 * next few tasks are spared the attempt, which keeps the whole under 1.5 scans. */
static inline int rest_after_overflow(const group *g)
{
    return g->cost > costs.cheap_search_share * g->scan_cost ? 5 : 0;
}

#endif
