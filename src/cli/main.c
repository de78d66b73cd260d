#include <fcntl.h>
#include <signal.h>
#include <string.h>
#include <unistd.h>

#include "base/platform.h"
#include "cli/commands.h"
#include "cli/messages.h"
#include "cli/suggestion.h"

static int exit_status(const command *c, dulse_status status)
{
    switch (status) {
    case DULSE_OK:
    case DULSE_STOPPED: return EXIT_DONE; /* the reader of the output has seen enough */
    case DULSE_ERROR_ARGUMENT: return print_usage(c);
    case DULSE_ERROR_ENGINE: return EXIT_UNSERVED;
    default: return EXIT_TROUBLE;
    }
}

static int parse_and_run(const command *c, char **words, size_t count)
{
    arguments args;
    const dulse_status parsed = arguments_parse(&args, c->id, words, count);
    if (parsed == DULSE_ERROR_MEMORY) print_error("%s", dulse_status_message(parsed));
    const int status = parsed != DULSE_OK            ? exit_status(c, parsed)
                       : args.values[OPTION_HELP]    ? print_help(c)
                       : args.values[OPTION_VERSION] ? print_version()
                                                     : exit_status(c, run_command(c, &args));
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
#define KEPT_BYTES (32 << 20)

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
    dulse_keep_freed_memory(KEPT_BYTES);
    load_choices();

    if (argc < 2) {
        print_error("no command given");
        return print_usage(NULL);
    }
    const bool asks_about_command = argc > 2 && strcmp(argv[1], "help") == 0;
    const char *first = argv[asks_about_command ? 2 : 1];
    if (is_either(first, "-h", "--help") || strcmp(first, "help") == 0) return print_help(NULL);
    if (is_either(first, "-V", "--version")) return print_version();
    suggestion meant = suggestion_for(first, strlen(first));
    for (const command *c = commands; c->name; c++) {
        if (strcmp(first, c->name) != 0)
            consider(&meant, c->name);
        else if (asks_about_command)
            return print_help(c);
        else
            return parse_and_run(c, argv + 2, (size_t)argc - 2);
    }
    print_error("unknown command '%s'%s", first, suggest(&meant, ""));
    return print_usage(NULL);
}
