/* The algorithm of Charalampopoulos, Kociumaka and Wellnitz, for one pattern at a time. */
#ifndef DULSE_CORE_ENGINES_PILLAR_MATCHER_H
#define DULSE_CORE_ENGINES_PILLAR_MATCHER_H

#include "core/engines/pillar/analyze.h"
#include "core/engines/pillar/periodic.h"

typedef enum approach {
    BY_VERIFY,
    BY_EXACT_MATCHES,
    BY_ANALYSIS
} approach;

/* One thread's memory. Starts zeroed. */
typedef struct matcher {
    strings strings;
    ring ring;
    checker checker;
    tally votes;
    periodic_case periodic;

    fragment pattern;
    int64_t k;
    approach approach;
    analysis analysis;
    uint64_t analyses[HAS_PERIOD + 1]; /* how often each structure was used */
} matcher;

static inline int64_t table_price_of(const tuning *t)
{
    return t->table_price ? t->table_price : TABLE_PRICE;
}

/* Comes first. The instruction set is resolved and available. */
void dulse_matcher_equip(matcher *m, dulse_isa isa, const tuning *t, cancel_token cancel);

/* Studies a pattern of the matcher's strings, for one of the engines on the PILLAR operations. */
dulse_status dulse_matcher_prepare(matcher *m, dulse_engine engine, fragment pattern, int64_t k);

/* Answers a question about that pattern. */
dulse_status dulse_match(matcher *m, fragment text, int64_t from, int64_t to, start_sink sink);

/* BreakMatches and RepetitiveMatches, once the analysis has found breaks or regions. The starts are
 * feasible. */
dulse_status dulse_voted_matches(matcher *m, question q);

/* Adds the work done to the stats, and frees the memory. */
void dulse_matcher_finish(matcher *m, dulse_stats *stats);

#endif
