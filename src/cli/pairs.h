/* dulse search --pairs: patterns and texts are read in step, a batch at a time. */
#ifndef DULSE_CLI_PAIRS_H
#define DULSE_CLI_PAIRS_H

#include "cli/search_job.h"

/* Writes the header and the rows. Returns false as the functions of search_job.h do. */
bool search_pairs(search_job *job);

#endif
