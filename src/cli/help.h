/* --help and --version. Each function returns an exit status. */
#ifndef DULSE_CLI_HELP_H
#define DULSE_CLI_HELP_H

#include "cli/help_text.h"

#define USAGE SYNOPSIS("Usage: ", "       ")

/* `command` is a command_id, or 0 for the overview. */
int print_help(unsigned command);
int print_version(void);

#endif
