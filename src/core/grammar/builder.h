/* Parses a new string of a collection from left to right, out of letters and fragments of others.
 * It holds one symbol for each round, so the string may be any length. */
#ifndef DULSE_CORE_GRAMMAR_BUILDER_H
#define DULSE_CORE_GRAMMAR_BUILDER_H

#include "core/grammar/collection.h"

#define BUILDER_LETTERS ((size_t)4096)

typedef struct held_symbol {
    const node *node;
    int64_t count;
} held_symbol;

/* For use while the collection is locked. A failure is kept until the end. */
typedef struct builder {
    dulse_strings *collection;
    dulse_status status;
    int64_t length;

    size_t size;   /* of the letters that are not yet in leaves, with some before them */
    size_t cut;    /* where the next leaf begins among them */
    size_t window; /* the first that has not been looked at */
    uint8_t letters[BUILDER_LETTERS];

    unsigned rounds; /* that have been reached */
    held_symbol held[HIGHEST_LEVEL + 1];
} builder;

void dulse_builder_start(builder *b, dulse_strings *c);
void dulse_build_letters(builder *b, const uint8_t *letters, size_t count);

/* The letters from..to - 1 of a root of the same collection, in O(log N). */
void dulse_build_fragment(builder *b, const node *root, int64_t from, int64_t to);

/* Must be called. Sets *root to a reference, or to NULL if there are no letters or it fails, and
 * starts the next string. */
dulse_status dulse_builder_finish(builder *b, const node **root);

#endif
