#include "cli/stats.h"

#include <inttypes.h>
#include <stdio.h>
#include <time.h>

#include "cli/options.h"

double seconds_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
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

void print_stats(const dulse_stats *stats, size_t patterns, double search_seconds,
                 double wall_seconds)
{
    (void)fprintf(stderr, "{\"isa\": \"%s\", \"threads\": %" PRIu32 ", \"engines\": {",
                  choice_name(OPTION_ISA, (int)stats->isa), stats->threads);
    print_engines(stats);
    (void)fprintf(stderr,
                  "}, \"text_letters\": %" PRIu64 ", \"patterns\": %zu, \"rows\": %" PRIu64
                  ", \"search_seconds\": %.6f, \"wall_seconds\": %.6f",
                  stats->text_letters, patterns, stats->rows, search_seconds, wall_seconds);
    (void)fprintf(stderr,
                  ", \"counters\": {\"lcp_calls\": %" PRIu64 ", \"candidates\": %" PRIu64
                  ", \"seaweed_products\": %" PRIu64 ", \"puzzle_queries\": %" PRIu64 "}}\n",
                  stats->lcp_calls, stats->candidates, stats->seaweed_products,
                  stats->puzzle_queries);
}
