/* Work and time against k on the periodic case's worst input: pattern and text each have k / 2
 * edits in every m letters, so that no start is ruled out and every pair of edits must be looked
 * at. It prints one line of tab-separated values for each method and k, which harness/growth.py
 * plots.
 *
 *     crossover ISA PERIOD M HIGHEST_K [METHOD] */
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/clock.h"
#include "core/search.h"
#include "harness/in_memory.h"
#include "harness/shim.h"
#include "periodic_strings.h"

#define LOWEST_K ((size_t)8)
#define ROUNDS 3

/* Beyond this, lv is timed on fewer starts, and what they add to its time is scaled up. */
#define MOST_LV_CELLS 3e8

typedef struct contender {
    const char *name;
    dulse_engine engine;
    periodic_tuning tuning;
} contender;

static const contender contenders[] = {
    {"fourth_power", DULSE_ENGINE_PILLAR, {.never_puzzles = true}},
    {"seaweed", DULSE_ENGINE_SEAWEED, {0}},
    {"pillar", DULSE_ENGINE_PILLAR, {0}},
    {"lv", DULSE_ENGINE_LV, {0}},
};

#define CONTENDERS (sizeof contenders / sizeof *contenders)

typedef struct problem {
    dulse_isa isa;
    const char *pattern, *text;
    size_t m, n, k;
} problem;

typedef struct outcome {
    dulse_stats stats;
    uint64_t fingerprint; /* of the ranges */
    double seconds;
} outcome;

static dulse_status take_fingerprint(void *fingerprint, const dulse_rows *rows)
{
    uint64_t *const f = fingerprint;
    for (const dulse_range *r = rows->ranges; r < rows->ranges + rows->range_count; r++)
        *f = ((*f * 1000003 + r->first) * 1000003 + r->step) * 1000003 + r->count;
    return DULSE_OK;
}

static outcome search(problem p, const contender *c)
{
    outcome o = {.stats = DULSE_STATS_INIT};
    const dulse_options options = {
        sizeof options, DULSE_REPORT_RANGES, DULSE_STRANDS_FORWARD, c->engine,
        p.isa,          .threads = 1,        .stats = &o.stats};
    dulse_patterns *const patterns = dulse_patterns_new(DULSE_ALPHABET_DNA);
    dulse_texts *const texts = dulse_texts_new();
    require(dulse_patterns_add(patterns, p.pattern, p.m, p.k));
    require(dulse_texts_add(texts, p.text, p.n, NULL));
    const tuning limits = {.slice_bytes = SIZE_MAX,
                           .periodic = c->tuning}; /* no job is done twice */
    const double before = seconds_now();
    require(
        dulse_search_tuned(patterns, texts, &options, limits, take_fingerprint, &o.fingerprint));
    o.seconds = seconds_now() - before;
    dulse_patterns_free(patterns);
    dulse_texts_free(texts);
    return o;
}

static void keep_quicker(outcome *best, outcome o)
{
    if (best->seconds == 0 || o.seconds < best->seconds) *best = o;
}

/* Reading the strings costs as much with no spare starts, so that part is not scaled. */
static outcome extrapolate(problem whole, const contender *lv)
{
    const double share = fmin(MOST_LV_CELLS / ((double)(whole.n - whole.m) * (double)whole.k), 1);
    problem part = whole, bare = whole;
    part.n = whole.m + (size_t)(share * (double)(whole.n - whole.m));
    bare.n = whole.m;
    outcome some = {0}, none = {0};
    for (size_t round = 0; round < ROUNDS; round++) {
        keep_quicker(&some, search(part, lv));
        keep_quicker(&none, search(bare, lv));
    }
    if (some.fingerprint != search(part, &contenders[1]).fingerprint)
        bench_fail("the methods disagree");
    const double calls = (double)some.stats.lcp_calls - (double)none.stats.lcp_calls;
    some.stats.lcp_calls = (uint64_t)((double)none.stats.lcp_calls + calls / share);
    some.seconds = none.seconds + (some.seconds - none.seconds) / share;
    return some;
}

/* Of one method, or of all if that is NULL. */
static void race(problem p, const char *only)
{
    outcome best[CONTENDERS] = {0};
    uint64_t wanted = 0;
    for (size_t turn = 0; turn < ROUNDS * CONTENDERS; turn++) {
        const size_t i = turn % CONTENDERS;
        if ((only && strcmp(only, contenders[i].name) != 0) || best[i].seconds > 1.5) continue;
        if (contenders[i].engine == DULSE_ENGINE_LV) {
            if (turn < CONTENDERS) best[i] = extrapolate(p, &contenders[i]);
            continue;
        }
        const outcome o = search(p, &contenders[i]);
        if (o.fingerprint == 0) bench_fail("the pattern does not occur");
        if (wanted && o.fingerprint != wanted) bench_fail("the methods disagree");
        wanted = o.fingerprint;
        keep_quicker(&best[i], o);
    }
    for (size_t i = 0; i < CONTENDERS; i++) {
        const dulse_stats *const s = &best[i].stats;
        if (best[i].seconds == 0) continue;
        printf("%s\t%zu\t%.5f\t%" PRIu64 "\t%" PRIu64 "\t%" PRIu64 "\t%" PRIu64 "\t%" PRIu64 "\n",
               contenders[i].name, p.k, best[i].seconds, s->lcp_calls, s->seaweed_products,
               s->seaweed_pushes, s->puzzle_queries, s->seaweed_strands);
    }
    (void)fflush(stdout);
}

static bool is_method(const char *name)
{
    for (size_t i = 0; i < CONTENDERS; i++)
        if (strcmp(name, contenders[i].name) == 0) return true;
    return false;
}

int main(int argc, char **argv)
{
    if (argc != 5 && argc != 6) bench_fail("the arguments are ISA PERIOD M HIGHEST_K [METHOD]");
    if (argv[5] && !is_method(argv[5]))
        bench_fail("the methods are fourth_power, seaweed, pillar and lv");
    const size_t period = strtoull(argv[2], NULL, 10), m = strtoull(argv[3], NULL, 10),
                 n = m + m / 2;
    puts("method\tk\tseconds\tlcp_calls\tproducts\tpushes\tqueries\tstrands");
    for (size_t k = LOWEST_K; k <= strtoull(argv[4], NULL, 10); k *= 2) {
        char *const pattern = new_repeat((repeat){period, m, k / 2 - 1, .seed = 1});
        char *const text = new_repeat((repeat){period, n, k / 4 * 3, .seed = 2});
        race((problem){isa_named(argv[1]), pattern, text, m, n, k}, argv[5]);
        free(pattern);
        free(text);
    }
    return 0;
}
