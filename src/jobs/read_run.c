#include "jobs/read_run.h"

#include "base/clock.h"

typedef struct read_run {
    dulse_job *job;
    const read_worker *worker;
    read_supply supply;
} read_run;

static bool read_firsts(void *context, const ordered_item *place)
{
    return read_first_mates(&((read_run *)context)->supply, &((read_item *)place->data)->batch);
}

static bool read_seconds(void *context, const ordered_item *place)
{
    return read_second_mates(&((read_run *)context)->supply, &((read_item *)place->data)->batch);
}

static bool empty_outputs(const read_run *r, read_item *item)
{
    if (!item->outputs) item->outputs = calloc(r->job->outputs.count, sizeof *item->outputs);
    if (!item->state) item->state = calloc(1, r->worker->state_size);
    if (!item->outputs || !item->state) return fail_for_memory(&item->log);
    for (size_t i = 0; i < r->job->outputs.count; i++)
        item->outputs[i].size = 0;
    return true;
}

static bool compress_outputs(const output_files *files, read_item *item)
{
    for (size_t i = 0; i < files->count; i++) {
        const codec *compression = files->files[i].compression;
        if (!compression) continue;
        buffer *bytes = &item->outputs[i];
        const buffer plain = *bytes;
        *bytes = item->spare;
        item->spare = plain;
        bytes->size = 0;
        if (!compress_part(compression, &plain, item->batch.is_last, bytes))
            return fail_for_memory(&item->log);
    }
    return true;
}

static bool work_on_batch(void *context, const ordered_item *place)
{
    const read_run *r = context;
    read_item *item = place->data;
    log_init(&item->log, &r->job->options);
    if (item->batch.failure) adopt_failure(&item->log, item->batch.failure);
    return !item->batch.failure && check_mates(&r->supply, &item->batch, &item->log) &&
           empty_outputs(r, item) &&
           r->worker->work(r->worker->context, item, dulse_threads_for_item(place)) &&
           compress_outputs(&r->job->outputs, item);
}

static bool write_batch(void *context, const ordered_item *place)
{
    const read_run *r = context;
    const read_item *item = place->data;
    dulse_job *job = r->job;
    adopt_failure(&job->log, &item->log);
    if (has_failed(&job->log)) return false;
    r->worker->count(r->worker->context, item);
    job->result.records += read_count(&item->batch);
    const double start = seconds_now();
    const bool ok = output_files_write(&job->outputs, item->outputs);
    job->result.writing_seconds += seconds_now() - start;
    return ok;
}

static void free_item(void *context, void *data)
{
    const read_run *r = context;
    read_item *item = data;
    read_batch_free(&item->batch);
    for (size_t i = 0; item->outputs && i < r->job->outputs.count; i++)
        buffer_free(&item->outputs[i]);
    free(item->outputs);
    if (item->state) r->worker->release(item->state);
    free(item->state);
    buffer_free(&item->spare);
}

bool run_on_reads(dulse_job *job, const read_worker *worker)
{
    read_run r = {job, .worker = worker};
    read_supply_open(&r.supply, input_files(job, &job->log), worker->batching);
    ordered_run run = {
        {{read_firsts, true}, {read_seconds, true}, {work_on_batch, false}, {write_batch, true}},
        &r,
        .item_size = sizeof(read_item)};
    const size_t side_by_side = job_run_ordered(job, &run, worker->batching.weight, free_item);
    job->result.search_seconds /= (double)max_size(side_by_side, 1);
    const double firsts = r.supply.inputs[0].seconds, seconds = r.supply.inputs[1].seconds;
    job->result.reading_seconds = firsts > seconds ? firsts : seconds;
    read_supply_close(&r.supply);
    return !has_failed(&job->log) && output_files_finish(&job->outputs);
}
