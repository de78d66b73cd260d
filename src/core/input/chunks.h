/* Cuts a batch of texts into chunks: the paper's standard trick, widened. Each start belongs to
 * one chunk, which also holds the letters around it that its cost and its valley depend on. So
 * every later stage may treat a segment as if it were a whole text. */
#ifndef DULSE_CORE_INPUT_CHUNKS_H
#define DULSE_CORE_INPUT_CHUNKS_H

#include "base/cancel.h"
#include "core/index/hits.h"
#include "core/input/texts.h"

/* Part or all of one text. Its starts are begin..end inclusive, and the next segment begins at
 * end + 1, so that even the start after a text's last letter has a position of its own. */
typedef struct segment {
    uint64_t text;
    uint64_t offset; /* of `begin` within the text */
    const char *name;
    uint32_t begin, end;
} segment;

typedef struct chunk {
    const uint8_t *letters; /* the caller's own, or `storage` */
    size_t length;
    size_t following; /* letters after these in memory, which the next chunk will have */
    size_t from, to;  /* the starts that belong here; none after the last chunk */
    buffer segments;  /* of segment */
    buffer storage, names;
    size_t origin;   /* in an index, the position of letters[0] */
    bool unfinished; /* see dulse_chunk_finish */
} chunk;

typedef struct chunk_shape {
    size_t letters;       /* the aim; more than behind + ahead */
    size_t behind, ahead; /* letters needed on either side of a start */
    bool sparse;          /* in an index: only the starts of the hits need a chunk */
    index_hits hits;
} chunk_shape;

typedef struct chunker {
    text_part part;
    chunk_shape shape;
    uint64_t first_text;        /* the number of the part's first text in its batch */
    const cancel_token *cancel; /* optional */
    /* The first start that no chunk has yet. In an index the offset runs over all texts. */
    uint64_t text, offset;
    uint64_t letters_read;
    bool exhausted;
    /* A streamed text that goes on: its name, and the letters that the next chunk needs again. */
    bool in_text;
    buffer name, carried;
} chunker;

static inline chunker chunker_for(const text_part *part, chunk_shape shape, uint64_t first_text,
                                  const cancel_token *cancel)
{
    return (chunker){*part, shape, first_text, cancel, .offset = part->from};
}

/* Makes the next chunk, reusing the memory of `out`. One thread at a time. */
dulse_status dulse_chunker_next(chunker *c, chunk *out);

/* Must follow for an `unfinished` chunk, and may run beside the next call, so that other threads
 * need not wait: copies short texts into hit, or verifies the letters of an index. */
dulse_status dulse_chunk_finish(chunk *out, const chunker *c);

void dulse_chunker_free(chunker *c);
void dulse_chunk_free(chunk *c);

/* The segment that holds a position, which is not before segment `from`. */
size_t dulse_segment_search(const chunk *c, size_t from, size_t position);

static inline const segment *segment_at(const chunk *c, size_t index)
{
    return (const segment *)c->segments.data + index;
}

static inline size_t find_segment(const chunk *c, size_t from, size_t position)
{
    return position <= segment_at(c, from)->end ? from : dulse_segment_search(c, from, position);
}

static inline uint64_t text_position(const segment *s, size_t position)
{
    return s->offset + (position - s->begin);
}

#endif
