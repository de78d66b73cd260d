/* An ordered run. Each batch of patterns is read; then sealed and searched for, and its rows
 * formatted and compressed; and then written.
 *
 * A batch can hold back only so much output, and then stands still until its turn. So few are in
 * hand at first, with many threads each, and more only while their output proves small. */
#include "jobs/search.h"

#include "base/clock.h"

/* Bytes of output for each byte of a batch's weight. SAM for reads that map once takes under 4. */
#define HELD_BYTES_PER_WEIGHT 4

typedef struct batch_run {
    search_job *search;
    size_t weight;
    ordered_run run;
} batch_run;

typedef struct batch_item {
    const batch_run *owner;
    const ordered_item *place;
    pattern_batch patterns;
    search_call call;
    bool is_complete;
    buffer held;
    size_t output_bytes;
    diagnostics log;
} batch_item;

static bool read_batch(void *context, const ordered_item *place)
{
    const batch_run *r = context;
    search_job *s = r->search;
    batch_item *item = place->data;
    item->owner = r;
    item->place = place;
    item->output_bytes = 0;
    log_init(&item->log, &s->job->options);
    const double start = seconds_now();
    if (place->number == 0) {
        item->patterns = s->patterns;
        s->patterns = (pattern_batch){0};
    } else if (!read_patterns_or_mates(s, &item->patterns, r->weight)) {
        /* The failure waits with its batch, as an earlier one may fail too. */
        item->log = s->pattern_log;
        log_init(&s->pattern_log, &s->job->options);
    }
    s->job->result.reading_seconds += seconds_now() - start;
    return !s->reader.finished && !has_failed(&item->log);
}

/* Only the first item in hand may call it. */
static bool write_through(search_job *s, const buffer *bytes)
{
    if (has_failed(&s->job->log)) return false;
    if (bytes->size == 0) return true;
    const double start = seconds_now();
    const bool ok = (s->out.pending.size == 0 || output_flush(&s->out)) && /* the header */
                    output_files_write(&s->job->outputs, bytes);
    s->job->result.writing_seconds += seconds_now() - start;
    return ok;
}

static bool write_held(batch_item *item)
{
    const bool ok = write_through(item->owner->search, &item->held);
    item->held.size = 0;
    return ok;
}

static bool is_dense(const batch_item *item)
{
    return item->output_bytes / HELD_BYTES_PER_WEIGHT > item->owner->weight;
}

static bool hold_or_write(void *context, const buffer *bytes)
{
    batch_item *item = context;
    item->output_bytes += bytes->size;
    if (!dulse_is_first_item(item->place) && !is_dense(item) &&
        buffer_append(&item->held, bytes->data, bytes->size))
        return true;
    return dulse_await_turn(item->place) && write_held(item) &&
           write_through(item->owner->search, bytes);
}

static dulse_status while_wanted(void *context)
{
    const batch_item *item = context;
    return dulse_is_dropped(item->place) ? DULSE_STOPPED : ask_watch(&item->log);
}

static bool search_batch(void *context, const ordered_item *place)
{
    const search_job *s = ((const batch_run *)context)->search;
    batch_item *item = place->data;
    output out;
    row_writer writer = row_writer_of(s->format, &s->settings, &out, &item->patterns);
    search_call *call = &item->call;
    *call = (search_call){.texts = s->texts.batch,
                          .options = s->job->search,
                          .sink = write_rows,
                          .sink_context = &writer};
    call->options.threads = dulse_threads_for_item(place);
    call->options.watch = while_wanted;
    call->options.watch_context = item;
    item->is_complete =
        output_open_part(&out, &s->job->outputs, hold_or_write, item, &item->log) &&
        !has_failed(&item->log) &&
        pattern_batch_seal(&item->patterns, &s->job->rules, &item->log) &&
        search_and_write(s, &writer, (text_view){s->texts.sources, NULL}, call, &item->log) &&
        output_flush(&out);
    row_writer_free(&writer);
    output_close(&out);
    return item->is_complete;
}

static bool write_batch(void *context, const ordered_item *place)
{
    batch_run *r = context;
    dulse_job *job = r->search->job;
    batch_item *item = place->data;
    if (!write_held(item) || !item->is_complete) {
        adopt_failure(&job->log, &item->log);
        return fail_for_status(&job->log, DULSE_ERROR_OUTPUT);
    }
    count_search(job, &item->call, item->patterns.searched, false);
    if (job->stats.rows == 0)
        r->search->shortest_pattern =
            min_size(r->search->shortest_pattern, shortest_pattern(&item->patterns));
    r->run.window = is_dense(item) ? 1 : min_size(2 * r->run.window, r->run.item_count);
    pattern_batch_clear(&item->patterns); /* only now, when no earlier batch borrows from it */
    return true;
}

static void free_item(void *context, void *item)
{
    (void)context;
    pattern_batch_free(&((batch_item *)item)->patterns);
    buffer_free(&((batch_item *)item)->held);
}

bool search_pattern_batches(search_job *s, size_t weight)
{
    batch_run r = {s,
                   weight,
                   {{{read_batch, true}, {search_batch, false}, {write_batch, true}},
                    &r,
                    .item_size = sizeof(batch_item),
                    .window = 2}};
    job_run_ordered(s->job, &r.run, weight, free_item);
    s->job->result.search_seconds = s->job->shared_seconds;
    return !has_failed(&s->job->log);
}
