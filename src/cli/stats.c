#include "cli/stats.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "cli/options.h"
#include "io/progress.h"

/* clang-format off */
#define COUNTER(field) {#field, offsetof(dulse_stats, field)}
/* clang-format on */

static const struct {
    const char *name;
    size_t offset;
} counters[] = {COUNTER(lcp_calls),      COUNTER(candidates),       COUNTER(index_queries),
                COUNTER(handovers),      COUNTER(seaweed_products), COUNTER(puzzle_queries),
                COUNTER(seaweed_pushes), COUNTER(seaweed_strands),  COUNTER(ipm_calls),
                COUNTER(suffix_tables),  COUNTER(break_cases),      COUNTER(repetitive_cases),
                COUNTER(periodic_cases), COUNTER(window_letters)};

#define COUNTER_COUNT (sizeof counters / sizeof *counters)

static uint64_t counter_value(const dulse_stats *stats, size_t i)
{
    uint64_t value;
    memcpy(&value, (const char *)stats + counters[i].offset, sizeof value);
    return value;
}

void add_stats(run_stats *run, const dulse_stats *batch, size_t patterns, double seconds)
{
    dulse_stats *sum = &run->sum;
    sum->isa = batch->isa;
    sum->text_letters = batch->text_letters; /* every batch meets the same texts */
    if (batch->threads > sum->threads) sum->threads = batch->threads;
    for (size_t i = 0; i < sizeof sum->patterns_by_engine / sizeof *sum->patterns_by_engine; i++)
        sum->patterns_by_engine[i] += batch->patterns_by_engine[i];
    sum->rows += batch->rows;
    for (size_t i = 0; i < COUNTER_COUNT; i++) {
        const uint64_t total = counter_value(sum, i) + counter_value(batch, i);
        memcpy((char *)sum + counters[i].offset, &total, sizeof total);
    }
    run->patterns += patterns;
    run->search_seconds += seconds;
    run->times.whole += seconds - 1e-9 * (double)batch->planning_nanoseconds;
    run->times.reading += 1e-9 * (double)batch->reading_nanoseconds;
    run->times.writing += 1e-9 * (double)batch->delivering_nanoseconds;
}

static void print_engines(const dulse_stats *stats)
{
    const char *joint = "";
    for (const choice *engine = options[OPTION_ENGINE].choices; engine->name; engine++) {
        const uint64_t served = stats->patterns_by_engine[engine->value];
        if (served == 0) continue;
        (void)fprintf(stderr, "%s\"%s\": %" PRIu64, joint, engine->name, served);
        joint = ", ";
    }
}

void print_stats(const run_stats *run, double wall_seconds)
{
    const dulse_stats *stats = &run->sum;
    progress_dismiss();
    (void)fprintf(stderr, "{\"isa\": \"%s\", \"threads\": %" PRIu32 ", \"engines\": {",
                  choice_name(OPTION_ISA, (int)stats->isa), stats->threads);
    print_engines(stats);
    (void)fprintf(stderr,
                  "}, \"text_letters\": %" PRIu64 ", \"patterns\": %zu, \"rows\": %" PRIu64
                  ", \"search_seconds\": %.6f, \"wall_seconds\": %.6f",
                  stats->text_letters, run->patterns, stats->rows, run->search_seconds,
                  wall_seconds);
    (void)fprintf(stderr,
                  ", \"serial_seconds\": {\"setup\": %.6f, \"reading\": %.6f, \"writing\": %.6f}",
                  wall_seconds - run->times.whole, run->times.reading, run->times.writing);
    if (run->has_records) {
        (void)fprintf(stderr, ", \"records\": %" PRIu64 ", \"kept\": %" PRIu64, run->records,
                      run->kept);
    }
    for (size_t i = 0; i < COUNTER_COUNT; i++)
        (void)fprintf(stderr, "%s\"%s\": %" PRIu64, i ? ", " : ", \"counters\": {",
                      counters[i].name, counter_value(stats, i));
    (void)fputs("}}\n", stderr);
}
