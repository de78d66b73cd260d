/* Fragments of strings as a reader's texts. */
#ifndef DULSE_CORE_INPUT_STREAM_H
#define DULSE_CORE_INPUT_STREAM_H

#include "core/grammar/node.h"
#include "core/input/texts.h"

typedef struct stream_text {
    const node *node;
    int64_t from, to;
    const char *name;
} stream_text;

/* Starts zeroed, but for the first three fields. */
typedef struct string_stream {
    stream_text (*describe)(const void *context, size_t number);
    const void *context;
    size_t count;
    size_t next;
    int64_t done;    /* letters of that text */
    int64_t longest; /* if set, texts are cut to this length */
} string_stream;

dulse_status dulse_stream_read(void *stream, dulse_piece *piece);

/* The strings of a part, whole. */
string_stream dulse_stream_of(const text_part *part);

/* `letters` is a guess, or 0. */
static inline text_part stream_part(string_stream *s, double letters)
{
    return (text_part){
        .reader = dulse_stream_read, .reader_context = s, .expected_letters = letters};
}

#endif
