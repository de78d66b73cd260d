#include "core/input/reading.h"

#include "core/input/chunks.h"

#define READING_CHUNK ((size_t)1 << 18)

dulse_status dulse_stream_read(void *stream, dulse_piece *piece)
{
    string_stream *const s = stream;
    if (s->next == s->count) return DULSE_OK;
    const stream_text text = s->describe(s->context, s->next);
    const int64_t length = text.to - text.from,
                  left = (s->longest ? min64(length, s->longest) : length) - s->done;
    piece->length = min_size((size_t)left, piece->capacity);
    piece->name = text.name;
    piece->kind = piece->length < (size_t)left ? DULSE_PIECE_MORE : DULSE_PIECE_LAST;
    const int64_t from = text.from + s->done;
    dulse_node_read(text.node, from, from + (int64_t)piece->length, piece->letters);
    s->done = piece->kind == DULSE_PIECE_MORE ? s->done + (int64_t)piece->length : 0;
    s->next += piece->kind == DULSE_PIECE_LAST;
    return DULSE_OK;
}

static stream_text describe_string(const void *entries, size_t number)
{
    const string_entry e = ((const string_entry *)entries)[number];
    return (stream_text){e.string->root, 0, length_of_node(e.string->root), e.name};
}

string_stream dulse_stream_of(const text_part *part)
{
    return stream_of_fragments(describe_string, part->strings, part->string_count);
}

/* Chunks without margins hold each start once: a letter, or a text's end. */
dulse_status dulse_read_part(text_part part, letter_sink take, void *context)
{
    if (part.has_range) return DULSE_ERROR_ARGUMENT;
    string_stream stream = dulse_stream_of(&part);
    if (part.string_count) part = stream_part(&stream, 0);
    chunker cutter = chunker_for(&part, (chunk_shape){.letters = READING_CHUNK}, 0, NULL);
    chunk c = {0};
    dulse_status status = DULSE_OK;
    uint64_t begun = 0;
    do {
        status = dulse_chunker_next(&cutter, &c);
        if (status == DULSE_OK && c.unfinished) status = dulse_chunk_finish(&c, &cutter);
        for (size_t i = 0; i < COUNT_OF(c.segments, segment) && status == DULSE_OK; i++) {
            const segment *const s = segment_at(&c, i);
            status = take(context, s->text == begun ? s->name : NULL, c.letters + s->begin,
                          s->end - s->begin, s->end < c.to);
            begun = s->text + 1;
        }
    } while (status == DULSE_OK && c.segments.size > 0);
    dulse_chunk_free(&c);
    dulse_chunker_free(&cutter);
    return status;
}

static bool add_name(gathering *g, const char *name)
{
    return buffer_append(&g->names, name, strlen(name) + 1);
}

static dulse_status gather_strings(gathering *g, text_part part)
{
    const node **const roots =
        (const node **)buffer_room(&g->roots, part.string_count * sizeof(const node *));
    for (size_t i = 0; i < part.string_count; i++) {
        if (!roots || !add_name(g, part.strings[i].name)) return DULSE_ERROR_MEMORY;
        roots[i] = part.strings[i].string->root;
    }
    g->roots.size += part.string_count * sizeof(const node *);
    return dulse_transcribe(g->collection,
                            (transcription){.hint = node_map_for(part.strings->string)}, roots,
                            part.string_count);
}

typedef struct gatherer {
    gathering *gathering;
    builder builder;
} gatherer;

static dulse_status take_letters(void *context, const char *name, const uint8_t *letters,
                                 size_t count, bool ends)
{
    gatherer *const self = context;
    gathering *const g = self->gathering;
    if (name && !add_name(g, name)) return DULSE_ERROR_MEMORY;
    dulse_build_letters(&self->builder, letters, count);
    if (!ends) return self->builder.status;
    const node **const root = (const node **)buffer_room(&g->roots, sizeof(const node *));
    if (!root) return DULSE_ERROR_MEMORY;
    g->roots.size += sizeof(const node *);
    return dulse_builder_finish(&self->builder, root);
}

/* The collection is private, and so needs no lock. */
dulse_status dulse_gather(gathering *g, text_part part)
{
    if (!g->collection) g->collection = dulse_strings_new();
    if (!g->collection) return DULSE_ERROR_MEMORY;
    if (part.string_count) return gather_strings(g, part);
    gatherer self;
    self.gathering = g;
    dulse_builder_start(&self.builder, g->collection);
    const dulse_status status = dulse_read_part(part, take_letters, &self);
    const node *unfinished = NULL;
    dulse_builder_finish(&self.builder, &unfinished);
    dulse_release(g->collection, unfinished);
    return status;
}

void dulse_gathering_free(gathering *g)
{
    for (size_t i = 0; i < COUNT_OF(g->roots, const node *); i++)
        dulse_release(g->collection, ((const node *const *)g->roots.data)[i]);
    dulse_strings_free(g->collection);
    buffer_free(&g->roots);
    buffer_free(&g->names);
}
