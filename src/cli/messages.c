#include "cli/messages.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>

#include "base/fields.h"
#include "cli/options.h"
#include "cli/progress.h"

enum {
    MESSAGE_BYTES = 8192 /* room for a path and what is said of it */
};

/* Messages quote names and cells, which may hold anything. */
static void print_message(const char *kind, const char *message)
{
    char escaped[ESCAPE_BYTES * MESSAGE_BYTES];
    *put_escaped(escaped, message, strnlen(message, MESSAGE_BYTES - 1)) = '\0';
    progress_hide();
    (void)fprintf(stderr, "dulse: %s: %s\n", kind, escaped);
    progress_allow();
}

bool print_error(const char *format, ...)
{
    char message[MESSAGE_BYTES];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    print_message("error", message);
    return false;
}

void show_event(void *context, const dulse_event *event)
{
    (void)context;
    switch (event->kind) {
    case DULSE_EVENT_WARNING: print_message("warning", event->message); break;
    case DULSE_EVENT_EXPECT: progress_expect(event->bytes); break;
    case DULSE_EVENT_READ: progress_advance(event->bytes); break;
    case DULSE_EVENT_TERMINAL_BUSY: progress_hide(); break;
    case DULSE_EVENT_TERMINAL_FREE: progress_allow(); break;
    }
}

void print_explanation(void *context, const char *line)
{
    (void)context;
    print_message("plan", line);
}

/* ---- Statistics ---- */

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

static void print_engines(const dulse_stats *stats)
{
    const char *joint = "";
    for (dulse_engine engine = 0; dulse_engine_describe(engine); engine++) {
        const uint64_t served = stats->patterns_by_engine[engine];
        if (served == 0) continue;
        (void)fprintf(stderr, "%s\"%s\": %" PRIu64, joint, dulse_engine_describe(engine)->name,
                      served);
        joint = ", ";
    }
}

void print_stats(const dulse_result *result, bool has_records)
{
    const dulse_stats *stats = result->stats;
    (void)fprintf(stderr, "{\"isa\": \"%s\", \"threads\": %" PRIu32 ", \"engines\": {",
                  choice_name(OPTION_ISA, (int)stats->isa), stats->threads);
    print_engines(stats);
    (void)fprintf(stderr,
                  "}, \"text_letters\": %" PRIu64 ", \"patterns\": %" PRIu64 ", \"rows\": %" PRIu64
                  ", \"search_seconds\": %.6f, \"wall_seconds\": %.6f",
                  stats->text_letters, result->patterns, stats->rows, result->search_seconds,
                  result->wall_seconds);
    (void)fprintf(stderr,
                  ", \"serial_seconds\": {\"setup\": %.6f, \"reading\": %.6f, \"writing\": %.6f}",
                  result->setup_seconds, result->reading_seconds, result->writing_seconds);
    if (has_records) {
        (void)fprintf(stderr, ", \"records\": %" PRIu64 ", \"kept\": %" PRIu64, result->records,
                      result->kept);
    }
    for (size_t i = 0; i < COUNTER_COUNT; i++)
        (void)fprintf(stderr, "%s\"%s\": %" PRIu64, i ? ", " : ", \"counters\": {",
                      counters[i].name, counter_value(stats, i));
    (void)fputs("}}\n", stderr);
}
