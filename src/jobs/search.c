#include "jobs/search.h"

#define FIRST_OPTIONS_SIZE (offsetof(dulse_search_options, count) + sizeof(uint64_t))

/* A batch of patterns weighs this much, or an eighth of the texts if that is more, so that the
 * passes over a large genome stay few. */
#define BATCH_WEIGHT ((size_t)4 << 20)
#define TEXT_PER_WEIGHT 8

/* ---- One search ---- */

bool write_header(search_job *s)
{
    if (s->format->needs & NEEDS_ALL_TEXTS && !text_set_hold(&s->texts, SIZE_MAX)) return false;
    return !s->format->write_header || s->format->write_header(&s->out, s->header);
}

bool search_and_write(const search_job *s, row_writer *w, text_view view, search_call *call,
                      diagnostics *log)
{
    call->batch = w->patterns;
    call->patterns = w->patterns->sealed;
    call->text_set = &s->texts;
    if (s->header.rows != ROWS_OF_COUNTS)
        return begin_rows(w, view) && call_search(s->job, call, log) && end_rows(w);
    uint64_t *counts = call->options.counts = calloc(w->patterns->count + 1, sizeof *counts);
    if (!counts) return fail_for_memory(log);
    const bool ok = call_search(s->job, call, log) && s->format->write_counts(w, counts);
    free(counts);
    return ok;
}

bool seal_patterns(search_job *s)
{
    const bool ok = pattern_batch_seal(&s->patterns, &s->job->rules, &s->pattern_log);
    s->uncounted = s->patterns.searched;
    s->shortest_pattern = min_size(s->shortest_pattern, shortest_pattern(&s->patterns));
    return ok;
}

bool search_new_texts(search_job *s, const dulse_texts *texts, text_view view, dulse_sink sink,
                      void *context)
{
    dulse_job *job = s->job;
    search_call call = {.texts = texts,
                        .options = job->search,
                        .sink = sink ? sink : write_rows,
                        .sink_context = sink ? context : &s->writer};
    if (!search_and_write(s, &s->writer, view, &call, &s->text_log)) return false;
    count_search(job, &call, s->uncounted, true);
    s->uncounted = 0;
    job->shared_seconds += call.seconds - 1e-9 * (double)call.stats.planning_nanoseconds;
    job->result.reading_seconds += 1e-9 * (double)call.stats.reading_nanoseconds;
    job->result.writing_seconds += 1e-9 * (double)call.stats.delivering_nanoseconds;
    return true;
}

/* ---- What is held and what streams ---- */

/* Either the patterns or the texts must fit in memory, while the others stream past them. So both
 * are read in turn, twice as far each time, until one of them ends. Sets the weight of a batch. */
static bool read_first_batch(search_job *s, size_t *weight)
{
    /* The best in a text is known only when it has met every pattern. */
    const bool all_at_once = s->job->search.report == DULSE_REPORT_BEST_PER_TEXT;
    for (*weight = all_at_once ? SIZE_MAX : BATCH_WEIGHT;; *weight *= 2) {
        if (!read_patterns_or_mates(s, &s->patterns, *weight)) return false;
        if (s->reader.finished) return true;
        if (!text_set_hold(&s->texts, TEXT_PER_WEIGHT * *weight)) return false;
        if (text_set_is_held(&s->texts)) return true;
    }
}

/* A pattern's rows then depend on all the texts together, or on its own text alone. */
static bool must_shard_patterns(const search_job *s)
{
    const dulse_options *search = &s->job->search;
    return s->header.rows == ROWS_OF_COUNTS || search->modes & DULSE_PAIRS ||
           search->report == DULSE_REPORT_BEST || s->format->needs & NEEDS_PATTERN_RECORDS;
}

/* Divides the side that the work grows with. That is the patterns if they are many, or if a stored
 * file spares them the reading of the texts. */
static bool choose_side(search_job *s, bool *by_texts)
{
    const bool per_text = s->job->search.report == DULSE_REPORT_BEST_PER_TEXT;
    if (!read_patterns(&s->reader, &s->patterns, per_text ? SIZE_MAX : BATCH_WEIGHT)) return false;
    bool all_stored = true;
    for (size_t i = 0; i < s->texts.source_count; i++)
        all_stored &= is_stored(s->texts.sources[i].stored);
    const shard own = s->job->shard;
    *by_texts = per_text || (s->reader.finished && !(all_stored && s->patterns.count >= own.count));
    if (*by_texts) return true;
    s->reader.shard = own;
    pattern_batch_keep_shard(&s->patterns, own);
    return true;
}

