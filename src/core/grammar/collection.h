/* The nodes of a collection: each is stored once, and counts its users. */
#ifndef DULSE_CORE_GRAMMAR_COLLECTION_H
#define DULSE_CORE_GRAMMAR_COLLECTION_H

#include <pthread.h>

#include "core/grammar/parsing.h"

struct dulse_strings {
    pthread_mutex_t mutex; /* held for everything below, and for a builder's whole life */
    size_t owners;         /* the caller until it is freed, and each handle */
    struct cell **buckets;
    size_t bucket_count, listed, bytes;
    uint64_t next_id;
    peeling peeling; /* for the builder */
};

/* These return a reference to the node, or NULL if memory runs out. The caller's references to the
 * children pass to it in either case. */
const node *dulse_leaf(dulse_strings *c, const uint8_t *letters, size_t count);
const node *dulse_pair(dulse_strings *c, const node *left, const node *right, unsigned level);
const node *dulse_run(dulse_strings *c, const node *repeated, int64_t count, unsigned level);

/* Both accept NULL. */
const node *dulse_retain(const node *n);
void dulse_release(dulse_strings *c, const node *n);

/* Gives up one owner's share, and unlocks. */
void dulse_strings_leave(dulse_strings *c);

#endif
