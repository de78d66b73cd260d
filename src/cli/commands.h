/* From parsed arguments to a job of the library. */
#ifndef DULSE_CLI_COMMANDS_H
#define DULSE_CLI_COMMANDS_H

#include "cli/arguments.h"

/* Runs the command, and prints any failure but DULSE_STOPPED. */
dulse_status run_command(const command *c, arguments *args);

#endif
