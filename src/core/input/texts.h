/* The inside of a batch of texts: a list of parts, which are searched one after another. */
#ifndef DULSE_CORE_INPUT_TEXTS_H
#define DULSE_CORE_INPUT_TEXTS_H

#include <pthread.h>

#include "base/buffer.h"
#include "dulse.h"

typedef struct text_entry {
    const uint8_t *letters;
    size_t length;
    const char *name; /* never NULL */
} text_entry;

typedef struct string_entry {
    const struct dulse_string *string;
    const char *name; /* never NULL */
} string_entry;

/* What searches have built for texts in memory, though the batch itself is constant to them. */
typedef struct kept_index {
    pthread_mutex_t mutex;
    dulse_index *index;
    double savings;   /* the nanoseconds that one would have saved so far */
    double unsampled; /* at most so many more, in the searches since the last sample */
} kept_index;

/* A reader, an index, strings, or else texts in memory. */
typedef struct text_part {
    dulse_reader reader;
    void *reader_context;
    const dulse_index *index;
    const text_entry *entries;   /* set by part_at */
    const string_entry *strings; /* likewise */
    kept_index *kept;            /* for whole texts in memory, once they are large */
    size_t first_entry, entry_count, string_count;
    uint64_t letters;        /* unless they come from a reader */
    double expected_letters; /* of a reader, if they are known */
    bool has_range;          /* it is one text in memory, of which these starts are wanted: */
    size_t from, to;
} text_part;

struct dulse_texts {
    buffer parts;   /* of text_part */
    buffer entries; /* of text_entry */
    buffer strings; /* of string_entry */
    bool has_ranges;
};

/* Whether a reader has kept its side of the interface. */
static inline bool is_valid_piece(const dulse_piece *piece, size_t capacity, bool in_text)
{
    if (piece->kind == DULSE_PIECE_NONE) return !in_text && piece->length == 0;
    return piece->length <= capacity && (unsigned)piece->kind <= DULSE_PIECE_LAST;
}

#define UNKNOWN_COUNT UINT64_MAX

/* Unknown if there is a reader. */
uint64_t dulse_count_texts(const dulse_texts *texts);

static inline size_t part_count(const dulse_texts *texts)
{
    return COUNT_OF(texts->parts, text_part);
}

static inline text_part part_at(const dulse_texts *texts, size_t i)
{
    text_part part = ((const text_part *)texts->parts.data)[i];
    if (part.entry_count) part.entries = (const text_entry *)texts->entries.data + part.first_entry;
    if (part.string_count)
        part.strings = (const string_entry *)texts->strings.data + part.first_entry;
    return part;
}

#endif
