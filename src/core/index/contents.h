/* Texts in memory, laid out as the first three sections of an index, and the index made of them
 * there. */
#ifndef DULSE_CORE_INDEX_CONTENTS_H
#define DULSE_CORE_INDEX_CONTENTS_H

#include "base/cancel.h"
#include "core/index/sorting.h"

/* Starts zeroed. */
typedef struct index_contents {
    buffer records, names, letters;
} index_contents;

/* `name` is NULL unless these letters begin a text. Both return false if memory runs out. */
bool dulse_contents_add(index_contents *c, const char *name, const uint8_t *letters, size_t count,
                        bool ends_text);

/* After the last text: adds the record that ends it, and the padding that readers need. */
bool dulse_contents_close(index_contents *c);

/* Of closed contents. */
index_header dulse_header_of(const index_contents *c, dulse_alphabet alphabet, index_tuning tuning);

void dulse_contents_free(index_contents *c);

/* Takes the closed contents over, even if it fails. The index is closed as any other. */
dulse_status dulse_index_in_memory(index_contents *c, dulse_alphabet alphabet, index_tuning tuning,
                                   size_t threads, const cancel_token *cancel, dulse_index **made);

/* The most bytes that this takes, for so many letters. */
size_t dulse_in_memory_bytes(dulse_alphabet alphabet, size_t letters, size_t threads);

#endif
