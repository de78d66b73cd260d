/* A text of which any letter is at hand: in memory, or as a compressed string. */
#ifndef DULSE_IO_WHOLE_TEXT_H
#define DULSE_IO_WHOLE_TEXT_H

#include <string.h>

#include "dulse/strings.h"

typedef struct whole_text {
    const char *name;
    const void *letters;
    size_t length;
    const dulse_string *string; /* if set, in place of the letters */
} whole_text;

/* The letters must be within the text, and so this cannot fail. */
static inline void copy_letters_of(whole_text text, uint64_t from, size_t count, void *to)
{
    if (text.string)
        (void)dulse_fragment_read((dulse_fragment){text.string, from, from + count}, to);
    else
        memcpy(to, (const char *)text.letters + from, count);
}

/* The batch borrows it. */
static inline dulse_status add_whole_text(whole_text text, dulse_texts *batch)
{
    return text.string ? dulse_texts_add_string(batch, text.string, text.name)
                       : dulse_texts_add(batch, text.letters, text.length, text.name);
}

#endif
