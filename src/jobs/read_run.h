/* The frame of a job that sorts or rewrites reads, as an ordered run. A batch is read, worked on,
 * compressed and written, all while it is in one core's cache. */
#ifndef DULSE_JOBS_READ_RUN_H
#define DULSE_JOBS_READ_RUN_H

#include "io/records/read_batches.h"
#include "jobs/job.h"

/* A batch in hand, and memory that serves later ones. */
typedef struct read_item {
    read_batch batch;
    buffer *outputs; /* what it adds to each of the job's outputs */
    void *state;     /* the worker's own, zeroed at first */
    diagnostics log;
    buffer spare;
} read_item;

typedef struct read_worker {
    batching batching;
    void *context;
    size_t state_size;
    /* Fills the item's outputs, or fails in its log. Called for many batches at once. */
    bool (*work)(const void *context, read_item *item, size_t threads);
    /* Called for one batch at a time, in order. */
    void (*count)(void *context, const read_item *item);
    void (*release)(void *state);
} read_worker;

/* Takes the job's inputs through the worker to its outputs, which must be open, and finishes them.
 */
bool run_on_reads(dulse_job *job, const read_worker *worker);

#endif
