/* What the command tells its user, on standard error and in its exit status. */
#ifndef DULSE_CLI_MESSAGES_H
#define DULSE_CLI_MESSAGES_H

#include "io/diagnostics.h"

enum {
    EXIT_DONE = 0,
    EXIT_TROUBLE = 2 /* wrong usage, bad input or a failed write */
};

/* A log that prints its warnings at once. */
void log_init(diagnostics *log);

/* Prints the log's failure, if it has one, and returns the exit status for it. */
int log_report(const diagnostics *log);

#endif