static bool search_every_text(search_job *s)
{
    check_stored_letters(s->job, &s->texts);
    bool by_texts = false;
    if (s->job->shard.count > 1 && !must_shard_patterns(s) && !choose_side(s, &by_texts))
        return false;
    if (by_texts) return write_header(s) && search_text_batches(s, true);
    size_t weight = 0;
    if (!read_first_batch(s, &weight) || !write_header(s)) return false;

    /* Texts that the format looks up cannot stream. They come in batches, unless a pattern must
     * meet them all in one search. */
    const unsigned needs = s->settings.needs;
    if (needs & (NEEDS_TEXT_LENGTH | NEEDS_TEXT_LETTERS)) {
        if (s->reader.finished && s->job->search.report != DULSE_REPORT_BEST &&
            !(needs & NEEDS_PATTERN_RECORDS))
            return search_text_batches(s, false);
        if (!text_set_hold(&s->texts, SIZE_MAX)) return false;
    }
    if (!text_set_seal(&s->texts)) return false;
    if (!s->reader.finished) return search_pattern_batches(s, weight);
    return seal_patterns(s) &&
           search_new_texts(s, s->texts.batch, (text_view){s->texts.sources, NULL}, NULL, NULL);
}

/* ---- The job ---- */

static bool check_shard(const search_job *s)
{
    dulse_job *job = s->job;
    if (job->shard.count < 2 || job->search.report != DULSE_REPORT_BEST_PER_TEXT ||
        job->search.modes & DULSE_PAIRS || !must_shard_patterns(s))
        return true;
    const bool counts = s->header.rows == ROWS_OF_COUNTS;
    return fail_as(
        &job->log, DULSE_ERROR_OUTPUT,
        "--shard cannot divide --report best-per-text with %s%s, as each row depends on every "
        "pattern and every text; shard the plain rows instead",
        counts ? "--count" : "--format ", counts ? "" : s->format->about.name);
}

static void search_job_init(search_job *s, dulse_job *job, const row_format *format,
                            const dulse_search_options *options)
{
    const row_kind rows = options->count                              ? ROWS_OF_COUNTS
                          : job->search.report == DULSE_REPORT_RANGES ? ROWS_OF_RANGES
                                                                      : ROWS_OF_HITS;
    *s = (search_job){.job = job,
                      .options = *options,
                      .format = format,
                      .shortest_pattern = SIZE_MAX,
                      .header = {rows, &s->texts, options->command, &s->settings},
                      .reader = pattern_reader_of(&job->rules, &job->patterns, &s->pattern_log),
                      .writer = row_writer_of(format, &s->settings, &s->out, &s->patterns)};
    log_init(&s->pattern_log, &job->options);
    log_init(&s->text_log, &job->options);
    if (must_shard_patterns(s)) s->reader.shard = job->shard;
}

static void advise(const search_job *s)
{
    const dulse_job *job = s->job;
    if (job->search.modes & DULSE_PAIRS || !check_any_text(job, &s->texts) || job->stats.rows > 0)
        return;
    check_lengths(job, s->shortest_pattern, longest_text(&s->texts),
                  "if they are swapped, give the short ones after -f");
}

static bool run_search(dulse_job *job, const dulse_search_options *given)
{
    dulse_search_options options = DULSE_SEARCH_OPTIONS_INIT;
    if (!take_options(job, &options, sizeof options, given, FIRST_OPTIONS_SIZE)) return false;
    const row_format *format = format_named(options.format);
    if (!format) return REFUSE(job, "there is no format named '%s'", options.format);

    check_output_name(job, job->paths[DULSE_ROLE_OUTPUT], format->about.name, false);
    search_job s;
    search_job_init(&s, job, format, &options);
    const bool ok = check_matching(job) && settle_output(&s) && check_shard(&s) &&
                    check_engine_alphabet(job) && check_files(job) &&
                    text_set_open(&s.texts, input_files(job, &s.text_log)) &&
                    output_open(&s.out, &job->outputs, job->paths[DULSE_ROLE_OUTPUT], &job->log) &&
                    open_mates(&s) &&
                    (job->search.modes & DULSE_PAIRS ? search_pairs(&s) : search_every_text(&s)) &&
                    output_finish(&s.out);
    if (ok) advise(&s);
    /* Bad input counts for more than a failure to write at the same time. */
    adopt_failure(&s.pattern_log, &s.text_log);
    if (has_failed(&s.pattern_log)) job->log = s.pattern_log;
    row_writer_free(&s.writer);
    output_close(&s.out);
    pattern_batch_free(&s.patterns);
    pattern_reader_close(&s.reader);
    pattern_reader_close(&s.second_reader);
    buffer_free(&s.first_name);
    buffer_free(&s.settings.read_group);
    text_set_free(&s.texts);
    return ok;
}

dulse_status dulse_job_search(dulse_job *job, const dulse_search_options *options)
{
    const job_kind kind = {"search", ROLE(INPUT) | PATTERN_ROLES | ROLE(OUTPUT), .takes_raw = true,
                           .takes_shard = true};
    return job_end(job, job_begin(job, kind) && run_search(job, options));
}
