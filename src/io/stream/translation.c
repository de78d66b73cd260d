#include "io/stream/translation.h"

#include <stdlib.h>

enum {
    BATCH_BYTES = STREAM_BYTES / 2 /* so that few records straddle two reads */
};

uint8_t *translation_extend(translation *t, size_t count)
{
    uint8_t *room = buffer_room(&t->out, count);
    if (room)
        t->out.size += count;
    else
        fail_for_memory(t->log);
    return room;
}

bool translation_write(translation *t, const void *bytes, size_t count)
{
    return buffer_append(&t->out, bytes, count) || fail_for_memory(t->log);
}

bool translation_note_line(translation *t, uint64_t line)
{
    return buffer_append(&t->lines, &line, sizeof line) || fail_for_memory(t->log);
}

uint64_t translation_take_line(translation *t)
{
    if (t->lines_taken == COUNT_OF(t->lines, uint64_t)) return NO_LINE;
    return ((const uint64_t *)t->lines.data)[t->lines_taken++];
}

static void drop_taken_lines(translation *t)
{
    const size_t taken = t->lines_taken * sizeof(uint64_t);
    if (taken == 0) return;
    t->lines.size -= taken;
    memmove(t->lines.data, buffer_at(&t->lines, taken), t->lines.size);
    t->lines_taken = 0;
}

bool is_printable(const void *name, size_t length)
{
    for (size_t i = 0; i < length; i++)
        if (((const uint8_t *)name)[i] < ' ') return false;
    return true;
}

static size_t read_translation(void *state, uint8_t *to, size_t capacity)
{
    translation *t = state;
    if (t->sent == t->out.size) {
        t->sent = t->out.size = 0;
        drop_taken_lines(t);
        while (!t->ended && t->out.size < BATCH_BYTES)
            t->ended = !t->format->step(t);
    }
    const size_t count = min_size(t->out.size - t->sent, capacity);
    if (count == 0 || has_failed(t->log)) return 0;
    memcpy(to, buffer_at(&t->out, t->sent), count);
    t->sent += count;
    return count;
}

static void close_translation(void *state)
{
    translation *t = state;
    if (t->state) t->format->release(t->state);
    free(t->state);
    buffer_free(&t->out);
    buffer_free(&t->lines);
    stream_close(t->in);
}

const translator *translator_for(stream *s)
{
    static const translator *const formats[] = {&bam_translator, &two_bit_translator,
                                                &genbank_translator, &embl_translator, NULL};
    const int first = stream_peek(s);
    if (first == '>' || first == '@') return NULL;
    stream_want(s, HEAD_BYTES);
    const translator *const *format = formats;
    while (*format && !(*format)->recognises(s->next, min_size(stream_unread(s), HEAD_BYTES)))
        format++;
    return *format;
}

stream *translate(stream *s)
{
    const translator *format = s ? translator_for(s) : NULL;
    if (!format) return s;
    translation t = {format, calloc(1, format->state_size), s, .log = s->log};
    if (!t.state) {
        fail_for_memory(s->log);
        stream_close(s);
        return NULL;
    }
    stream *records =
        stream_new((stream_source){read_translation, close_translation, sizeof t}, &t, s->log);
    if (records) records->translation = records->state;
    return records;
}
