/* Making sure that paired reads are in step. */
#ifndef DULSE_CLI_MATES_H
#define DULSE_CLI_MATES_H

#include "cli/read_batches.h"

/* Checks that each read has a mate whose name agrees, and that the outputs can hold both. */
bool check_mates(const read_batch *batch, const arguments *args, diagnostics *log);

#endif
