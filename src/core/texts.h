/* The inside of a batch of texts: a list of borrowed texts, or a reader. */
#ifndef DULSE_CORE_TEXTS_H
#define DULSE_CORE_TEXTS_H

#include "core/buffer.h"
#include "dulse.h"

typedef struct text_entry {
    const uint8_t *letters;
    size_t length;
    const char *name; /* never NULL */
} text_entry;

struct dulse_texts {
    buffer entries; /* of text_entry */
    uint64_t letters;
    dulse_reader reader;
    void *reader_context;
};

#endif
