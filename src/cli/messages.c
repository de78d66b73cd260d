#include "cli/messages.h"

#include <errno.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>

#include "base/fields.h"
#include "cli/progress.h"

enum {
    MESSAGE_BYTES = 8192, /* room for a path and what is said of it */
    HELP_COLUMN = 26,
    SCREEN_COLUMNS = 80,
    SCREEN_LINES = 40,
    FRAME_LINES = 8 /* of a command's help: its usage, the line on the manual, and headings */
};

/* Messages quote names and cells, which may hold anything. */
static void print_message(const char *kind, const char *message)
{
    char escaped[ESCAPE_BYTES * MESSAGE_BYTES];
    *put_escaped(escaped, message, strnlen(message, MESSAGE_BYTES - 1)) = '\0';
    progress_note(DULSE_EVENT_TERMINAL_BUSY, 0);
    (void)fprintf(stderr, "dulse: %s: %s\n", kind, escaped);
    progress_note(DULSE_EVENT_TERMINAL_FREE, 0);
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
    if (event->kind == DULSE_EVENT_WARNING) print_message("warning", event->message);
    progress_note(event->kind, event->bytes);
}

void print_explanation(void *context, const char *line)
{
    (void)context;
    print_message("plan", line);
}

/* ---- Help ---- */

#define USAGE SYNOPSIS("Usage: ", "       ")

static void print_option(const option *o)
{
    char list[CHOICE_LIST_BYTES] = "";
    if (o->choices) list_choices(o->choices, list);
    int width = o->letter ? printf("  -%c, ", o->letter) : printf("      ");
    width += printf("--%s %s", o->name, o->value_name ? o->value_name : "");
    printf("%*s%s%s%s\n", HELP_COLUMN - width, "", o->help, *list ? ": " : "", list);
}

static size_t count_lines(const char *text)
{
    size_t count = 0;
    for (; *text; text++)
        count += *text == '\n';
    return count;
}

static bool can_describe_all(const command *c)
{
    size_t lines = FRAME_LINES + count_lines(c->about) + count_lines(c->examples);
    for (const option *o = options; o < options + NUMBER_OF_OPTIONS; o++)
        lines += (o->commands & c->id) != 0;
    return lines <= SCREEN_LINES;
}

static void name_rare_options(const command *c)
{
    printf("\n%s:", options[FIRST_RARE_OPTION].section);
    int column = SCREEN_COLUMNS;
    for (const option *o = options + FIRST_RARE_OPTION; o < options + NUMBER_OF_OPTIONS; o++) {
        if (!(o->commands & c->id)) continue;
        char entry[SCREEN_COLUMNS];
        const int width = snprintf(entry, sizeof entry, "  --%s%s%s", o->name,
                                   o->value_name ? " " : "", o->value_name ? o->value_name : "");
        const bool fits = column + width <= SCREEN_COLUMNS;
        printf("%s%s", fits ? "" : "\n", entry);
        column = (fits ? column : 0) + width;
    }
    printf("\n");
}

static void print_command(const command *c)
{
    const char *prefix = "Usage: ", *section = NULL;
    const size_t length = strlen(c->name);
    for (const char *line = SYNOPSIS("", ""); *line; line = strchr(line, '\n') + 1) {
        if (strncmp(line + strlen("dulse "), c->name, length) != 0) continue;
        printf("%s%.*s\n", prefix, (int)strcspn(line, "\n"), line);
        prefix = "       ";
    }
    printf("%s'man dulse' has the details. Where choices are listed, the first is the default.\n",
           c->about);
    const option_id described = can_describe_all(c) ? NUMBER_OF_OPTIONS : FIRST_RARE_OPTION;
    for (const option *o = options; o < options + described; o++) {
        if (o->section) section = o->section;
        if (!(o->commands & c->id)) continue;
        if (section) printf("\n%s:\n", section);
        section = NULL;
        print_option(o);
    }
    if (described < NUMBER_OF_OPTIONS) name_rare_options(c);
    printf("\nExamples:\n%s", c->examples);
}

static void print_overview(void)
{
    printf(USAGE "\nCommands:\n");
    for (const command *c = commands; c->name; c++)
        printf("  %-12s%s\n", c->name, c->help);
    printf("\n'dulse COMMAND --help' lists a command's options, and 'man dulse' defines every\n"
           "option and column. 'dulse --version' shows the version.\n\nExamples:\n%s",
           commands->examples);
}

static int finish_printing(void)
{
    if ((fflush(stdout) == 0 && !ferror(stdout)) || errno == EPIPE) return EXIT_DONE;
    print_error("standard output: cannot write: %s", strerror(errno));
    return EXIT_TROUBLE;
}

int print_help(const command *c)
{
    if (c)
        print_command(c);
    else
        print_overview();
    return finish_printing();
}

int print_usage(const command *c)
{
    (void)fprintf(stderr, USAGE "'dulse %s%s--help' has examples.\n", c ? c->name : "",
                  c ? " " : "");
    return EXIT_TROUBLE;
}

int print_version(void)
{
    printf("dulse %s\n", dulse_version());
    return finish_printing();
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
    for (size_t i = 0; i < sizeof counters / sizeof *counters; i++)
        (void)fprintf(stderr, "%s\"%s\": %" PRIu64, i ? ", " : ", \"counters\": {",
                      counters[i].name,
                      *(const uint64_t *)((const char *)stats + counters[i].offset));
    (void)fputs("}}\n", stderr);
}
