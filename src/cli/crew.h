/* How the threads are divided among workers that each take a batch at a time. */
#ifndef DULSE_CLI_CREW_H
#define DULSE_CLI_CREW_H

#include <omp.h>

#include "base/team.h"
#include "cli/arguments.h"

/* What the batches of all the workers may weigh. Where that leaves fewer workers than threads,
 * each searches on several. */
#define WEIGHT_IN_HAND ((size_t)128 << 20)

typedef struct crew {
    size_t threads, workers;
} crew;

/* It takes two workers for reading to overlap searching. */
static inline crew crew_for(const arguments *args, size_t batch_weight)
{
    const size_t threads = args->search.threads ? args->search.threads : dulse_default_threads();
    const size_t fitting = WEIGHT_IN_HAND / batch_weight, most = fitting > 2 ? fitting : 2;
    return (crew){threads, threads < most ? threads : most};
}

/* For one of so many batches in hand. The other workers have nothing to do after the last. */
static inline size_t threads_for_batch(crew c, size_t in_hand, bool is_last)
{
    return is_last ? c.threads : (c.threads - 1) / in_hand + 1;
}

static inline void crew_run(crew c, void (*work)(void *context), void *context)
{
    omp_set_max_active_levels(2);
    dulse_run_team(c.workers, work, context);
}

#endif
