/* The automatic engine against the forced ones, on a grid of pattern length, error rate, batch size
 * and repetitiveness, and on periodic patterns. Times include preparing the patterns, on one
 * thread.
 *
 *     planner [ISA [random|sparse|flooded|periodic]] */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "in_memory.h"
#include "periodic_strings.h"
#include "shim.h"

#define LETTERS ((size_t)1 << 22)
#define PERIODIC_LETTERS ((size_t)1 << 20) /* fewer, as scan and seed take long on repeats */
#define ENGINES (DULSE_ENGINE_PILLAR + 1)
#define UNTIMED 1e9
#define LENGTH_OF(array) (sizeof(array) / sizeof *(array))

/* An engine that is this much slower on a sample of the patterns is not run on them all. */
#define HOPELESS 6.0
#define SAMPLE ((size_t)16)
#define MOST_PATTERN_LETTERS ((size_t)400000)
#define ROUNDS 7
#define LONG_SECONDS 0.1 /* a cell that takes longer gets two rounds */

static uint64_t random_state = 1;

static size_t below(size_t limit)
{
    random_state = random_state * 6364136223846793005U + 1442695040888963407U;
    return (size_t)(random_state >> 33) % limit;
}

static void fill_randomly(char *letters, size_t length)
{
    for (size_t i = 0; i < length; i++)
        letters[i] = "ACGT"[below(4)];
}

/* Poly-A and microsatellites. */
static void fill_with_repeat(char *letters, size_t length)
{
    static const char *const units[] = {"A", "A", "CA", "AAT", "GATA", "TTAGGG"};
    const char *const unit = units[below(LENGTH_OF(units))];
    for (size_t i = 0, period = strlen(unit); i < length; i++)
        letters[i] = unit[i % period];
}

typedef struct text_kind {
    const char *name;
    size_t percent_repeats, repeat_length;
} text_kind;

static void make_text(char *text, text_kind kind)
{
    fill_randomly(text, LETTERS);
    for (size_t at = 0; at + kind.repeat_length <= LETTERS; at += kind.repeat_length)
        if (below(100) < kind.percent_repeats) fill_with_repeat(text + at, kind.repeat_length);
}

typedef struct cell {
    const char *text;
    char *patterns;
    size_t letters, count, length, k;
    size_t period; /* of the patterns, or 0 */
    dulse_options options;
    dulse_stats stats;
} cell;

/* Random patterns, each planted once with k / 2 substitutions. In a text with repeats, a third of
 * each pattern is one too, so that it floods a filter without occurring everywhere. */
static void plant_patterns(cell *c, char *text, text_kind kind)
{
    for (size_t i = 0; i < c->count; i++) {
        char *const pattern = c->patterns + i * c->length;
        fill_randomly(pattern, c->length);
        if (kind.percent_repeats) fill_with_repeat(pattern + c->length / 3, c->length / 3);
        char *const copy = memcpy(text + below(LETTERS - c->length), pattern, c->length);
        for (size_t edit = 0; edit < c->k / 2; edit++)
            fill_randomly(copy + below(c->length), 1);
    }
}

static dulse_status discard(void *context, const dulse_rows *rows)
{
    (void)context;
    bench_use(rows);
    return DULSE_OK;
}

static void search(bench_state *state, void *context)
{
    cell *const c = context;
    c->stats = (dulse_stats)DULSE_STATS_INIT;
    c->options.stats = &c->stats;
    while (bench_keep_running(state)) {
        dulse_patterns *const patterns = dulse_patterns_new(DULSE_ALPHABET_DNA);
        dulse_texts *const texts = dulse_texts_new();
        dulse_status status = dulse_texts_add(texts, c->text, c->letters, NULL);
        for (size_t i = 0; i < c->count && status == DULSE_OK; i++)
            status = dulse_patterns_add(patterns, c->patterns + i * c->length, c->length, c->k);
        if (status == DULSE_OK) status = dulse_search(patterns, texts, &c->options, discard, NULL);
        require(status);
        dulse_patterns_free(patterns);
        dulse_texts_free(texts);
    }
}

/* The least of some rounds, in which the engines take turns. An engine without a time is left out.
 */
static void race(cell c, double seconds[ENGINES], int rounds, dulse_stats *automatic)
{
    for (int round = 0; round < rounds; round++) {
        for (dulse_engine engine = DULSE_ENGINE_AUTO; engine < ENGINES; engine++) {
            if (seconds[engine] == 0) continue;
            if (round >= 2 && seconds[DULSE_ENGINE_AUTO] > LONG_SECONDS) return;
            if (round > 0 && seconds[engine] > 2 * seconds[DULSE_ENGINE_AUTO]) continue;
            c.options.engine = engine;
            const double took = bench_seconds(search, &c, 0.002);
            if (took < seconds[engine]) seconds[engine] = took;
            if (engine == DULSE_ENGINE_AUTO) *automatic = c.stats;
            if (c.stats.rows != automatic->rows) bench_fail("the engines disagree");
        }
    }
}

typedef struct worst {
    double against_best, against_scan;
    size_t cells, over_target;
} worst;

static dulse_engine chosen_engine(const dulse_stats *stats)
{
    dulse_engine engine = DULSE_ENGINE_PILLAR;
    while (engine > DULSE_ENGINE_SCAN && stats->patterns_by_engine[engine] == 0)
        engine--;
    return engine;
}

static double best_forced(const double seconds[ENGINES])
{
    double best = UNTIMED;
    for (size_t engine = DULSE_ENGINE_SCAN; engine < ENGINES; engine++)
        if (seconds[engine] > 0 && seconds[engine] < best) best = seconds[engine];
    return best;
}

