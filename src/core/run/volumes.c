/* Searches texts that have no index through one in memory, where the patterns repay it.
 *
 * Texts in memory keep their index for later searches, and get it once reading them has cost as
 * much. A stream is gathered into volumes of whole texts, each of which is indexed and forgotten.
 */
#include <math.h>

#include "base/parallel.h"
#include "base/resources.h"
#include "core/index/contents.h"
#include "core/plan/plan.h"
#include "core/run/run.h"

#define PIECE_LETTERS ((size_t)1 << 20)
#define PATIENCE 8 /* a stream is asked again once it has grown so many times */

static bool has_memory_for(query *q, size_t letters)
{
    return dulse_in_memory_bytes(q->patterns->alphabet, letters, dulse_threads_for(q, INFINITY)) <
           dulse_available_memory() / 2;
}

static dulse_status build(query *q, index_contents *c, dulse_index **made)
{
    const size_t letters = c->letters.size;
    const uint64_t began = query_clock(q);
    const dulse_status status =
        dulse_contents_close(c)
            ? dulse_index_in_memory(c, q->patterns->alphabet, (index_tuning){0},
                                    dulse_threads_for(q, costs.indexing * (double)letters),
                                    &q->cancel, made)
            : DULSE_ERROR_MEMORY;
    dulse_explain(q, "in memory: measured %.3g ms to index %zu letters",
                  (double)(query_clock(q) - began) / 1e6, letters);
    dulse_contents_free(c);
    return status;
}

static dulse_status search_index(query *q, const dulse_index *index, event_sink sink,
                                 progress *done)
{
    const text_part part = {.index = index,
                            .letters = index_length(index) - dulse_index_count(index)};
    return dulse_run_part(q, &part, sink, done);
}

/* ---- Texts in memory ---- */

/* They are borrowed, so the caller may have changed them since the last search. */
static bool is_current(const dulse_index *index, const text_part *part)
{
    bool same = dulse_index_count(index) == part->entry_count;
    for (size_t i = 0; i < part->entry_count && same; i++) {
        const text_entry e = part->entries[i];
        indexed_text t;
        same = dulse_index_text(index, i, &t) && t.end - t.begin == e.length &&
               strcmp(t.name, e.name) == 0 &&
               memcmp(index_letters(index) + t.begin, e.letters, e.length) == 0;
    }
    return same;
}

/* A sample of the letters can take as long as a cheap search. So none is taken until the searches
 * would have repaid an index in the worst text, and it then stands for them all. */
static bool is_repaid(const query *q, const text_part *part, kept_index *kept)
{
    const double letters = (double)part->letters, price = costs.indexing * letters;
    const double most = dulse_savings_of_index(q, NULL, letters);
    if (most <= 0 || kept->savings + kept->unsampled + most <= price) {
        kept->unsampled += most;
        return false;
    }
    kept->savings += dulse_savings_of_index(q, part, letters) * (1 + kept->unsampled / most);
    kept->unsampled = 0;
    return kept->savings > price;
}

static dulse_status update(query *q, const text_part *part, kept_index *kept)
{
    if (kept->index && is_current(kept->index, part)) return DULSE_OK;
    dulse_index_close(kept->index);
    kept->index = NULL;
    if (!is_repaid(q, part, kept) || !has_memory_for(q, (size_t)part->letters)) return DULSE_OK;
    kept->savings = 0;
    index_contents c = {0};
    bool ok = true;
    for (const text_entry *e = part->entries; ok && e < part->entries + part->entry_count; e++)
        ok = dulse_contents_add(&c, e->name, e->letters, e->length, true);
    if (ok) return build(q, &c, &kept->index);
    dulse_contents_free(&c);
    return DULSE_ERROR_MEMORY;
}

static dulse_status search_in_memory(query *q, const text_part *part, event_sink sink,
                                     progress *done)
{
    kept_index *const kept = part->kept;
    dulse_lock_helping(&kept->mutex);
    const dulse_status status = update(q, part, kept);
    const dulse_index *const index = kept->index;
    pthread_mutex_unlock(&kept->mutex);
    if (status != DULSE_OK) return status;
    return index ? search_index(q, index, sink, done) : SHORTCUT_DECLINED;
}

/* ---- Streams ---- */

typedef struct volume {
    const text_part *source;
    index_contents held;
    bool in_text, is_exhausted;
    dulse_status failure; /* of the source; it takes effect after the letters before it */

    /* As a reader: gives what is held, and then what follows, up to the end of some text. */
    size_t text, position;
    uint64_t letters, last_letter;
} volume;

