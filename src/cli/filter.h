/* dulse filter: keeps or drops whole records. */
#ifndef DULSE_CLI_FILTER_H
#define DULSE_CLI_FILTER_H

#include "cli/arguments.h"

/* Returns the exit status. */
int run_filter(const arguments *args);

#endif
