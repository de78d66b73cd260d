/* What the public functions on strings share. */
#ifndef DULSE_CORE_GRAMMAR_HANDLES_H
#define DULSE_CORE_GRAMMAR_HANDLES_H

#include "core/grammar/transcribe.h"

/* A new string of the collection, from a root of any grammar. */
dulse_status dulse_string_transcribed(dulse_strings *c, const node *root, node_map hint,
                                      dulse_string **made);

static inline bool share_a_collection(const dulse_string *a, const dulse_string *b)
{
    return a && b && a->collection && a->collection == b->collection;
}

/* An empty map, which needs no hashing for the nodes of a string's archive. */
static inline node_map node_map_for(const dulse_string *s)
{
    return (node_map){.nodes = s->archive_nodes, .node_count = s->archive_size};
}

#endif
