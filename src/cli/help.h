/* --help and --version. Each function returns an exit status. */
#ifndef DULSE_CLI_HELP_H
#define DULSE_CLI_HELP_H

#include "cli/help_text.h"

#define USAGE SYNOPSIS("Usage: ", "       ")

int print_help(void);
int print_version(void);

#endif
