#include "io/stream/stream.h"

#include <stdlib.h>

#include "simd/lines.h"

enum {
    CACHE_LINE = 64
};

stream *stream_new(stream_source source, diagnostics *log)
{
    stream *s = calloc(1, sizeof *s + CACHE_LINE + STREAM_BYTES + 1 + LINES_SLACK);
    if (!s) {
        source.close(source.state);
        fail_for_memory(log);
        return NULL;
    }
    /* The buffer starts on a cache line, with at least one byte before it. */
    uint8_t *spare = (uint8_t *)(s + 1);
    uint8_t *start = spare + CACHE_LINE - (uintptr_t)spare % CACHE_LINE;
    *s = (stream){
        .next = start, .end = start, .line = 1, .log = log, .source = source, .start = start};
    return s;
}

void stream_close(stream *s)
{
    if (!s) return;
    s->source.close(s->source.state);
    free(s);
}

void stream_copy_to(stream *s, buffer *copy)
{
    s->copy = copy;
    s->copied = s->next;
}

bool stream_copy_flush(stream *s)
{
    if (s->copy && !buffer_append(s->copy, s->copied, (size_t)(s->next - s->copied)))
        return fail_for_memory(s->log);
    s->copied = s->next;
    return true;
}

bool stream_refill(stream *s)
{
    const size_t kept = stream_unread(s);
    if (s->ended || kept == STREAM_BYTES || !stream_copy_flush(s)) return false;
    if (s->next != s->start) memmove(s->start - 1, s->next - 1, kept + 1);
    const size_t added = s->source.read(s->source.state, s->start + kept, STREAM_BYTES - kept);
    s->start[kept + added] = '\0';
    s->next = s->copied = s->start;
    s->end = s->start + kept + added;
    s->ended = added == 0;
    return added > 0;
}
