/* The engines for repeats on long periodic strings: pillar against lv, and how pillar's work grows
 * with the length. Each search asks for the ranges of the forward strand, on one thread, and its
 * time includes preparing the pattern.
 *
 *     periodic [ISA [race|lengths]] */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "harness/in_memory.h"
#include "harness/shim.h"
#include "periodic_strings.h"

#define PERIOD 6
#define K 16
#define PATTERN_EDITS 6
#define TEXT_EDITS 12
#define RACE_LENGTH ((size_t)10000000)
#define RACE_TARGET 10.0
#define SHORTEST ((size_t)100000)
#define LONGEST ((size_t)100000000)
#define ROUNDS 5
#define MIN_SECONDS 0.1

typedef struct problem {
    char *pattern, *text;
    size_t m, n, k;
    dulse_isa isa;
} problem;

static problem new_problem(size_t m, size_t n, dulse_isa isa)
{
    return (problem){
        .pattern = new_repeat((repeat){PERIOD, m, PATTERN_EDITS, .seed = 1}),
        .text = new_repeat((repeat){PERIOD, n, TEXT_EDITS, .seed = 2}),
        .m = m,
        .n = n,
        .k = K,
        .isa = isa,
    };
}

static void free_problem(const problem *p)
{
    free(p->pattern);
    free(p->text);
}

typedef struct trial {
    const problem *problem;
    dulse_engine engine;
    dulse_stats stats;
    double seconds[ROUNDS];
} trial;

/* The caller frees the rows. */
static dulse_rows *search(trial *t)
{
    const problem *const p = t->problem;
    dulse_options options = DULSE_OPTIONS_INIT;
    options.report = DULSE_REPORT_RANGES;
    options.strands = DULSE_STRANDS_FORWARD;
    options.engine = t->engine;
    options.isa = p->isa;
    options.threads = 1;
    options.stats = &t->stats;
    t->stats = (dulse_stats)DULSE_STATS_INIT;

    dulse_patterns *const patterns = dulse_patterns_new(DULSE_ALPHABET_DNA);
    dulse_texts *const texts = dulse_texts_new();
    dulse_rows *const rows = dulse_rows_new();
    if (!rows) bench_fail("out of memory");
    require(dulse_patterns_add(patterns, p->pattern, p->m, p->k));
    require(dulse_texts_add(texts, p->text, p->n, NULL));
    require(dulse_search(patterns, texts, &options, dulse_collect, rows));
    dulse_patterns_free(patterns);
    dulse_texts_free(texts);
    return rows;
}

/* Returns the number of starts, on which the two engines must agree range by range. */
static uint64_t compare_answers(const problem *p)
{
    dulse_rows *const ours = search(&(trial){.problem = p, .engine = DULSE_ENGINE_PILLAR});
    dulse_rows *const theirs = search(&(trial){.problem = p, .engine = DULSE_ENGINE_LV});
    if (ours->range_count != theirs->range_count) bench_fail("the engines disagree");
    uint64_t starts = 0;
    for (size_t i = 0; i < ours->range_count; i++) {
        const dulse_range a = ours->ranges[i], b = theirs->ranges[i];
        if (a.first != b.first || a.step != b.step || a.count != b.count)
            bench_fail("the engines disagree");
        starts += a.count;
    }
    if (starts == 0) bench_fail("the pattern does not occur");
    dulse_rows_free(ours);
    dulse_rows_free(theirs);
    return starts;
}

static void keep_searching(bench_state *state, void *context)
{
    while (bench_keep_running(state))
        dulse_rows_free(search(context));
}

/* Taking turns spreads a busy spell over all the trials. */
static void take_turns(trial *trials, size_t count)
{
    for (size_t round = 0; round < ROUNDS; round++)
        for (size_t i = 0; i < count; i++)
            trials[i].seconds[round] = bench_seconds(keep_searching, &trials[i], MIN_SECONDS);
}

static int compare_doubles(const void *left, const void *right)
{
    const double a = *(const double *)left, b = *(const double *)right;
    return (a > b) - (a < b);
}

static double median_seconds(trial t)
{
    qsort(t.seconds, ROUNDS, sizeof *t.seconds, compare_doubles);
    return t.seconds[ROUNDS / 2];
}

static void print_heading(const char *title)
{
    printf("\n%s:\n\n"
           "| Engine |         m |         n |   k |    Starts |  lcp_calls |        ms |\n"
           "|---|---|---|---|---|---|---|\n",
           title);
}

static void print_row(const trial *t, uint64_t starts)
{
    const problem *const p = t->problem;
    printf("| %-6s | %9zu | %9zu | %3zu | %9" PRIu64 " | %10" PRIu64 " | %9.3f |\n",
           engine_name(t->engine), p->m, p->n, p->k, starts, t->stats.lcp_calls,
           median_seconds(*t) * 1e3);
    (void)fflush(stdout);
}

static void race(dulse_isa isa)
{
    const problem p = new_problem(RACE_LENGTH, 2 * RACE_LENGTH, isa);
    const uint64_t starts = compare_answers(&p);
    trial trials[] = {{.problem = &p, .engine = DULSE_ENGINE_PILLAR},
                      {.problem = &p, .engine = DULSE_ENGINE_LV}};
    take_turns(trials, 2);
    print_heading("pillar against lv");
    print_row(&trials[0], starts);
    print_row(&trials[1], starts);
    const double ratio = median_seconds(trials[1]) / median_seconds(trials[0]);
    printf("\nRatio: %.1fx; %gx %s.\n", ratio, RACE_TARGET,
           ratio >= RACE_TARGET ? "met" : "MISSED");
    free_problem(&p);
}

static void sweep_lengths(dulse_isa isa)
{
    print_heading("The same edits at every length");
    for (size_t m = SHORTEST; m <= LONGEST; m *= 10) {
        const problem p = new_problem(m, m + m / 2, isa);
        const uint64_t starts = compare_answers(&p);
        trial t = {.problem = &p, .engine = DULSE_ENGINE_PILLAR};
        take_turns(&t, 1);
        print_row(&t, starts);
        free_problem(&p);
    }
}

int main(int argc, char **argv)
{
    const dulse_isa isa = isa_named(argc > 1 ? argv[1] : "auto");
    const bool races = argc < 3 || strcmp(argv[2], "race") == 0;
    const bool sweeps = argc < 3 || strcmp(argv[2], "lengths") == 0;
    if (argc > 3 || !(races || sweeps)) bench_fail("the arguments are [ISA [race|lengths]]");
    printf("Period %d, %d edits in the pattern and %d in the text, median of %d\n", PERIOD,
           PATTERN_EDITS, TEXT_EDITS, ROUNDS);
    if (races) race(isa);
    if (sweeps) sweep_lengths(isa);
    return EXIT_SUCCESS;
}
