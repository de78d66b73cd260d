#include "cli/messages.h"

#include <stdio.h>

#include "io/output/fields.h"
#include "io/progress.h"

/* Messages quote names and cells, which may hold anything. */
static void print_message(const char *kind, const char *message)
{
    char escaped[ESCAPE_BYTES * MESSAGE_BYTES];
    *put_escaped(escaped, message, strlen(message)) = '\0';
    progress_hide();
    (void)fprintf(stderr, "dulse: %s: %s\n", kind, escaped);
    progress_allow(true);
}

static void print_warning(const char *message)
{
    print_message("warning", message);
}

void log_init(diagnostics *log)
{
    log->file = NULL;
    log->warn = print_warning;
    log->failed = log->blames_engine = false;
}

int log_report(const diagnostics *log)
{
    if (!log->failed) return EXIT_DONE;
    progress_dismiss();
    print_message("error", log->message);
    return log->blames_engine ? EXIT_UNSERVED : EXIT_TROUBLE;
}
