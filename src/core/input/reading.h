/* Takes a part of the texts from one form to another. */
#ifndef DULSE_CORE_INPUT_READING_H
#define DULSE_CORE_INPUT_READING_H

#include "core/grammar/handles.h"
#include "core/input/texts.h"

/* ---- Fragments of strings as a reader's texts ---- */

typedef struct stream_text {
    const node *node;
    int64_t from, to;
    const char *name;
} stream_text;

typedef struct string_stream {
    stream_text (*describe)(const void *context, size_t number);
    const void *context;
    size_t count;
    size_t next;
    int64_t done;    /* letters of that text */
    int64_t longest; /* if set, texts are cut to this length */
} string_stream;

static inline string_stream stream_of_fragments(stream_text (*describe)(const void *, size_t),
                                                const void *context, size_t count)
{
    return (string_stream){.describe = describe, .context = context, .count = count};
}

dulse_status dulse_stream_read(void *stream, dulse_piece *piece);

/* The strings of a part, whole. */
string_stream dulse_stream_of(const text_part *part);

/* `letters` is a guess, or 0. */
static inline text_part stream_part(string_stream *s, double letters)
{
    return (text_part){
        .reader = dulse_stream_read, .reader_context = s, .expected_letters = letters};
}

/* ---- Any part as letters, for those who store them ---- */

/* `name` is NULL unless these letters begin a text. */
typedef dulse_status (*letter_sink)(void *context, const char *name, const uint8_t *letters,
                                    size_t count, bool ends_text);

dulse_status dulse_read_part(text_part part, letter_sink take, void *context);

/* ---- Any part as strings of one private collection ---- */

/* Starts zeroed. */
typedef struct gathering {
    dulse_strings *collection;
    buffer roots; /* of nodes: references */
    buffer names; /* each with its NUL */
} gathering;

dulse_status dulse_gather(gathering *g, text_part part);
void dulse_gathering_free(gathering *g);

#endif
