/* Parses strings of any grammar anew in a collection, in time that depends on the grammar's size.
 */
#ifndef DULSE_CORE_GRAMMAR_TRANSCRIBE_H
#define DULSE_CORE_GRAMMAR_TRANSCRIBE_H

#include "core/grammar/builder.h"
#include "core/grammar/node_map.h"

typedef struct transcription {
    const uint8_t *letter_map; /* NULL, or what each of the 256 letters becomes */
    bool reversed;
    node_map hint; /* from node_map_for, or zeroed */
} transcription;

/* Replaces each root by a reference into the collection, which is locked. The roots may be of any
 * depth. On failure all are NULL. */
dulse_status dulse_transcribe(dulse_strings *c, transcription how, const node **roots,
                              size_t count);

#endif
