/* Reads, cut into batches that keep mates together. */
#ifndef DULSE_IO_RECORDS_READ_BATCHES_H
#define DULSE_IO_RECORDS_READ_BATCHES_H

#include "io/records/whole_records.h"

typedef struct read_batch {
    bool is_last;
    uint64_t firsts_read;       /* up to its end, from the first file and of any shard */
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

/* Of a read that has a mate, or whose supply keeps names. */
static inline const char *read_name_of(batch_read read)
{
    return buffer_at(&read.list->names, read.record->name_start);
}

void read_batch_free(read_batch *batch);

typedef struct batching {
    dulse_mates mates;
    size_t weight; /* the record_list_weight at which a batch ends, whatever the threads */
    shard shard;
    bool keeps_names;
    bool takes_any_names; /* those of mates need not agree */
    /* If one output gets both first and second mates, the option that would part them. */
    const char *parting_option;
} batching;

/* One file of mates, or all the files if there are not two of mates. */
typedef struct read_input {
    record_source source;
    diagnostics log;
    double seconds; /* spent in reading */
} read_input;

typedef struct read_supply {
    batching rules;
    read_input inputs[2];
    size_t input_count;
    bool in_lockstep; /* the two take turns record by record */
} read_supply;

void read_supply_open(read_supply *supply, text_files files, batching rules);

/* A batch is refilled by the one and then the other. Each takes the batches in order, so one thread
 * can inflate second mates while the next inflates first ones. They return whether more may follow.
 */
bool read_first_mates(read_supply *supply, read_batch *batch);
bool read_second_mates(read_supply *supply, read_batch *batch);

/* Checks that each read has a mate whose name agrees, and that the outputs can hold both. Any
 * number of threads may call it. */
bool check_mates(const read_supply *supply, const read_batch *batch, diagnostics *log);

void read_supply_close(read_supply *supply);

#endif
