/* A sequence of matrices under insertion, deletion and substitution, and their product. */
#ifndef DULSE_SEAWEED_CHAIN_H
#define DULSE_SEAWEED_CHAIN_H

#include "seaweed/profile.h"

typedef struct chain_link {
    const matrix *matrix; /* borrowed */
    int64_t advance;      /* moves all later matrices */
    const void *note;     /* the caller's */
} chain_link;

/* Starts zeroed. Updates multiply nothing: they only mark the products above them as stale. */
typedef struct chain {
    struct chain_node *root, *spare;
    size_t spare_count;
} chain;

size_t dulse_chain_length(const chain *c);
chain_link dulse_chain_get(const chain *c, size_t index);

/* Only this can fail, and not if it merely undoes a deletion. */
bool dulse_chain_insert(chain *c, size_t index, chain_link link);
void dulse_chain_delete(chain *c, size_t index);
void dulse_chain_substitute(chain *c, size_t index, chain_link link);

/* Computes each stale product once. Returns false if memory runs out. */
bool dulse_chain_refresh(chain *c, matrix_workspace *w);

/* Pushes a profile through the product, moved by `shift`. Where a product is stale the profile goes
 * through its two factors, until that has cost as much as multiplying them. Returns false if memory
 * runs out. */
bool dulse_chain_push(chain *c, matrix_workspace *w, int64_t shift, profile *p);

/* Empties the chain and keeps its memory. */
void dulse_chain_clear(chain *c);
void dulse_chain_free(chain *c);

#endif
