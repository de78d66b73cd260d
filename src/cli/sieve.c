#include "cli/sieve.h"

#include "cli/engine_check.h"
#include "cli/search_failure.h"
#include "io/records/stored_file.h"
#include "io/stream/input.h"

#define KB ((size_t)1024)
#define MB (1024 * KB)

static size_t clamp(size_t value, size_t low, size_t high)
{
    return value < low ? low : value > high ? high : value;
}

/* A batch stays in the second-level cache, unless it takes more to repay the setting up of a
 * search for many patterns. */
static bool open_patterns(sieve *s, diagnostics *log)
{
    s->patterns = (pattern_set){.args = s->args, .log = log};
    if (!pattern_set_read(&s->patterns, SIZE_MAX)) return false;
    s->batch_weight = clamp(KB * s->patterns.count, 384 * KB, 32 * MB);
    return pattern_set_seal(&s->patterns);
}

/* Each batch takes a pass over a reference that is no index, so batches grow with it: fast while
 * that is cheap, and then so that two of them weigh a third as much as it does. */
static bool open_reference(sieve *s, diagnostics *log)
{
    arguments as_text = *s->args;
    as_text.text_paths = (const char **)&s->args->reference_path;
    as_text.text_count = 1;
    bool all = false;
    if (!text_set_open(&s->reference, &as_text, log) ||
        !text_set_hold(&s->reference, SIZE_MAX, &all)) {
        return false;
    }
    const text_source *source = s->reference.sources;
    /* The letters of an archive tell little of what a pass costs, and may be any number. */
    const size_t size = source->stored.archive
                            ? clamp(archive_letters(source->stored.archive), 0, 384 * MB)
                            : held_bytes(&source->files);
    if (source_text_count(source) == 0) {
        log->file = input_name(source->path);
        warning(log, NO_LINE, "there are no records in it, so no read has a hit");
    }
    s->batch_weight =
        source->stored.index ? 4 * MB : clamp(size / 6, clamp(4 * size, MB, 16 * MB), SIZE_MAX);
    return text_set_seal(&s->reference);
}

bool sieve_open(sieve *s, const arguments *args, diagnostics *log)
{
    s->args = args;
    return args->reference_path ? open_reference(s, log) : open_patterns(s, log);
}

static char *letters_of(batch_read read)
{
    return buffer_at(&read.list->letters, read.record->letters_start);
}

static dulse_status search_in_reads(const sieve *s, const read_batch *batch,
                                    dulse_options *settings, verdicts *v)
{
    if (!v->texts && !(v->texts = dulse_texts_new())) return DULSE_ERROR_MEMORY;
    dulse_texts_clear(v->texts);
    for (size_t i = 0; i < read_count(batch); i++) {
        const batch_read read = read_at(batch, i);
        const dulse_status status =
            dulse_texts_add(v->texts, letters_of(read), read.record->length, NULL);
        if (status != DULSE_OK) return status;
    }
    settings->texts_hit = (uint8_t *)v->hits.data;
    return dulse_search(s->patterns.batch, v->texts, settings, NULL, NULL);
}

/* Older sequencers write '.' for a base that they could not call, where newer ones write N. */
static bool make_iupac(batch_read read, diagnostics *log)
{
    char *letters = letters_of(read);
    const size_t length = read.record->length;
    for (size_t at = count_iupac_codes(letters, length); at < length; at++) {
        if (letters[at] == '.') letters[at] = 'N';
        if (is_iupac_code(letters[at])) continue;
        log->file = read.record->file;
        return fail(log, read.record->line,
                    "record '%.200s': letter %zu, '%c', is no IUPAC nucleotide code; for proteins "
                    "or words, use --alphabet text",
                    record_name(read.list, read.record), at + 1,
                    (uint8_t)letters[at] < 0x7F ? letters[at] : '?');
    }
    return true;
}

/* Marks the reads that it adds in v->hits. */
static bool add_as_patterns(const arguments *args, const read_batch *batch, verdicts *v,
                            diagnostics *log)
{
    if (!v->patterns) v->patterns = dulse_patterns_new(args->alphabet);
    if (!v->patterns) return fail_for_memory(log);
    dulse_patterns_clear(v->patterns);
    for (size_t i = 0; i < read_count(batch); i++) {
        const batch_read read = read_at(batch, i);
        const whole_record *record = read.record;
        if (is_nucleotide_alphabet(args->alphabet) && !make_iupac(read, log)) return false;
        const uint64_t k = edits_allowed(args, record->length);
        *buffer_at(&v->hits, i) = (char)(k < record->length);
        if (k >= record->length) {
            if (v->too_short.count++ == 0)
                v->too_short = (skipped_patterns){1, record->file, record->line};
            continue;
        }
        const dulse_status status =
            dulse_patterns_add(v->patterns, letters_of(read), record->length, k);
        if (status != DULSE_OK) {
            log->file = record->file;
            return fail(log, record->line, "record '%.200s': %s", record_name(read.list, record),
                        dulse_status_message(status));
        }
        const char *const name = record_name(read.list, record);
        if (args->search.engine &&
            !engine_serves_pattern(args, (span){name, strlen(name)},
                                   (span){letters_of(read), record->length}, log))
            return false;
        v->searched++;
    }
    return true;
}

static dulse_status search_for_reads(const sieve *s, size_t reads, dulse_options *settings,
                                     verdicts *v)
{
    if (!buffer_reserve(&v->costs, v->searched * sizeof(uint32_t))) return DULSE_ERROR_MEMORY;
    settings->costs = (uint32_t *)v->costs.data;
    const dulse_status status = dulse_search(v->patterns, s->reference.batch, settings, NULL, NULL);
    const uint32_t *cost = settings->costs;
    for (size_t i = 0; i < reads && status == DULSE_OK; i++)
        if (*buffer_at(&v->hits, i)) *buffer_at(&v->hits, i) = (char)(*cost++ != DULSE_NO_HIT);
    return status;
}

bool sieve_judge(const sieve *s, read_batch *batch, size_t threads, verdicts *v, diagnostics *log)
{
    const char *reference = s->args->reference_path;
    v->too_short.count = v->searched = 0;
    v->stats = (dulse_stats)DULSE_STATS_INIT;
    if (!buffer_reserve(&v->hits, read_count(batch))) return fail_for_memory(log);
    if (reference && !add_as_patterns(s->args, batch, v, log)) return false;

    dulse_options settings = s->args->search;
    settings.threads = threads;
    settings.stats = &v->stats;
    const dulse_status status = reference ? search_for_reads(s, read_count(batch), &settings, v)
                                          : search_in_reads(s, batch, &settings, v);
    if (status == DULSE_OK) return true;
    if (status == DULSE_ERROR_DAMAGED && reference) log->file = input_name(reference);
    explain_refusal(s->args, reference ? NULL : &s->patterns, status, log);
    return fail_for_stored(log, STORED_INDEX, status);
}

void sieve_free(sieve *s)
{
    pattern_set_free(&s->patterns);
    text_set_free(&s->reference);
}

void verdicts_free(verdicts *v)
{
    buffer_free(&v->hits);
    buffer_free(&v->costs);
    dulse_texts_free(v->texts);
    dulse_patterns_free(v->patterns);
}
