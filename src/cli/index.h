#ifndef DULSE_CLI_INDEX_H
#define DULSE_CLI_INDEX_H

#include "cli/arguments.h"

/* `dulse index`. Returns the exit status. */
int run_index(const arguments *args);

#endif
