/* Which needles are searched together, by which engine, and what was prepared for them. */
#ifndef DULSE_CORE_PLAN_GROUPING_H
#define DULSE_CORE_PLAN_GROUPING_H

#include "core/engines/engine.h"

#define MOST_ENGINES (sizeof((dulse_stats){0}.patterns_by_engine) / sizeof(uint64_t))

/* ---- engines.c ---- */

/* NULL for DULSE_ENGINE_AUTO and for an unknown one. */
const engine *dulse_engine_of(dulse_engine id);

/* Who gets the needles that an engine declines. */
const engine *dulse_engine_after(const engine *e);

/* The engine that the query forces, if it runs on the PILLAR operations; else `pillar` itself. */
const engine *dulse_engine_on_pillar(const query *q);

/* ---- text_model.c ---- */

/* The text is not known yet, so the patterns stand in for it. */
text_model dulse_guess_text_model(const dulse_patterns *patterns);

/* The workload's model, corrected by the counts in its index, or else in a sample of the part,
 * which is in memory. With neither, it is the worst that counts could show. The time spent is a
 * small share of the nanoseconds `planned`. */
text_model dulse_measure_text_model(const workload *w, const text_part *part, double planned);

/* ---- length_classes.c: the choice between scanning and seeds, and of the seeds ---- */

/* Copies the needles to `ordered`, group by group, and appends the groups. Returns false if memory
 * runs out. */
bool dulse_group_by_length(const workload *w, const uint32_t *needles, size_t count,
                           uint32_t *ordered, buffer *groups);

/* Nanoseconds in all, to look the needles up in an index, and to read the letters instead. */
typedef struct index_costs {
    double looking_up, reading;
} index_costs;

index_costs dulse_index_costs(const workload *w);
partition dulse_partition_for_index(const workload *w, uint32_t id);

/* ---- grouping.c ---- */

/* The same as dulse_index_costs, with reading priced by the measured model. Lookups are not: they
 * avoid repeats by their counts. */
index_costs dulse_sampled_index_costs(const workload *w, const text_part *part);

typedef struct grouping {
    _Atomic size_t users;
    uint32_t *needles;
    buffer groups;            /* of group */
    _Atomic uint64_t *probes; /* see assignment */
    size_t highest_scanned_k;
    unsigned abilities; /* of any group's engine */
    double cost;        /* of all groups */
    uint64_t lookups, patterns_by_engine[MOST_ENGINES];

    /* What it was made for. */
    const kernels *kernels;
    dulse_strands strands;
    dulse_engine engine;
    double letters;
    text_model model;
} grouping;

/* Groups the needles and prepares the groups, or finds that done by an earlier search. The grouping
 * must be released even if this fails. */
dulse_status dulse_group_needles(query *q, const workload *w, grouping **made);

/* Accepts NULL. */
void dulse_grouping_release(void *released);

static inline size_t group_count(const grouping *g)
{
    return COUNT_OF(g->groups, group);
}

static inline group *group_at(const grouping *g, size_t i)
{
    return (group *)g->groups.data + i;
}

#endif
