/* Each worker takes a batch of reads, searches it, deals it out and compresses it, all while it is
 * in that core's cache. Only reading and writing go one worker at a time, in the order of the
 * input. A failure too waits for its batch's turn, so the one reported is always the earliest. */
#include "cli/filter.h"

#include <inttypes.h>
#include <math.h>

#include "cli/crew.h"
#include "cli/engine_check.h"
#include "cli/file_checks.h"
#include "cli/filter_outputs.h"
#include "cli/mates.h"
#include "cli/messages.h"
#include "cli/sieve.h"
#include "cli/stats.h"

typedef struct filter_job {
    const arguments *args;
    sieve sieve;
    read_supply reads;
    filter_outputs outputs;
    crew crew;

    /* The rest belongs to the worker whose turn it is to write. */
    turnstile writing;
    bool stopped;
    diagnostics log;
    skipped_patterns too_short;
    run_stats stats;
    double writing_seconds;
    uint32_t busy_workers;
} filter_job;

typedef struct worker {
    read_batch batch;
    verdicts verdicts;
    portions dealt;
    double search_seconds;
    bool has_worked;
    diagnostics log;
} worker;

/* Returns the log of a failure, or NULL. */
static const diagnostics *sift_batch(const filter_job *job, worker *w)
{
    read_batch *batch = &w->batch;
    if (batch->failure) return batch->failure;
    const size_t threads = threads_for_batch(job->crew, job->crew.workers, batch->is_last);
    if (!check_mates(batch, job->args, &w->log)) return &w->log;
    const double start = seconds_now();
    if (!sieve_judge(&job->sieve, batch, threads, &w->verdicts, &w->log)) return &w->log;
    w->search_seconds = seconds_now() - start;
    if (filter_outputs_deal(&job->outputs, batch, w->verdicts.hits.data, &w->dealt)) return NULL;
    fail_for_memory(&w->log);
    return &w->log;
}

static void count_batch(filter_job *job, worker *w)
{
    run_stats *stats = &job->stats;
    dulse_stats found = w->verdicts.stats;
    size_t patterns = w->verdicts.searched;
    if (!job->args->reference_path) {
        /* The texts are new in each batch, and the patterns only in the first. */
        found.text_letters += stats->sum.text_letters;
        if (w->batch.number == 0)
            patterns = job->sieve.patterns.count;
        else
            memset(found.patterns_by_engine, 0, sizeof found.patterns_by_engine);
    }
    job->busy_workers += !w->has_worked;
    w->has_worked = true;
    if (found.threads < job->busy_workers) found.threads = job->busy_workers;
    add_stats(stats, &found, patterns, w->search_seconds);
    stats->records += read_count(&w->batch);
    stats->kept += w->dealt.kept;

    if (job->too_short.count == 0)
        job->too_short = w->verdicts.too_short;
    else
        job->too_short.count += w->verdicts.too_short.count;
}

/* Returns whether to go on. */
static bool write_in_turn(filter_job *job, worker *w, const diagnostics *failure)
{
    turnstile_enter(&job->writing, w->batch.number);
    if (!job->stopped && failure) {
        job->log = *failure;
        job->stopped = true;
    } else if (!job->stopped) {
        count_batch(job, w);
        const double start = seconds_now();
        job->stopped = !outputs_write(job->outputs.files, w->dealt.bytes, job->outputs.count);
        job->writing_seconds += seconds_now() - start;
    }
    const bool going_on = !job->stopped;
    turnstile_leave(&job->writing);
    return going_on;
}

static void work(void *context)
{
    filter_job *job = context;
    worker w = {0};
    log_init(&w.log);
    while (read_supply_take(&job->reads, &w.batch))
        if (!write_in_turn(job, &w, sift_batch(job, &w))) break;
    read_batch_free(&w.batch);
    verdicts_free(&w.verdicts);
    portions_free(&w.dealt);
}

static bool run_workers(filter_job *job)
{
    job->crew = crew_for(job->args, job->sieve.batch_weight);
    read_supply_open(&job->reads, job->args, job->sieve.batch_weight);
    turnstile_init(&job->writing);
    const double start = seconds_now();
    crew_run(job->crew, work, job);
    const read_lane *lanes = job->reads.lanes;
    job->stats.times = (shared_times){
        seconds_now() - start, fmax(lanes[0].seconds, lanes[1].seconds), job->writing_seconds};
    turnstile_destroy(&job->writing);
    read_supply_close(&job->reads);
    return !job->stopped;
}

static void warn_of_short_reads(filter_job *job)
{
    const skipped_patterns found = job->too_short;
    if (found.count == 0) return;
    job->log.file = found.first_file;
    warning(&job->log, found.first_line,
            "%" PRIu64 " %s no more letters than edits allowed, and so %s as having no hit",
            found.count, found.count > 1 ? "reads (this is the first) have" : "read has",
            found.count > 1 ? "count" : "counts");
}

int run_filter(const arguments *args)
{
    const double start = seconds_now();
    filter_job job = {.args = args, .stats = {.has_records = true}};
    log_init(&job.log);
    const bool complete = engine_serves_alphabet(args, &job.log) &&
                          check_filter_files(args, &job.log) &&
                          filter_outputs_open(&job.outputs, args, &job.log) &&
                          sieve_open(&job.sieve, args, &job.log) && run_workers(&job) &&
                          outputs_finish(job.outputs.files, job.outputs.count);
    if (complete) warn_of_short_reads(&job);
    if (complete && args->given[OPTION_STATS]) {
        job.stats.search_seconds /= job.busy_workers;
        print_stats(&job.stats, seconds_now() - start);
    }
    filter_outputs_close(&job.outputs);
    sieve_free(&job.sieve);
    return log_report(&job.log);
}
