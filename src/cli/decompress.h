#ifndef DULSE_CLI_DECOMPRESS_H
#define DULSE_CLI_DECOMPRESS_H

#include "cli/arguments.h"

/* `dulse decompress`. Returns the exit status. */
int run_decompress(const arguments *args);

#endif
