/* Decides what is held in memory and what streams past it. */
#include "cli/search.h"

#include "cli/engine_check.h"
#include "cli/file_checks.h"
#include "cli/messages.h"
#include "cli/pairs.h"
#include "cli/relay.h"
#include "cli/search_job.h"
#include "cli/text_shard.h"

/* A batch of patterns weighs this much, or an eighth of the texts if that is more, so that the
 * passes over a large genome stay few. */
#define BATCH_WEIGHT ((size_t)4 << 20)
#define TEXT_PER_WEIGHT 8

/* Of whole texts at a time, for the formats that need them. */
#define WINDOW_BYTES ((size_t)8 << 20)

static bool check_format(const arguments *args, diagnostics *log)
{
    if (args->format == OUTPUT_TSV) return true;
    const char *format = choice_name(OPTION_FORMAT, (int)args->format);
    if (args->given[OPTION_COUNT] || args->search.report == DULSE_REPORT_RANGES) {
        return fail(log, NO_LINE,
                    "--format %s shows hits, which %s does not give; use --format tsv", format,
                    args->given[OPTION_COUNT] ? "--count" : "--report ranges");
    }
    if (args->format == OUTPUT_SAM && !is_nucleotide_alphabet(args->alphabet)) {
        return fail(log, NO_LINE,
                    "--format sam holds only nucleotides; with --alphabet %s, use --format paf",
                    choice_name(OPTION_ALPHABET, (int)args->alphabet));
    }
    return true;
}

/* Either the patterns or the texts must fit in memory, while the others stream past them. So both
 * are read in turn, twice as far each time, until one of them ends. Sets the weight of a batch. */
static bool read_first_batch(search_job *job, size_t *weight)
{
    /* The best in a text is known only when it has met every pattern. */
    const bool all_at_once = job->args->search.report == DULSE_REPORT_BEST_PER_TEXT;
    for (*weight = all_at_once ? SIZE_MAX : BATCH_WEIGHT;; *weight *= 2) {
        if (!pattern_set_read(&job->patterns, *weight)) return false;
        if (job->patterns.finished) return true;
        bool all = false;
        if (!text_set_hold(&job->texts, TEXT_PER_WEIGHT * *weight, &all)) return false;
        if (all) return true;
    }
}

/* Each batch of patterns meets all the texts. */
static bool search_batches(search_job *job, size_t weight)
{
    bool all = false;
    if (job_needs_whole_texts(job) && !text_set_hold(&job->texts, SIZE_MAX, &all)) return false;
    if (!text_set_seal(&job->texts)) return false;
    if (!job->patterns.finished) return search_in_relay(job, weight);
    return pattern_set_seal(&job->patterns) &&
           job_search(job, job->texts.batch, (text_view){job->texts.sources, NULL}, NEW_PATTERNS);
}

/* An index or archive is one window, as it takes no more memory that way. */
static bool fill_window(search_job *job, text_source *source, dulse_texts *window)
{
    held_texts *files = &source->files;
    dulse_texts_clear(window);
    if (!is_stored(source->stored) && !(hold_texts(files, WINDOW_BYTES) && hold_one_text(files)))
        return false;
    const dulse_status status = is_stored(source->stored) ? add_stored_texts(source->stored, window)
                                                          : add_whole_texts(files, window);
    return status == DULSE_OK || text_set_fail(&job->texts, status);
}

/* The only batch of patterns meets the texts a window at a time. */
static bool search_windows(search_job *job)
{
    dulse_texts *window = dulse_texts_new();
    bool ok = (window || fail_for_memory(&job->text_log)) && pattern_set_seal(&job->patterns);
    novelty news = ALL_NEW;
    for (size_t i = 0; ok && i < job->texts.source_count; news = NEW_TEXTS) {
        text_source *source = &job->texts.sources[i];
        ok = fill_window(job, source, window) &&
             job_search(job, window, (text_view){source, NULL}, news);
        drop_held_texts(&source->files);
        if (is_stored(source->stored) || source->files.complete) i++;
    }
    dulse_texts_free(window);
    return ok;
}

/* A pattern's rows then depend on all the texts together, or on its own text alone. */
static bool must_shard_patterns(const arguments *args)
{
    return args->given[OPTION_COUNT] || args->given[OPTION_PAIRS] ||
           args->search.report == DULSE_REPORT_BEST || args->format == OUTPUT_SAM;
}

static bool check_shard(const arguments *args, diagnostics *log)
{
    if (args->shard.count < 2 || args->search.report != DULSE_REPORT_BEST_PER_TEXT ||
        args->given[OPTION_PAIRS] || !must_shard_patterns(args))
        return true;
    return fail(
        log, NO_LINE,
        "--shard cannot divide --report best-per-text with %s, as each row depends on every "
        "pattern and every text; shard the plain rows instead",
        args->given[OPTION_COUNT] ? "--count" : "--format sam");
}

/* Divides the side that the work grows with. That is the patterns if they are many, or if a stored
 * file spares them the reading of the texts. */
static bool choose_side(search_job *job, bool *by_texts)
{
    pattern_set *patterns = &job->patterns;
    const bool per_text = job->args->search.report == DULSE_REPORT_BEST_PER_TEXT;
    if (!pattern_set_read(patterns, per_text ? SIZE_MAX : BATCH_WEIGHT)) return false;
    bool all_stored = true;
    for (size_t i = 0; i < job->texts.source_count; i++)
        all_stored &= is_stored(job->texts.sources[i].stored);
    *by_texts = per_text ||
                (patterns->finished && !(all_stored && patterns->count >= job->args->shard.count));
    if (!*by_texts) pattern_set_deal(patterns, job->args->shard);
    return true;
}

static bool search_every_text(search_job *job)
{
    bool by_texts = false;
    if (job->args->shard.count > 1 && !must_shard_patterns(job->args) &&
        !choose_side(job, &by_texts))
        return false;
    if (by_texts) return job_write_header(job) && search_text_shard(job);
    size_t weight = 0;
    if (!read_first_batch(job, &weight) || !job_write_header(job)) return false;
    /* A pattern's best hits are known only when it has met every text. */
    const bool in_windows = job_needs_whole_texts(job) && job->patterns.finished &&
                            job->args->search.report != DULSE_REPORT_BEST;
    return in_windows ? search_windows(job) : search_batches(job, weight);
}

static bool write_output(search_job *job)
{
    output out;
    bool ok = output_open(&out, job->args->output_path, &job->output_log);
    out.format = codec_named_by(job->args->output_path);
    job_open_writers(job, &out);
    ok = ok && (job->args->given[OPTION_PAIRS] ? search_pairs(job) : search_every_text(job)) &&
         output_finish(&out);
    job_close_writers(job);
    output_close(&out);
    return ok;
}

int run_search(const arguments *args)
{
    const double start = seconds_now();
    search_job job;
    job_init(&job, args);
    if (must_shard_patterns(args)) job.patterns.shard = args->shard;
    const bool complete =
        check_format(args, &job.output_log) && check_shard(args, &job.output_log) &&
        engine_serves_alphabet(args, &job.pattern_log) && check_files(args, &job.text_log) &&
        text_set_open(&job.texts, args, &job.text_log) && write_output(&job);
    if (complete && args->given[OPTION_STATS]) print_stats(&job.stats, seconds_now() - start);
    pattern_set_free(&job.patterns);
    text_set_free(&job.texts);
    return log_report(job_failure(&job));
}
