/* What the public functions on strings share. */
#ifndef DULSE_CORE_GRAMMAR_HANDLES_H
#define DULSE_CORE_GRAMMAR_HANDLES_H

#include "core/grammar/transcribe.h"

/* A new string of the collection, from a root of any grammar. */
dulse_status dulse_string_transcribed(dulse_strings *c, const node *root, node_map hint,
                                      dulse_string **made);

static inline node_map hint_of(const dulse_string *s)
{
    return (node_map){s->archive_nodes, s->archive_size, .used = 0};
}

#endif
