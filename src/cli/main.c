#include <fcntl.h>
#include <malloc.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "cli/compress.h"
#include "cli/decompress.h"
#include "cli/filter.h"
#include "cli/help.h"
#include "cli/index.h"
#include "cli/messages.h"
#include "cli/search.h"
#include "cli/suggestion.h"
#include "io/progress.h"

static int run(command_id command, const arguments *args)
{
    switch (command) {
    case COMMAND_FILTER: return run_filter(args);
    case COMMAND_INDEX: return run_index(args);
    case COMMAND_COMPRESS: return run_compress(args);
    case COMMAND_DECOMPRESS: return run_decompress(args);
    default: return run_search(args);
    }
}

static int report_usage(const diagnostics *log)
{
    const int status = log_report(log);
    (void)fputs(USAGE "'dulse --help' has examples.\n", stderr);
    return status;
}

static int run_command(const choice *chosen, char **words, size_t count, diagnostics *log)
{
    arguments args;
    int status = EXIT_DONE;
    if (!arguments_parse(&args, (command_id)chosen->value, words, count, log)) {
        status = report_usage(log);
    } else if (args.given[OPTION_HELP]) {
        status = print_help((unsigned)chosen->value);
    } else if (args.given[OPTION_VERSION]) {
        status = print_version();
    } else {
        progress_start(chosen->name);
        status = run((command_id)chosen->value, &args);
        progress_stop();
    }
    arguments_free(&args);
    return status;
}

/* If a standard stream is closed, the next file opened would take its place. Plug the gap with a
 * descriptor on which that stream's reads or writes fail. */
static void plug_closed_streams(void)
{
    for (int fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++) {
        if (fcntl(fd, F_GETFD) >= 0) continue;
        (void)open("/dev/null", fd == STDIN_FILENO ? O_WRONLY : O_RDONLY);
    }
}

/* Each batch of patterns frees tables that the next needs again. Handing them back to the system
 * in between would cost a page fault for every page. */
static void keep_freed_memory(void)
{
#ifdef M_MMAP_THRESHOLD
    (void)mallopt(M_MMAP_THRESHOLD, 16 << 20);
    (void)mallopt(M_TRIM_THRESHOLD, 32 << 20);
#endif
}

static bool is_either(const char *word, const char *one, const char *other)
{
    return strcmp(word, one) == 0 || strcmp(word, other) == 0;
}

int main(int argc, char **argv)
{
    /* A closed pipe or a file size limit then fails the write, and is handled there. */
    (void)signal(SIGPIPE, SIG_IGN);
    (void)signal(SIGXFSZ, SIG_IGN);
    plug_closed_streams();
    keep_freed_memory();

    diagnostics log;
    log_init(&log);
    if (argc < 2) {
        fail(&log, NO_LINE, "no command given");
        return report_usage(&log);
    }
    const char *first = argv[1];
    if (is_either(first, "-h", "--help") || strcmp(first, "help") == 0) return print_help(0);
    if (is_either(first, "-V", "--version")) return print_version();
    suggestion meant = {.typed = first, .length = strlen(first)};
    for (const choice *c = commands; c->name; c++)
        if (strcmp(first, c->name) == 0) return run_command(c, argv + 2, (size_t)argc - 2, &log);
    for (const choice *c = commands; c->name; c++)
        consider(&meant, c->name);
    fail(&log, NO_LINE, "unknown command '%s'%s", first, suggest(&meant, ""));
    return report_usage(&log);
}
