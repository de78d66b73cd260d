/* Work and time against k on the periodic case's worst input: pattern and text each have k / 2
 * edits in every m letters, so that no start is ruled out and every pair of edits must be looked
 * at. It prints one line of tab-separated values for each method and k, which harness/growth.py
 * plots.
 *
 *     crossover ISA PERIOD M HIGHEST_K */
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <time.h>

#include "core/search.h"
#include "in_memory.h"
#include "periodic_strings.h"
#include "shim.h"

#define LOWEST_K ((size_t)8)
#define ROUNDS 3

/* Beyond this, lv is timed on fewer starts and scaled up, since its time is linear in them. */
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

static double now(void)
{
    struct timespec t;
    clock_gettime(CLOCK_MONOTONIC, &t);
    return (double)t.tv_sec + (double)t.tv_nsec * 1e-9;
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
    const tuning limits = {.job_bytes = SIZE_MAX, .periodic = c->tuning}; /* no job is done twice */
    const double before = now();
    require(
        dulse_search_tuned(patterns, texts, &options, limits, take_fingerprint, &o.fingerprint));
    o.seconds = now() - before;
    dulse_patterns_free(patterns);
    dulse_texts_free(texts);
    return o;
}

static void race(problem whole)
{
    const double share = fmin(MOST_LV_CELLS / ((double)(whole.n - whole.m) * (double)whole.k), 1);
    problem part = whole;
    part.n = whole.m + (size_t)(share * (double)(whole.n - whole.m));
    outcome best[CONTENDERS];
    for (size_t turn = 0; turn < ROUNDS * CONTENDERS; turn++) {
        const size_t i = turn % CONTENDERS;
        const bool is_lv = contenders[i].engine == DULSE_ENGINE_LV;
        if (turn >= CONTENDERS && best[i].seconds > 1.5) continue;
        const outcome o = search(is_lv ? part : whole, &contenders[i]);
        if (turn < CONTENDERS || o.seconds < best[i].seconds) best[i] = o;
        const uint64_t wanted =
            is_lv ? search(part, &contenders[1]).fingerprint : best[0].fingerprint;
        if (o.fingerprint != wanted) bench_fail("the methods disagree");
        if (best[0].fingerprint == 0) bench_fail("the pattern does not occur");
    }
    for (size_t i = 0; i < CONTENDERS; i++) {
        const dulse_stats *const s = &best[i].stats;
        const double scale = contenders[i].engine == DULSE_ENGINE_LV ? 1 / share : 1;
        printf("%s\t%zu\t%.5f\t%.0f\t%" PRIu64 "\t%" PRIu64 "\t%" PRIu64 "\t%" PRIu64 "\n",
               contenders[i].name, whole.k, best[i].seconds * scale, (double)s->lcp_calls * scale,
               s->seaweed_products, s->seaweed_pushes, s->puzzle_queries, s->seaweed_strands);
    }
    (void)fflush(stdout);
}

int main(int argc, char **argv)
{
    if (argc != 5) bench_fail("the arguments are ISA PERIOD M HIGHEST_K");
    const size_t period = strtoull(argv[2], NULL, 10), m = strtoull(argv[3], NULL, 10),
                 n = m + m / 2;
    puts("method\tk\tseconds\tlcp_calls\tproducts\tpushes\tqueries\tstrands");
    for (size_t k = LOWEST_K; k <= strtoull(argv[4], NULL, 10); k *= 2) {
        char *const pattern = new_repeat((repeat){period, m, k / 2 - 1, .seed = 1});
        char *const text = new_repeat((repeat){period, n, k / 4 * 3, .seed = 2});
        race((problem){isa_named(argv[1]), pattern, text, m, n, k});
        free(pattern);
        free(text);
    }
    return 0;
}
