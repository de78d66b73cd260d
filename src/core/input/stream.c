#include "core/input/stream.h"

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
    return (string_stream){describe_string, part->strings, part->string_count, .next = 0};
}
