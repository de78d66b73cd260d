#include "cli/search_job.h"

#include <stdlib.h>

#include "cli/formats/sam_header.h"
#include "cli/messages.h"
#include "cli/search_failure.h"

void job_init(search_job *job, const arguments *args)
{
    *job = (search_job){
        .args = args,
        .patterns = {.args = args,
                     .log = &job->pattern_log,
                     .keeps_records = args->format == OUTPUT_SAM,
                     .shows_letters = args->format == OUTPUT_SAM || args->format == OUTPUT_PRETTY}};
    log_init(&job->pattern_log);
    log_init(&job->text_log);
    log_init(&job->output_log);
}

const diagnostics *job_failure(const search_job *job)
{
    if (job->pattern_log.failed) return &job->pattern_log;
    return job->text_log.failed ? &job->text_log : &job->output_log;
}

static const hit_format *hit_format_of(output_format format)
{
    switch (format) {
    case OUTPUT_BED: return &bed_format;
    case OUTPUT_PAF: return &paf_format;
    case OUTPUT_PRETTY: return &pretty_format;
    default: return NULL;
    }
}

void job_open_writers(search_job *job, output *out)
{
    const char *no_colour = getenv("NO_COLOR");
    job->out = out;
    job->tsv = (tsv_writer){.out = out, .pattern_names = &job->patterns.names};
    job->hits = (hit_writer){.format = hit_format_of(job->args->format),
                             .out = out,
                             .patterns = &job->patterns,
                             .coloured = out->is_terminal && !(no_colour && *no_colour)};
    job->sam = (sam_writer){.out = out, .patterns = &job->patterns};
}

void job_close_writers(search_job *job)
{
    tsv_release(&job->tsv);
    hit_writer_release(&job->hits);
    sam_release(&job->sam);
    job->out = job->tsv.out = job->hits.out = job->sam.out = NULL;
}

bool job_needs_whole_texts(const search_job *job)
{
    return job->hits.format && job->hits.format->need != NEEDS_NOTHING;
}

bool job_write_header(search_job *job)
{
    const arguments *args = job->args;
    if (args->given[OPTION_COUNT]) return tsv_write_counts_header(&job->tsv);
    if (args->format == OUTPUT_TSV) return tsv_write_header(&job->tsv, args->search.report);
    if (args->format != OUTPUT_SAM) return true;
    bool all = false;
    return text_set_hold(&job->texts, SIZE_MAX, &all) &&
           sam_write_header(job->out, &job->texts, args);
}

/* One call of the library. */
typedef struct request {
    const dulse_texts *texts;
    novelty news;
    uint64_t *counts; /* or else a sink */
    dulse_sink sink;
    void *writer;
} request;

static void count_work(search_job *job, dulse_stats stats, novelty news, double seconds)
{
    if (news & NEW_TEXTS) stats.text_letters += job->stats.sum.text_letters;
    if (!(news & NEW_PATTERNS))
        memset(stats.patterns_by_engine, 0, sizeof stats.patterns_by_engine);
    add_stats(&job->stats, &stats, news & NEW_PATTERNS ? job->patterns.searched : 0, seconds);
}

static bool ask(search_job *job, request r)
{
    dulse_stats stats = DULSE_STATS_INIT;
    dulse_options settings = job->args->search;
    settings.counts = r.counts;
    settings.stats = &stats;
    row_clip *clip = job->clip && job->clip->cut_count > 0 ? job->clip : NULL;
    if (clip) {
        clip->sink = r.sink;
        clip->writer = r.writer;
        clip->rows = 0;
        r.sink = clip_rows;
        r.writer = clip;
    }
    const double start = seconds_now();
    const dulse_status status =
        dulse_search(job->patterns.batch, r.texts, &settings, r.sink, r.writer);
    if (clip) stats.rows = clip->rows;
    count_work(job, stats, r.news, seconds_now() - start);

    /* The writer has logged its own failure. */
    if (status == DULSE_OK || status == DULSE_ERROR_OUTPUT) return status == DULSE_OK;
    explain_refusal(job->args, &job->patterns, status, &job->text_log);
    return text_set_fail(&job->texts, status);
}

static bool write_counts(search_job *job, const dulse_texts *texts, novelty news)
{
    uint64_t *counts = calloc(job->patterns.count + 1, sizeof *counts);
    if (!counts) return fail_for_memory(&job->pattern_log);
    const bool ok = ask(job, (request){texts, news, counts, NULL, NULL}) &&
                    tsv_write_counts(&job->tsv, counts, job->patterns.count);
    free(counts);
    return ok;
}

bool job_search(search_job *job, const dulse_texts *texts, text_view view, novelty news)
{
    if (job->args->given[OPTION_COUNT]) return write_counts(job, texts, news);
    switch (job->args->format) {
    case OUTPUT_TSV:
        tsv_forget_text(&job->tsv);
        return ask(job, (request){texts, news, NULL, tsv_write_rows, &job->tsv});
    case OUTPUT_SAM:
        return sam_begin(&job->sam) &&
               ask(job, (request){texts, news, NULL, sam_gather, &job->sam}) &&
               sam_write_records(&job->sam);
    default:
        hit_writer_begin(&job->hits, view);
        return ask(job, (request){texts, news, NULL, hit_writer_write, &job->hits});
    }
}
