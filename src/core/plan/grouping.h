/* Which needles are searched together, by which engine, and what was prepared for them. */
#ifndef DULSE_CORE_PLAN_GROUPING_H
#define DULSE_CORE_PLAN_GROUPING_H

#include <stdatomic.h>

#include "core/engines/seed/table.h"
#include "core/plan/text_model.h"

typedef enum method {
    METHOD_SCAN,
    METHOD_PAIRS,  /* the scan engine, with a pattern for each text */
    METHOD_PASS,   /* the seed engine, by a pass over the text */
    METHOD_LOOKUP, /* the seed engine, by an index */
    METHOD_PILLAR  /* any engine on the PILLAR operations */
} method;

#define LAST_ENGINE DULSE_ENGINE_SEAWEED

static inline bool runs_on_pillar(dulse_engine engine)
{
    return engine >= DULSE_ENGINE_LV;
}

/* The engine of METHOD_PILLAR. */
static inline dulse_engine pillar_engine_for(dulse_engine asked)
{
    return runs_on_pillar(asked) ? asked : DULSE_ENGINE_PILLAR;
}

/* One task searches one group. */
typedef struct group {
    method method;
    const uint32_t *needles; /* not listed for pairs and lookups */
    size_t count;
    size_t reach;        /* the most letters that an occurrence can span */
    double cost;         /* expected nanoseconds per letter */
    double pass_cost;    /* the part of it that does not depend on what is found */
    double scan_cost;    /* what METHOD_SCAN would cost */
    seed_table table;    /* for METHOD_PASS */
    _Atomic int to_scan; /* after a flood, how many more tasks should not try the pass */
} group;

typedef struct grouping {
    _Atomic size_t users;
    uint32_t *needles;
    buffer groups; /* of group; never empty */
    size_t highest_scanned_k;
    bool has_pillar_groups;
    double cost; /* of all groups */
    uint64_t patterns_by_engine[LAST_ENGINE + 1];
    _Atomic uint64_t *probes; /* per needle: what the scan engine has learnt */

    /* What it was made for. */
    const kernels *kernels;
    dulse_strands strands;
    dulse_engine engine;
    double letters, symbols;
} grouping;

/* What the planner knows of a search. */
typedef struct workload {
    const dulse_patterns *patterns;
    const kernels *kernels;
    dulse_strands strands;
    dulse_engine engine;
    double letters;        /* over which preparation is spread */
    double window_letters; /* that a task will have */
    variety variety;
    size_t threads;
    seed_shape forced_shape; /* by a test: for each needle that has room for it */
} workload;

static inline bool has_strand(dulse_strands strands, size_t needle_id)
{
    return strands & (needle_id % 2 ? DULSE_STRANDS_REVERSE : DULSE_STRANDS_FORWARD);
}

/* Lists, as uint32_t, the needles of the workload's strands, but for the unexpanded. */
bool dulse_list_needles(const workload *w, buffer *needles);

/* Groups the needles, and builds their tables. Other needles, if any, are in `extra`.
 * Returns NULL if memory runs out. */
grouping *dulse_grouping_new(const workload *w, const uint32_t *needles, size_t count, group extra);

/* The same for all needles, but kept with the patterns, and shared with later searches until the
 * texts have grown enough to pay for another. */
grouping *dulse_grouping_shared(const workload *w);

/* Accepts NULL. */
void dulse_grouping_release(grouping *g);

static inline size_t group_count(const grouping *g)
{
    return COUNT_OF(g->groups, group);
}

static inline group *group_at(const grouping *g, size_t i)
{
    return (group *)g->groups.data + i;
}

#endif
