#include "core/input/reading.h"

#include "core/input/chunks.h"
#include "core/input/stream.h"

#define READING_CHUNK ((size_t)1 << 18)

/* Chunks without margins hold each start once: a letter, or a text's end. */
dulse_status dulse_read_part(text_part part, letter_sink take, void *context)
{
    string_stream stream = dulse_stream_of(&part);
    chunker cutter = {.part = part.string_count ? stream_part(&stream, 0) : part,
                      .shape = {.letters = READING_CHUNK}};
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
