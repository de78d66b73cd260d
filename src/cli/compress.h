#ifndef DULSE_CLI_COMPRESS_H
#define DULSE_CLI_COMPRESS_H

#include "cli/arguments.h"

/* `dulse compress`. Returns the exit status. */
int run_compress(const arguments *args);

#endif
