/* The reads of 'dulse filter', cut into batches that keep mates together. */
#ifndef DULSE_CLI_READ_BATCHES_H
#define DULSE_CLI_READ_BATCHES_H

#include "cli/arguments.h"
#include "cli/turnstile.h"
#include "io/records/whole_records.h"

/* A fragment is what is kept or dropped as one: a read, or two mates. */
typedef struct read_batch {
    uint64_t number; /* from 0, in the order of the input */
    bool is_last;
    uint64_t firsts_read;       /* up to its end, from the first file and of any shard */
    size_t mates;               /* in a fragment: 1 or 2 */
    size_t list_count;          /* 2 if the mates come from two files, else 1 */
    record_list lists[2];       /* one for each of those files */
    const diagnostics *failure; /* the log of the file that could not be read, or NULL */
} read_batch;

/* A record and the list that has its bytes. */
typedef struct batch_read {
    const record_list *list;
    const whole_record *record;
} batch_read;

static inline size_t read_count(const read_batch *batch)
{
    return batch->lists[0].count + batch->lists[1].count;
}

/* The reads are numbered as if interleaved, wherever they come from. */
static inline batch_read read_at(const read_batch *batch, size_t index)
{
    const bool paired = batch->list_count == 2;
    const record_list *list = &batch->lists[paired ? index % 2 : 0];
    return (batch_read){list, record_list_at(list, paired ? index / 2 : index)};
}

void read_batch_free(read_batch *batch);

/* One file of mates, or all the files if there are not two of mates. */
typedef struct read_lane {
    turnstile gate; /* its tickets are the batches' numbers */
    record_source source;
    diagnostics log;
    double seconds; /* spent in reading */
} read_lane;

typedef struct read_supply {
    read_lane lanes[2];
    size_t lane_count, mates;
    bool in_lockstep; /* the lanes take turns record by record */
    size_t batch_weight;
    _Atomic uint64_t batches_taken;
    bool exhausted;
} read_supply;

/* A batch ends when it has this record_list_weight, so the cuts depend on the records alone. */
void read_supply_open(read_supply *supply, const arguments *args, size_t batch_weight);

/* Refills the batch; false if the last one has been taken. Any thread may call it. The mates
 * are yet to be checked. */
bool read_supply_take(read_supply *supply, read_batch *batch);

void read_supply_close(read_supply *supply);

#endif