static void measure(cell c, const char *text_name, worst *w)
{
    /* Without a period in the pattern, lv and pillar are far slower than the others. */
    const double for_repeats = c.period ? UNTIMED : 0;
    double seconds[ENGINES] = {UNTIMED, UNTIMED, UNTIMED, for_repeats, for_repeats};
    dulse_stats stats = DULSE_STATS_INIT;
    if (c.count > SAMPLE) {
        cell sample = c;
        sample.count = SAMPLE;
        double first[ENGINES];
        memcpy(first, seconds, sizeof first);
        race(sample, first, 1, &stats);
        /* The best one stays in any case, or there would be no ratio. */
        const double hopeless = HOPELESS * first[DULSE_ENGINE_AUTO], best = best_forced(first);
        for (size_t engine = DULSE_ENGINE_SCAN; engine < ENGINES; engine++)
            if (first[engine] > hopeless && first[engine] > best) seconds[engine] = 0;
    }
    race(c, seconds, ROUNDS, &stats);

    const double best = best_forced(seconds);
    const double scan = seconds[DULSE_ENGINE_SCAN], ratio = seconds[DULSE_ENGINE_AUTO] / best;
    printf("| %-7s | %6zu | %5zu | %5zu | %4zu |", text_name, c.period, c.count, c.length, c.k);
    for (size_t engine = DULSE_ENGINE_AUTO; engine < ENGINES; engine++)
        printf(" %9.2f |", seconds[engine] * 1e3);
    printf(" %-6s%c | %5.2f |\n", engine_name(chosen_engine(&stats)), stats.handovers ? '*' : ' ',
           ratio);
    (void)fflush(stdout);
    w->cells++;
    w->over_target += ratio > 1.3;
    if (ratio > w->against_best) w->against_best = ratio;
    if (scan > 0 && seconds[DULSE_ENGINE_AUTO] / scan > w->against_scan)
        w->against_scan = seconds[DULSE_ENGINE_AUTO] / scan;
}

static void measure_grid(cell c, char *text, text_kind kind, worst *w)
{
    static const size_t counts[] = {1, 16, 128}, lengths[] = {20, 32, 100, 1000};
    static const size_t percents[] = {0, 5, 10, 15, 20};
    const size_t per_count = LENGTH_OF(lengths) * LENGTH_OF(percents);
    c.letters = LETTERS;
    for (size_t i = 0; i < LENGTH_OF(counts) * per_count; i++) {
        c.count = counts[i / per_count];
        c.length = lengths[i % per_count / LENGTH_OF(percents)];
        c.k = c.length * percents[i % LENGTH_OF(percents)] / 100;
        make_text(text, kind);
        plant_patterns(&c, text, kind);
        measure(c, kind.name, w);
    }
}

/* One pattern with k / 2 edits, in a random text that holds it once, and in its own repeat with
 * k / 2 edits in every m letters. */
static void measure_periodic(cell c, char *text, worst *w)
{
    static const size_t periods[] = {1, 3, 6, 171};
    static const struct {
        size_t length, k;
    } sizes[] = {{300, 4}, {300, 16}, {3000, 8}, {3000, 32}, {30000, 32}};
    c.letters = PERIODIC_LETTERS;
    c.count = 1;
    c.options.report = DULSE_REPORT_RANGES;
    for (size_t i = 0; i < LENGTH_OF(periods) * LENGTH_OF(sizes); i++) {
        c.period = periods[i / LENGTH_OF(sizes)];
        c.length = sizes[i % LENGTH_OF(sizes)].length;
        c.k = sizes[i % LENGTH_OF(sizes)].k;
        write_repeat(c.patterns, (repeat){c.period, c.length, c.k / 2, .seed = 1});

        fill_randomly(text, c.letters);
        memcpy(text + c.letters / 2, c.patterns, c.length);
        measure(c, "random", w);

        const size_t edits = c.k / 2 * c.letters / c.length;
        write_repeat(text, (repeat){c.period, c.letters, edits, .seed = 2});
        measure(c, "repeat", w);
    }
}

int main(int argc, char **argv)
{
    static const text_kind kinds[] = {{"random", 0, 1}, {"sparse", 3, 60}, {"flooded", 50, 20000}};
    char *const text = malloc(LETTERS);
    cell c = {
        .text = text, .patterns = malloc(MOST_PATTERN_LETTERS), .options = DULSE_OPTIONS_INIT};
    if (!text || !c.patterns) bench_fail("out of memory");
    c.options.isa = isa_named(argc > 1 ? argv[1] : "auto");
    c.options.threads = 1;

    worst w = {0};
    printf("| Text    | Period | Count |     m |    k |   auto ms |   scan ms |   seed ms "
           "|     lv ms | pillar ms | Chose   | Ratio |\n"
           "|---|---|---|---|---|---|---|---|---|---|---|---|\n");
    for (size_t kind = 0; kind < LENGTH_OF(kinds); kind++)
        if (argc < 3 || strcmp(argv[2], kinds[kind].name) == 0)
            measure_grid(c, text, kinds[kind], &w);
    if (argc < 3 || strcmp(argv[2], "periodic") == 0) measure_periodic(c, text, &w);
    printf("\n* Some chunks moved to another engine. A time of 0 was not measured: the patterns "
           "have no period,\nor on %zu of them that engine took over %.0f times as long as auto."
           "\n\n%zu cells, %zu over 1.3. Worst ratio to the best forced engine: %.2f; to the "
           "scan: %.2f.\n",
           SAMPLE, HOPELESS, w.cells, w.over_target, w.against_best, w.against_scan);
    free(text);
    free(c.patterns);
    return 0;
}
