/* The line of JSON that --stats prints. */
#ifndef DULSE_CLI_STATS_H
#define DULSE_CLI_STATS_H

#include <stdbool.h>

#include "base/clock.h"
#include "dulse.h"

/* Of the part of a run that threads share: its length, and how long one thread at a time was
 * reading and writing within it. */
typedef struct shared_times {
    double whole, reading, writing;
} shared_times;

/* The searches of all the batches of patterns. Starts zeroed. */
typedef struct run_stats {
    dulse_stats sum;
    size_t patterns;
    double search_seconds;
    shared_times times;
    bool has_records;       /* a filter's: */
    uint64_t records, kept; /* those read, and those sent to -o and -O */
} run_stats;

void add_stats(run_stats *run, const dulse_stats *batch, size_t patterns, double seconds);

void print_stats(const run_stats *run, double wall_seconds);

#endif
