/* The names of a batch of patterns, numbered from 0, escaped, and padded for put_padded. */
#ifndef DULSE_IO_NAMES_H
#define DULSE_IO_NAMES_H

#include "io/patterns/oligo.h"

/* A zeroed list is empty. */
typedef struct name_list {
    buffer text;
    buffer ends; /* a size_t for each name: where it ends in the text */
} name_list;

/* False if memory runs out. */
bool name_list_add(name_list *names, span name);
void name_list_clear(name_list *names);
void name_list_free(name_list *names);

static inline span name_list_at(const name_list *names, size_t index)
{
    const size_t *ends = names->ends.data;
    const size_t start = index > 0 ? ends[index - 1] : 0;
    return (span){buffer_at(&names->text, start), ends[index] - start};
}

#endif
