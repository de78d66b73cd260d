/* Texts read ahead into memory. If that reaches the end of the files, they can be searched any
 * number of times; if not, once, with the rest streaming after them. */
#ifndef DULSE_IO_RECORDS_HELD_TEXTS_H
#define DULSE_IO_RECORDS_HELD_TEXTS_H

#include "base/buffer.h"
#include "io/records/stored_file.h"
#include "io/records/text_files.h"

/* Set `files` and zero the rest. */
typedef struct held_texts {
    text_files files;
    buffer letters, names;
    buffer records; /* where each text and its name begin */
    bool complete;
    bool ends_mid_text;
    size_t next_record, next_letter; /* of those held, while they are being streamed */
} held_texts;

size_t held_bytes(const held_texts *held);
size_t held_count(const held_texts *held);

/* Valid until more is read. */
whole_text held_text_at(const held_texts *held, size_t i);

/* Reads on until at least this much is held, or to the end. */
bool hold_texts(held_texts *held, size_t bytes);

/* Reads to the end of the text that is partly held, if there is one, or else of the next. */
bool hold_one_text(held_texts *held);

/* Makes room for the next texts. Those held must be whole. */
void drop_held_texts(held_texts *held);

/* Adds the texts held, which must be whole, and none of the rest. The batch borrows them. */
dulse_status add_whole_texts(const held_texts *held, dulse_texts *batch);

/* Adds all the texts. The batch borrows from `held`, which must read no more afterwards. */
dulse_status add_held_texts(held_texts *held, dulse_texts *batch);

void held_texts_free(held_texts *held);

#endif
