/* Times `auto` against each forced engine, with every hit aligned and collected.
 *
 * The mode (see in_memory.h) is an ISA and any of the words that options_named takes. In place of
 * one time it prints a line of JSON, and then the hits of the first patterns only.
 *
 * The engines take turns, and each keeps its best time, so that a busy host favours none. Their
 * rows must be equal. */
#include "base/clock.h"
#include "harness/in_memory.h"
#include "harness/shim.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* An engine is stopped once it has taken this many times as long as `auto`. */
#define HOPELESS 1.5
#define GRACE_SECONDS 0.002
#define TURN_SECONDS 0.001
#define FEWEST_ROUNDS 3
#define LONG_SECONDS 1.0 /* a longer search is timed once, and gives the others no grace */
#define PRINTED_PATTERNS 128

typedef struct entrant {
    const char *name;
    dulse_engine engine;
    bool keeps_patterns; /* what is prepared for them stays from one search to the next */
    bool given_up;
    double seconds;
} entrant;

typedef struct race {
    const search_job *job;
    dulse_texts *texts;
    dulse_patterns *kept_patterns;
    dulse_rows *rows; /* of the first search */
    dulse_stats stats;
} race;

static dulse_status until(void *deadline)
{
    return seconds_now() < *(const double *)deadline ? DULSE_OK : DULSE_STOPPED;
}

static uint64_t starts_in(const dulse_rows *rows)
{
    uint64_t sum = 0;
    for (const dulse_range *r = rows->ranges; r < rows->ranges + rows->range_count; r++)
        sum += r->count * r->first + r->count * (r->count - 1) / 2 * r->step;
    return sum;
}

/* Engines may divide the same starts among ranges differently. */
static bool same_rows(const dulse_rows *a, const dulse_rows *b)
{
    bool same = a->hit_count == b->hit_count && starts_in(a) == starts_in(b);
    for (size_t i = 0; same && i < a->hit_count; i++)
        same = memcmp(&a->hits[i], &b->hits[i], offsetof(dulse_hit, text_name)) == 0;
    return same;
}

/* Returns NULL if the engine was stopped, or cannot serve these letters. */
static dulse_rows *search(const race *r, const entrant *e, const dulse_options *options)
{
    dulse_patterns *const fresh = e->keeps_patterns ? NULL : patterns_of(r->job);
    dulse_rows *const rows = dulse_rows_new();
    const dulse_status status =
        dulse_search(fresh ? fresh : r->kept_patterns, r->texts, options, dulse_collect, rows);
    dulse_patterns_free(fresh);
    if (status == DULSE_OK) return rows;
    if (status != DULSE_STOPPED && status != DULSE_ERROR_ENGINE) require(status);
    dulse_rows_free(rows);
    return NULL;
}

/* Warms the caches, and checks the rows. Returns the seconds taken. */
static double qualify(race *r, entrant *e, double allowed_seconds)
{
    const double start = seconds_now();
    double deadline = start + allowed_seconds;
    dulse_options options = options_named(r->job);
    options.engine = e->engine;
    options.watch = r->rows ? until : NULL;
    options.watch_context = &deadline;
    options.stats = r->rows ? NULL : &r->stats;
    dulse_rows *const rows = search(r, e, &options);
    const double seconds = seconds_now() - start;
    e->given_up = !rows;
    e->seconds = seconds;
    if (!r->rows) {
        r->rows = rows;
    } else if (rows) {
        if (!same_rows(r->rows, rows)) bench_fail("the engines disagree");
        dulse_rows_free(rows);
    }
    return seconds;
}

static void take_turn(const race *r, entrant *e)
{
    dulse_options options = options_named(r->job);
    options.engine = e->engine;
    const double start = seconds_now();
    size_t searches = 0;
    double seconds;
    do {
        dulse_rows_free(search(r, e, &options));
        searches++;
        seconds = seconds_now() - start;
    } while (seconds < TURN_SECONDS);
    e->seconds = fmin(e->seconds, seconds / (double)searches);
}

static void print_results(const race *r, const entrant *entrants, size_t count)
{
    dulse_engine chosen = DULSE_ENGINE_SCAN;
    for (dulse_engine e = chosen; e <= DULSE_ENGINE_SEAWEED; e++)
        if (r->stats.patterns_by_engine[e] > r->stats.patterns_by_engine[chosen]) chosen = e;
    printf("{\"chosen\": \"%s\", \"rows\": %zu", engine_name(chosen), (size_t)r->stats.rows);
    for (const entrant *e = entrants; e < entrants + count; e++)
        if (!e->given_up) printf(", \"%s\": %.9f", e->name, e->seconds);
    puts("}");
    for (const dulse_hit *hit = r->rows->hits; hit < r->rows->hits + r->rows->hit_count; hit++)
        if (hit->pattern < PRINTED_PATTERNS)
            print_hit(hit->pattern, hit->text, hit->strand, hit->start, hit->end, hit->cost);
}

int main(int argc, char **argv)
{
    search_job job = search_job_load(argc, argv);
    race r = {&job, texts_of(&job), patterns_of(&job), NULL, DULSE_STATS_INIT};
    entrant entrants[] = {{.name = "auto"},
                          {.name = "prepared", .keeps_patterns = true},
                          {.name = "scan", .engine = DULSE_ENGINE_SCAN},
                          {.name = "seed", .engine = DULSE_ENGINE_SEED},
                          {.name = "lv", .engine = DULSE_ENGINE_LV},
                          {.name = "pillar", .engine = DULSE_ENGINE_PILLAR},
                          {.name = "seaweed", .engine = DULSE_ENGINE_SEAWEED}};
    const size_t count = sizeof entrants / sizeof *entrants;

    const double seconds = qualify(&r, entrants, 0);
    const bool is_long = seconds > LONG_SECONDS;
    const double allowed_seconds = is_long ? seconds : HOPELESS * seconds + GRACE_SECONDS;
    entrants[1].given_up = is_long;
    for (size_t i = 1 + is_long; i < count; i++)
        qualify(&r, &entrants[i], entrants[i].engine ? allowed_seconds : INFINITY);
    const double end = seconds_now() + job.min_seconds;
    for (size_t round = 0; !is_long && (round < FEWEST_ROUNDS || seconds_now() < end); round++)
        for (size_t i = 0; i < count; i++)
            if (!entrants[i].given_up) take_turn(&r, &entrants[i]);
    print_results(&r, entrants, count);

    dulse_rows_free(r.rows);
    dulse_texts_free(r.texts);
    dulse_patterns_free(r.kept_patterns);
    search_job_free(&job);
    return EXIT_SUCCESS;
}
