/* The line of JSON that --stats prints. */
#ifndef DULSE_CLI_STATS_H
#define DULSE_CLI_STATS_H

#include "dulse.h"

/* From some fixed moment. */
double seconds_now(void);

void print_stats(const dulse_stats *stats, size_t patterns, double search_seconds,
                 double wall_seconds);

#endif
