/* Each worker reads a batch of patterns, builds its tables, searches, and formats and compresses
 * the rows. Only reading and writing go one worker at a time, in the order of the input. A failure
 * too waits for its batch's turn, so the one reported is always the earliest.
 *
 * A worker can hold back only so much output, and then stands still until its turn. So few batches
 * are in hand at first, with many threads each, and more only while their output proves small. */
#include "cli/relay.h"

#include <stdatomic.h>

#include "cli/crew.h"
#include "cli/messages.h"
#include "cli/turnstile.h"

#define HELD_BYTES_PER_WEIGHT 4

typedef struct relay {
    search_job *job;
    size_t weight;
    crew crew;
    _Atomic uint64_t batches_taken;

    turnstile reading; /* guards the job's patterns and their log, and these two */
    bool exhausted;
    double reading_seconds;

    turnstile writing; /* guards the job's output and statistics; only its holder changes these */
    _Atomic size_t most_in_hand;
    atomic_bool stopped;
    diagnostics failure;
    double writing_seconds;
    uint32_t busy_workers;
} relay;

typedef struct runner {
    relay *relay;
    search_job job; /* of the batch in hand, with the shared texts */
    arguments args;
    uint64_t ticket;
    bool has_turn, has_worked;
    buffer held;
    size_t output_bytes;
} runner;

static bool write_through(relay *r, const buffer *bytes)
{
    output *const out = r->job->out;
    const double start = seconds_now();
    if (!r->stopped && bytes->size > 0) /* the header may still be pending */
        r->stopped = (out->pending.size > 0 && !output_flush(out)) || !outputs_write(out, bytes, 1);
    r->writing_seconds += seconds_now() - start;
    return !r->stopped;
}

static void take_turn(runner *w)
{
    if (w->has_turn) return;
    turnstile_enter(&w->relay->writing, w->ticket);
    w->has_turn = true;
    write_through(w->relay, &w->held);
    w->held.size = 0;
}

static bool is_dense(const runner *w)
{
    return w->output_bytes / HELD_BYTES_PER_WEIGHT > w->relay->weight;
}

static bool pass_on(void *context, const buffer *bytes)
{
    runner *const w = context;
    w->output_bytes += bytes->size;
    if (w->relay->writing.serving < w->ticket && !is_dense(w) &&
        buffer_append(&w->held, bytes->data, bytes->size))
        return true;
    take_turn(w);
    return write_through(w->relay, bytes);
}

static dulse_status while_wanted(void *context)
{
    return ((const relay *)context)->stopped ? DULSE_STOPPED : DULSE_OK;
}

/* Returns false if no batch is left. A failure to read is in the runner's log. */
static bool take_batch(runner *w)
{
    relay *const r = w->relay;
    w->ticket = r->batches_taken++;
    for (uint64_t done; (done = r->writing.serving) + r->most_in_hand <= w->ticket;)
        turnstile_await(&r->writing, done + 1);

    turnstile_enter(&r->reading, w->ticket);
    const bool taken = !r->exhausted && !r->stopped;
    if (taken) {
        pattern_set *const patterns = &r->job->patterns;
        const double start = seconds_now();
        if (w->ticket > 0 && !pattern_set_read(patterns, r->weight))
            w->job.pattern_log = r->job->pattern_log;
        r->reading_seconds += seconds_now() - start;
        r->exhausted = patterns->finished || patterns->log->failed;
        w->job.pattern_log.file = patterns->log->file;
        w->args.search.threads = threads_for_batch(r->crew, r->most_in_hand, r->exhausted);
        pattern_set_swap_batches(patterns, &w->job.patterns);
    }
    turnstile_leave(&r->reading);
    return taken;
}

static bool search_batch(runner *w)
{
    search_job *const job = &w->job;
    output out;
    const bool opened = output_open_relayed(&out, w->relay->job->out, pass_on, w, &job->output_log);
    job_open_writers(job, &out);
    const text_view view = {job->texts.sources, NULL};
    const bool ok = opened && !job->pattern_log.failed && pattern_set_seal(&job->patterns) &&
                    job_search(job, job->texts.batch, view, NEW_PATTERNS) && output_flush(&out);
    job_close_writers(job);
    output_close(&out);
    return ok;
}

static void finish_batch(runner *w, bool complete)
{
    relay *const r = w->relay;
    take_turn(w);
    if (!complete && !r->stopped) {
        r->failure = *job_failure(&w->job);
        r->stopped = true;
    }
    r->busy_workers += !w->has_worked;
    w->has_worked = true;
    add_stats(&r->job->stats, &w->job.stats.sum, w->job.stats.patterns, 0);
    const size_t doubled = 2 * r->most_in_hand;
    r->most_in_hand = is_dense(w) ? 1 : doubled < r->crew.workers ? doubled : r->crew.workers;
    turnstile_leave(&r->writing);

    /* Only now: earlier batches may have borrowed from archives that this one closes. */
    pattern_set_clear(&w->job.patterns);
    w->job.stats = (run_stats){0};
    w->has_turn = false;
    w->output_bytes = 0;
}

static void run(void *context)
{
    relay *const r = context;
    runner w = {.relay = r, .args = *r->job->args};
    w.args.search.watch = while_wanted;
    w.args.search.watch_context = r;
    job_init(&w.job, &w.args);
    w.job.texts = r->job->texts;
    w.job.texts.log = &w.job.text_log;
    while (take_batch(&w))
        finish_batch(&w, search_batch(&w));
    take_turn(&w); /* the last ticket's, for which others may be waiting */
    turnstile_leave(&r->writing);
    pattern_set_free(&w.job.patterns);
    buffer_free(&w.held);
}

bool search_in_relay(search_job *job, size_t weight)
{
    relay r = {.job = job, .weight = weight, .crew = crew_for(job->args, weight)};
    r.most_in_hand = r.crew.workers < 2 ? 1 : 2;
    log_init(&r.failure);
    turnstile_init(&r.reading);
    turnstile_init(&r.writing);
    const double start = seconds_now();
    crew_run(r.crew, run, &r);
    turnstile_destroy(&r.reading);
    turnstile_destroy(&r.writing);

    run_stats *const stats = &job->stats;
    stats->search_seconds = seconds_now() - start;
    if (stats->sum.threads < r.busy_workers) stats->sum.threads = r.busy_workers;
    stats->times = (shared_times){stats->search_seconds, r.reading_seconds, r.writing_seconds};
    job->pattern_log = r.failure; /* the reader may have met a later one */
    return !r.stopped;
}
