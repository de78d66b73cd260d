#include "io/stream/stream.h"

#include "simd/lines.h"

enum {
    CACHE_LINE = 64
};

stream *stream_new(stream_source source, void *state, diagnostics *log)
{
    stream *s =
        calloc(1, sizeof *s + source.state_size + CACHE_LINE + STREAM_BYTES + 1 + LINES_SLACK);
    if (!s) {
        source.close(state);
        fail_for_memory(log);
        return NULL;
    }
    s->state = memcpy(s + 1, state, source.state_size);
    /* The buffer starts on a cache line, with at least one byte before it. */
    uint8_t *spare = (uint8_t *)s->state + source.state_size;
    s->next = s->end = s->start = spare + CACHE_LINE - (uintptr_t)spare % CACHE_LINE;
    s->line = 1;
    s->log = log;
    s->source = source;
    return s;
}

void stream_close(stream *s)
{
    if (!s) return;
    s->source.close(s->state);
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
    const size_t added = s->source.read(s->state, s->start + kept, STREAM_BYTES - kept);
    s->start[kept + added] = '\0';
    s->next = s->copied = s->start;
    s->end = s->start + kept + added;
    s->ended = added == 0;
    return added > 0;
}
