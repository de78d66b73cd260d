/* --shard by texts: this shard searches its own stretch of each window of them. */
#ifndef DULSE_CLI_TEXT_SHARD_H
#define DULSE_CLI_TEXT_SHARD_H

#include "cli/search_job.h"

/* The job has read all its patterns and none of its texts. Returns false as job_search does. */
bool search_text_shard(search_job *job);

#endif
