#include "cli/search.h"

#include <stdlib.h>

#include "cli/file_checks.h"
#include "cli/messages.h"
#include "cli/pattern_set.h"
#include "cli/stats.h"
#include "cli/text_set.h"
#include "io/tsv.h"

/* A batch of patterns weighs this much, or an eighth of the texts if that is more, so that the
 * passes over a large genome stay few. */
#define BATCH_WEIGHT ((size_t)4 << 20)
#define TEXT_PER_WEIGHT 8

/* Reading and writing may run at the same time on two threads, so each has a log of its own. */
typedef struct search_job {
    const arguments *args;
    pattern_set patterns;
    text_set texts;
    size_t batch_weight;
    diagnostics pattern_log, text_log, output_log;
    tsv_writer writer;
    run_stats stats;
} search_job;

/* Either the patterns or the texts must fit in memory, while the others stream past them. So both
 * are read in turn, twice as far each time, until one of them ends. */
static bool read_first_batch(search_job *job)
{
    for (job->batch_weight = BATCH_WEIGHT;; job->batch_weight *= 2) {
        if (!pattern_set_read(&job->patterns, job->batch_weight)) return false;
        if (job->patterns.finished) return true;
        bool all = false;
        if (!text_set_hold(&job->texts, TEXT_PER_WEIGHT * job->batch_weight, &all)) return false;
        if (all) return true;
    }
}

/* Into the counts if there are any, else the writer. */
static bool search_batch(search_job *job, uint64_t *counts)
{
    dulse_stats stats = DULSE_STATS_INIT;
    dulse_options settings = job->args->search;
    settings.counts = counts;
    settings.stats = &stats;
    const double start = seconds_now();
    const dulse_status status = dulse_search(job->patterns.batch, job->texts.batch, &settings,
                                             tsv_write_rows, &job->writer);
    add_stats(&job->stats, &stats, job->patterns.count, seconds_now() - start);

    /* The writer has logged its own failure. */
    if (status == DULSE_OK || status == DULSE_ERROR_OUTPUT) return status == DULSE_OK;
    return text_set_fail(&job->texts, status);
}

static bool count_batch(search_job *job)
{
    uint64_t *counts = calloc(job->patterns.count + 1, sizeof *counts);
    if (!counts) return fail_for_memory(&job->pattern_log);
    const bool ok =
        search_batch(job, counts) && tsv_write_counts(&job->writer, counts, job->patterns.count);
    free(counts);
    return ok;
}

static bool write_batches(search_job *job)
{
    const bool counting = job->args->given[OPTION_COUNT];
    bool ok = counting ? tsv_write_counts_header(&job->writer)
                       : tsv_write_header(&job->writer, job->args->search.report);
    while (ok) {
        ok = pattern_set_seal(&job->patterns) &&
             (counting ? count_batch(job) : search_batch(job, NULL));
        if (!ok || job->patterns.finished) break;
        pattern_set_clear(&job->patterns);
        ok = pattern_set_read(&job->patterns, job->batch_weight);
    }
    return ok;
}

static bool write_output(search_job *job)
{
    output out;
    job->writer = (tsv_writer){.out = &out, .pattern_names = &job->patterns.names};
    const bool ok = output_open(&out, job->args->output_path, &job->output_log) &&
                    read_first_batch(job) && text_set_seal(&job->texts) && write_batches(job) &&
                    output_finish(&out);
    tsv_release(&job->writer);
    job->writer.out = NULL;
    output_close(&out);
    return ok;
}

int run_search(const arguments *args)
{
    const double start = seconds_now();
    search_job job = {.args = args, .patterns = {.args = args, .log = &job.pattern_log}};
    log_init(&job.pattern_log);
    log_init(&job.text_log);
    log_init(&job.output_log);
    const bool complete = check_files(args, &job.text_log) &&
                          text_set_open(&job.texts, args, &job.text_log) && write_output(&job);
    if (complete && args->given[OPTION_STATS]) print_stats(&job.stats, seconds_now() - start);
    pattern_set_free(&job.patterns);
    text_set_free(&job.texts);
    return log_report(job.pattern_log.failed ? &job.pattern_log
                      : job.text_log.failed  ? &job.text_log
                                             : &job.output_log);
}
