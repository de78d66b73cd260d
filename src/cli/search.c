#include "cli/search.h"

#include <stdlib.h>

#include "cli/file_checks.h"
#include "cli/messages.h"
#include "cli/pattern_set.h"
#include "cli/stats.h"
#include "io/text_files.h"
#include "io/tsv.h"

/* Reading and writing may run at the same time on two threads, so each has a log of its own. */
typedef struct search_job {
    const arguments *args;
    pattern_set patterns;
    diagnostics input_log;
    diagnostics output_log;
    tsv_writer writer;
    dulse_stats stats;
    double search_seconds;
} search_job;

/* Streams all the texts past the patterns, into the counts if there are any, else the writer. */
static bool search_texts(search_job *job, uint64_t *counts)
{
    const arguments *args = job->args;
    text_files files = {
        .paths = args->text_paths,
        .path_count = args->text_count,
        .raw = args->given[OPTION_RAW],
        .settings = read_settings_for(args->alphabet, args->search.isa),
        .log = &job->input_log,
    };
    dulse_options settings = args->search;
    settings.counts = counts;
    settings.stats = &job->stats;

    const double start = seconds_now();
    dulse_texts *texts = dulse_texts_new();
    dulse_status status =
        texts ? dulse_texts_stream(texts, text_files_read, &files) : DULSE_ERROR_MEMORY;
    if (status == DULSE_OK) {
        status = dulse_search(job->patterns.batch, texts, &settings, tsv_write_rows, &job->writer);
    }
    job->search_seconds = seconds_now() - start;
    dulse_texts_free(texts);
    text_files_close(&files);

    /* The reader and the writer have logged their own failures. */
    if (status == DULSE_OK || status == DULSE_ERROR_OUTPUT) return status == DULSE_OK;
    job->input_log.file = NULL;
    return fail(&job->input_log, NO_LINE, "the search failed: %s", dulse_status_message(status));
}

static bool write_rows(search_job *job)
{
    return tsv_write_header(&job->writer, job->args->search.report) && search_texts(job, NULL);
}

static bool write_counts(search_job *job)
{
    uint64_t *counts = calloc(job->patterns.count + 1, sizeof *counts);
    if (!counts) return fail_for_memory(&job->input_log);
    const bool ok = search_texts(job, counts) && tsv_write_counts_header(&job->writer) &&
                    tsv_write_counts(&job->writer, counts, job->patterns.count);
    free(counts);
    return ok;
}

static bool write_output(search_job *job)
{
    output out;
    job->writer = (tsv_writer){.out = &out, .pattern_names = &job->patterns.names};
    const bool ok = output_open(&out, job->args->output_path, &job->output_log) &&
                    (job->args->given[OPTION_COUNT] ? write_counts(job) : write_rows(job)) &&
                    output_finish(&out);
    tsv_release(&job->writer);
    job->writer.out = NULL;
    output_close(&out);
    return ok;
}

int run_search(const arguments *args)
{
    const double start = seconds_now();
    search_job job = {.args = args, .stats = DULSE_STATS_INIT};
    log_init(&job.input_log);
    log_init(&job.output_log);
    const bool complete = check_files(args, &job.input_log) &&
                          pattern_set_load(&job.patterns, args, &job.input_log) &&
                          write_output(&job);
    if (complete && args->given[OPTION_STATS]) {
        print_stats(&job.stats, job.patterns.count, job.search_seconds, seconds_now() - start);
    }
    pattern_set_free(&job.patterns);
    return log_report(job.input_log.failed ? &job.input_log : &job.output_log);
}
