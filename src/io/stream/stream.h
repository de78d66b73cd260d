/* A sequence of bytes that is read once, from start to end, through a buffer.
 *
 * Streams stack: a file, a decompressor, a text decoder and a translation are each the source of
 * one stream and own the stream below. A failure goes to the log and ends the stream. */
#ifndef DULSE_IO_STREAM_STREAM_H
#define DULSE_IO_STREAM_STREAM_H

#include <stddef.h>
#include <string.h>

#include "base/buffer.h"
#include "io/stream/diagnostics.h"

enum {
    STREAM_BYTES = 128 * 1024, /* stays in the second-level cache between read() and parsing */
    STREAM_END = -1
};

typedef struct stream_source {
    /* Writes at least one byte, or returns 0 at the end or on failure. */
    size_t (*read)(void *state, uint8_t *to, size_t capacity);
    void (*close)(void *state);
    size_t state_size;
} stream_source;

/* As the kernels of simd/lines.h require, next[-1] is the byte last consumed, *end is a NUL, and
 * there is slack after it. */
typedef struct stream {
    const uint8_t *next; /* the unread bytes are [next, end); advance `next` to consume them */
    const uint8_t *end;
    uint64_t line; /* of `next`; whoever consumes a line end counts it */
    bool ended;    /* the source has no more */
    diagnostics *log;
    stream_source source;
    void *state;
    uint8_t *start;                  /* of the buffer */
    buffer *copy;                    /* see stream_copy_to */
    const uint8_t *copied;           /* the consumed bytes from here on have yet to reach it */
    struct translation *translation; /* the state, if the source is one */
} stream;

/* Copies the source's state and takes it over, even when it fails and returns NULL. */
stream *stream_new(stream_source source, void *state, diagnostics *log);
void stream_close(stream *s);

/* Adds to the unread bytes, which may move. False at the end, or if they fill the buffer. */
bool stream_refill(stream *s);

/* From now on, the bytes consumed are also appended to `copy`, unless that is NULL. They arrive in
 * bulk, at a refill or a flush. */
void stream_copy_to(stream *s, buffer *copy);
bool stream_copy_flush(stream *s);

/* The length that the copy would have after a flush. */
static inline size_t stream_copy_length(const stream *s)
{
    return s->copy->size + (size_t)(s->next - s->copied);
}

static inline size_t stream_unread(const stream *s)
{
    return (size_t)(s->end - s->next);
}

/* Refills until `count` bytes are unread, if the stream has that many. */
static inline bool stream_want(stream *s, size_t count)
{
    while (stream_unread(s) < count) {
        if (!stream_refill(s)) return false;
    }
    return true;
}

/* The next byte, or STREAM_END. */
static inline int stream_peek(stream *s)
{
    return stream_want(s, 1) ? *s->next : STREAM_END;
}

static inline bool stream_starts_with(stream *s, const char *bytes, size_t count)
{
    return stream_want(s, count) && memcmp(s->next, bytes, count) == 0;
}

/* Consumes the string if it comes next. */
static inline bool stream_skip(stream *s, const char *string)
{
    const size_t length = strlen(string);
    if (!stream_starts_with(s, string, length)) return false;
    s->next += length;
    return true;
}

static inline bool is_line_end(int byte)
{
    return byte == '\n' || byte == '\r';
}

/* White space within a line, and the Ctrl-Z with which DOS programs end a file. */
static inline bool is_blank(int byte)
{
    return byte == ' ' || byte == '\t' || byte == '\v' || byte == '\f' || byte == 0x1A;
}

/* Consumes the byte that stream_peek has shown, and counts it if it ends a line. */
static inline void skip_byte(stream *s)
{
    s->line += s->next[0] == '\r' || (s->next[0] == '\n' && s->next[-1] != '\r');
    s->next++;
}

#endif
