#include "cli/pairs.h"

#include <inttypes.h>

/* Of a batch's patterns and texts together: work for many threads, yet little enough to be still
 * in the cache when it is searched. */
#define BATCH_WEIGHT ((size_t)4 << 20)
#define TEXT_WEIGHT 32 /* besides its letters and name */

#define CURE "--pairs needs equally many of each"

/* The texts of a batch all come from one source. */
typedef struct pairing {
    search_job *job;
    text_source *source;
    uint64_t next_text; /* as source_text numbers them */
    bool source_ended;
    buffer chosen; /* the numbers of the texts whose patterns are not skipped */
    dulse_texts *texts;
} pairing;

static bool fail_for_lone_text(const pairing *p, const char *name)
{
    const uint64_t paired = p->job->patterns.records;
    p->job->text_log.file = source_file_name(p->source);
    return fail(&p->job->text_log, NO_LINE,
                "text %" PRIu64 ", '%.200s', has no pattern, as there are only %" PRIu64 "; " CURE,
                paired + 1, name, paired);
}

static bool check_no_pattern_is_left(pattern_set *patterns)
{
    pattern_set_clear(patterns);
    patterns->keeps_records = true; /* even a skipped one is to be named, or another shard's */
    patterns->shard = (shard){0};
    if (!pattern_set_read_one(patterns)) return false;
    if (patterns->finished) return true;
    const span name = name_list_at(&patterns->names, 0);
    return fail(patterns->log, patterns->last_line,
                "pattern %" PRIu64 ", '%.*s', has no text, as there are only %" PRIu64 "; " CURE,
                patterns->records, (int)(name.length < 200 ? name.length : 200), name.text,
                patterns->records - 1);
}

/* Reads a text and its pattern, and adds the text's weight; or finds that the source has ended. */
static bool read_pair(pairing *p, size_t *weight)
{
    text_source *source = p->source;
    const uint64_t number = p->next_text;
    if (!is_stored(source->stored) && !hold_one_text(&source->files)) return false;
    p->source_ended = number == source_text_count(source);
    if (p->source_ended) return true;
    whole_text text;
    const dulse_status status = source_text(source, p->next_text++, false, &text);
    if (status != DULSE_OK) return text_set_fail(&p->job->texts, status);
    *weight += TEXT_WEIGHT + text.length + strlen(text.name);

    pattern_set *patterns = &p->job->patterns;
    const uint64_t skipped = patterns->skipped.count;
    if (!pattern_set_read_one(patterns)) return false;
    if (patterns->finished) return fail_for_lone_text(p, text.name);
    return patterns->skipped.count > skipped ||
           !shard_owns(patterns->shard, patterns->records - 1) ||
           buffer_append(&p->chosen, &number, sizeof number) || fail_for_memory(&p->job->text_log);
}

static bool read_batch(pairing *p)
{
    pattern_set *patterns = &p->job->patterns;
    pattern_set_clear(patterns);
    p->chosen.size = 0;
    size_t text_weight = 0;
    while (!p->source_ended && text_weight + pattern_set_weight(patterns) < BATCH_WEIGHT) {
        if (!read_pair(p, &text_weight)) return false;
    }
    return pattern_set_seal(patterns);
}

static bool search_batch(pairing *p)
{
    const uint64_t *chosen = p->chosen.data;
    dulse_texts_clear(p->texts);
    for (size_t i = 0; i < p->chosen.size / sizeof *chosen; i++) {
        whole_text text;
        dulse_status status = source_text(p->source, chosen[i], true, &text);
        if (status == DULSE_OK) status = add_whole_text(text, p->texts);
        if (status != DULSE_OK) return text_set_fail(&p->job->texts, status);
    }
    return job_search(p->job, p->texts, (text_view){p->source, chosen}, ALL_NEW);
}

static bool search_source(pairing *p, text_source *source)
{
    p->source = source;
    p->next_text = 0;
    p->source_ended = false;
    while (!p->source_ended) {
        if (!read_batch(p) || !search_batch(p)) return false;
        /* Texts that were read ahead, for the header of SAM, must stay until their turn. */
        if (!is_stored(source->stored) && p->next_text == held_count(&source->files)) {
            drop_held_texts(&source->files);
            p->next_text = 0;
        }
    }
    return true;
}

bool search_pairs(search_job *job)
{
    pairing p = {.job = job, .texts = dulse_texts_new()};
    bool ok = (p.texts || fail_for_memory(&job->text_log)) && job_write_header(job);
    for (size_t i = 0; ok && i < job->texts.source_count; i++)
        ok = search_source(&p, &job->texts.sources[i]);
    dulse_texts_free(p.texts);
    buffer_free(&p.chosen);
    return ok && check_no_pattern_is_left(&job->patterns);
}
