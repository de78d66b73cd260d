/* Searches for many batches of patterns side by side. */
#ifndef DULSE_CLI_RELAY_H
#define DULSE_CLI_RELAY_H

#include "cli/search_job.h"

/* The job holds the first batch, unsealed, and all the texts, sealed. Later batches get this
 * weight. Returns false as job_search does. */
bool search_in_relay(search_job *job, size_t weight);

#endif
