/* A number for each node that a walk has met. */
#ifndef DULSE_CORE_GRAMMAR_NODE_MAP_H
#define DULSE_CORE_GRAMMAR_NODE_MAP_H

#include "core/grammar/node.h"

typedef struct node_key {
    const node *first, *second; /* the second may be NULL */
} node_key;

/* A zeroed map is empty. */
typedef struct node_map {
    /* Optional: an array that has most of the nodes. They then need no hashing. */
    const node *nodes;
    size_t node_count;

    uint32_t *by_index;
    struct keyed_number *table;
    size_t capacity, used;
} node_map;

/* Where a key's number is, which is 0 at first. It may move at the next call. NULL if memory runs
 * out. */
uint32_t *dulse_node_slot(node_map *m, node_key key);

/* 0 for a key that has no slot. */
uint32_t dulse_node_number(const node_map *m, node_key key);

/* Makes room for so many keys outside the array. False if memory runs out. */
bool dulse_node_map_reserve(node_map *m, size_t keys);

/* Starts to fetch the slot of a key of two nodes. */
void dulse_node_expect(const node_map *m, node_key key);

void dulse_node_map_free(node_map *m);

#endif
