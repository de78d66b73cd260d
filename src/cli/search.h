/* dulse search */
#ifndef DULSE_CLI_SEARCH_H
#define DULSE_CLI_SEARCH_H

#include "cli/arguments.h"

/* Returns the exit status. */
int run_search(const arguments *args);

#endif
