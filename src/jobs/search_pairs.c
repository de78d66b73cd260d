/* Under --pairs, patterns and texts are read in step, a batch at a time. */
#include "jobs/search.h"

#include <inttypes.h>

/* Of a batch's patterns and texts together: work for many threads, yet little enough to be still
 * in the cache when it is searched. */
#define BATCH_WEIGHT ((size_t)4 << 20)
#define TEXT_WEIGHT 32 /* besides its letters and name */

#define CURE "--pairs needs equally many of each"

/* The texts of a batch all come from one source. */
typedef struct pairing {
    search_job *search;
    text_source *source;
    uint64_t next_text; /* as held_text numbers them */
    bool source_ended;
    buffer chosen; /* the numbers of the texts whose patterns are not skipped */
    dulse_texts *texts;
} pairing;

static bool fail_for_lone_text(const pairing *p, const char *name)
{
    const uint64_t paired = p->search->reader.records;
    p->search->text_log.file = source_file_name(p->source);
    return fail(&p->search->text_log, NO_LINE,
                "text %" PRIu64 ", '%.200s', has no pattern, as there are only %" PRIu64 "; " CURE,
                paired + 1, name, paired);
}

static bool check_no_pattern_is_left(search_job *s)
{
    pattern_reader *reader = &s->reader;
    pattern_batch_clear(&s->patterns);
    s->job->rules.keeps_records = true; /* even a skipped one is to be named, or another shard's */
    reader->shard = (shard){0};
    if (!read_one_pattern(reader, &s->patterns)) return false;
    if (reader->finished) return true;
    const span name = span_at(&s->patterns.names, 0);
    return fail(reader->log, reader->last_line,
                "pattern %" PRIu64 ", '%.*s', has no text, as there are only %" PRIu64 "; " CURE,
                reader->records, (int)min_size(name.length, 200), name.text, reader->records - 1);
}

/* Reads a text and its pattern, and adds the text's weight; or finds that the source has ended. */
static bool read_pair(pairing *p, size_t *weight)
{
    text_source *source = p->source;
    const uint64_t number = p->next_text;
    if (!hold_one_text(source)) return false;
    p->source_ended = number == held_count(source);
    if (p->source_ended) return true;
    whole_text text;
    if (!succeeded(p->search, held_text(source, p->next_text++, false, &text))) return false;
    *weight += TEXT_WEIGHT + text.length + strlen(text.name);

    pattern_reader *reader = &p->search->reader;
    const uint64_t skipped = reader->skipped.count;
    if (!read_one_pattern(reader, &p->search->patterns)) return false;
    if (reader->finished) return fail_for_lone_text(p, text.name);
    return reader->skipped.count > skipped || !shard_owns(reader->shard, reader->records - 1) ||
           buffer_append(&p->chosen, &number, sizeof number) ||
           fail_for_memory(&p->search->text_log);
}

static bool read_batch(pairing *p)
{
    pattern_batch *patterns = &p->search->patterns;
    pattern_batch_clear(patterns);
    p->chosen.size = 0;
    size_t text_weight = 0;
    while (!p->source_ended && text_weight + pattern_batch_weight(patterns) < BATCH_WEIGHT) {
        if (!read_pair(p, &text_weight)) return false;
    }
    return seal_patterns(p->search);
}

static bool search_batch(pairing *p)
{
    const uint64_t *chosen = p->chosen.data;
    dulse_texts_clear(p->texts);
    for (size_t i = 0; i < COUNT_OF(p->chosen, uint64_t); i++) {
        whole_text text;
        if (!succeeded(p->search, held_text(p->source, chosen[i], true, &text)) ||
            !succeeded(p->search, add_whole_text(text, p->texts)))
            return false;
    }
    return search_new_texts(p->search, p->texts, (text_view){p->source, chosen}, NULL, NULL);
}

static bool search_source(pairing *p, text_source *source)
{
    p->source = source;
    p->next_text = 0;
    p->source_ended = false;
    while (!p->source_ended) {
        if (!read_batch(p) || !search_batch(p)) return false;
        /* Texts that were read ahead, for the header of SAM, must stay until their turn. */
        if (!is_stored(source->stored) && p->next_text == held_count(source)) {
            drop_held_texts(source);
            p->next_text = 0;
        }
    }
    return true;
}

bool search_pairs(search_job *s)
{
    pairing p = {s, .texts = dulse_texts_new()};
    bool ok = (p.texts || fail_for_memory(&s->text_log)) && write_header(s);
    for (size_t i = 0; ok && i < s->texts.source_count; i++)
        ok = search_source(&p, &s->texts.sources[i]);
    dulse_texts_free(p.texts);
    buffer_free(&p.chosen);
    return ok && check_no_pattern_is_left(s);
}
