/* What the command tells its user, on standard error and in its exit status. */
#ifndef DULSE_CLI_MESSAGES_H
#define DULSE_CLI_MESSAGES_H

#include "io/stream/diagnostics.h"

enum {
    EXIT_DONE = 0,
    EXIT_TROUBLE = 2, /* wrong usage, bad input or a failed write */
    EXIT_UNSERVED = 3 /* the engine that was asked for cannot serve these letters */
};

/* How much of a pattern's name a message quotes, as the arguments of "%.*s%s". */
#define QUOTED(name)                                                                               \
    (int)((name).length < 60 ? (name).length : 60), (name).text, (name).length > 60 ? "..." : ""

/* A log that prints its warnings at once. */
void log_init(diagnostics *log);

/* Prints the log's failure, if it has one, and returns the exit status for it. */
int log_report(const diagnostics *log);

#endif