static dulse_status read_source(volume *v, dulse_piece *piece)
{
    if (v->failure != DULSE_OK || v->is_exhausted) return v->failure;
    const size_t capacity = piece->capacity;
    v->failure = v->source->reader(v->source->reader_context, piece);
    if (v->failure == DULSE_OK && !is_valid_piece(piece, capacity, v->in_text))
        v->failure = DULSE_ERROR_ARGUMENT;
    if (v->failure != DULSE_OK) return v->failure;
    v->is_exhausted = piece->kind == DULSE_PIECE_NONE;
    v->in_text = piece->kind == DULSE_PIECE_MORE;
    v->letters += piece->length;
    return DULSE_OK;
}

static bool has_more(const volume *v)
{
    return !v->is_exhausted && v->failure == DULSE_OK;
}

static dulse_status hold_piece(const query *q, volume *v, uint8_t *room, size_t capacity)
{
    const bool begins = !v->in_text;
    dulse_piece piece = {.capacity = capacity};
    piece.letters = room;
    if (read_source(v, &piece) != DULSE_OK || v->is_exhausted) return DULSE_OK;
    const char *const name = piece.name ? piece.name : "";
    return dulse_contents_add(&v->held, begins ? name : NULL, room, piece.length, !v->in_text)
               ? check_cancel(&q->cancel)
               : DULSE_ERROR_MEMORY;
}

static dulse_status replay(void *context, dulse_piece *piece)
{
    volume *const v = context;
    const size_t count = COUNT_OF(v->held.records, index_record);
    if (v->text == count)
        return v->in_text || v->letters < v->last_letter ? read_source(v, piece) : v->failure;
    const index_record *const record = (const index_record *)v->held.records.data + v->text;
    const bool is_whole = v->text + 1 < count || !v->in_text;
    const size_t end = (v->text + 1 < count ? record[1].letters : v->held.letters.size) - is_whole;
    piece->name = buffer_at(&v->held.names, record->name);
    piece->length = min_size(end - v->position, piece->capacity);
    if (piece->length > 0)
        memcpy(piece->letters, buffer_at(&v->held.letters, v->position), piece->length);
    v->position += piece->length;
    piece->kind = v->position == end && is_whole ? DULSE_PIECE_LAST : DULSE_PIECE_MORE;
    v->text += v->position == end;
    v->position += piece->kind == DULSE_PIECE_LAST;
    return DULSE_OK;
}

/* Holds a volume, and if that is worth indexing, the rest of its last text. */
static dulse_status gather(query *q, volume *v, bool *pays)
{
    const size_t aim = q->tuning->volume_letters ? q->tuning->volume_letters : costs.volume;
    const size_t capacity = min_size(aim, PIECE_LETTERS);
    uint8_t *const room = malloc(capacity);
    const buffer *const letters = &v->held.letters;
    dulse_status status = room ? DULSE_OK : DULSE_ERROR_MEMORY;
    while (status == DULSE_OK && has_more(v) &&
           letters->size + v->held.names.size + v->held.records.size < aim)
        status = hold_piece(q, v, room, capacity);
    const text_entry all = {letters->data, letters->size, ""};
    const text_part held = {.entries = &all, .entry_count = 1, .letters = all.length};
    *pays =
        status == DULSE_OK && all.length > 0 &&
        dulse_savings_of_index(q, &held, (double)all.length) > costs.indexing * (double)all.length;
    for (size_t allowed = 0; *pays && status == DULSE_OK;) {
        if (letters->size >= allowed)
            *pays = has_memory_for(q, allowed = letters->size + costs.volume);
        if (!v->in_text || !has_more(v)) break;
        status = hold_piece(q, v, room, capacity);
    }
    *pays &= !v->in_text && v->failure == DULSE_OK;
    free(room);
    return status;
}

static dulse_status search_stream(query *q, const text_part *part, event_sink sink, progress *done)
{
    const double letters = (double)costs.volume;
    if (dulse_savings_of_index(q, NULL, letters) <= costs.indexing * letters)
        return SHORTCUT_DECLINED;
    volume v = {.source = part};
    dulse_status status = DULSE_OK;
    while (status == DULSE_OK && !v.is_exhausted) {
        bool pays = false;
        dulse_index *index = NULL;
        status = gather(q, &v, &pays);
        if (status == DULSE_OK && pays) status = build(q, &v.held, &index);
        v.text = v.position = 0;
        v.last_letter = PATIENCE * v.letters;
        const text_part rest = {.reader = replay,
                                .reader_context = &v,
                                .expected_letters = v.is_exhausted ? (double)v.held.letters.size
                                                                   : part->expected_letters};
        if (status == DULSE_OK && (index || v.held.records.size > 0 || !v.is_exhausted))
            status =
                index ? search_index(q, index, sink, done) : dulse_run_part(q, &rest, sink, done);
        dulse_index_close(index);
        dulse_contents_free(&v.held);
    }
    return status;
}

dulse_status dulse_index_and_run(query *q, const text_part *part, event_sink sink, progress *done)
{
    if (!dulse_may_index(q, part)) return SHORTCUT_DECLINED;
    return part->reader ? search_stream(q, part, sink, done)
                        : search_in_memory(q, part, sink, done);
}
