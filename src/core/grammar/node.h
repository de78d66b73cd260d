/* A symbol of a run-length grammar: a few letters, two symbols, or many copies of one. Nodes never
 * change, so reading needs no lock. */
#ifndef DULSE_CORE_GRAMMAR_NODE_H
#define DULSE_CORE_GRAMMAR_NODE_H

#include "base/buffer.h"
#include "base/numbers.h"
#include "dulse/strings.h"

#define LONGEST_STRING ((int64_t)DULSE_LONGEST_STRING)

/* A bound on every recursion and stack. A string of 2^62 letters gets to about level 350. */
#define HIGHEST_LEVEL 1023

/* Which letters a node has. */
enum {
    HAS_LOWER_CASE = 1,
    HAS_UPPER_CASE = 2,
    HAS_U = 4,
    HAS_AMBIGUITY = 8, /* an IUPAC code for several bases */
    HAS_NO_BASE = 16
};

typedef struct node {
    int64_t length;
    uint64_t id : 48;    /* unique among the nodes of its collection or file */
    uint64_t level : 10; /* 0 for a leaf, and else above its children's */
    uint64_t letter_kinds : 6;
    union {
        const uint8_t *letters;
        const struct node *left;
    };
    const struct node *right; /* NULL in a run, which repeats `left` */
} node;

static inline bool is_leaf(const node *n)
{
    return n->level == 0;
}

static inline bool is_run(const node *n)
{
    return !is_leaf(n) && !n->right;
}

/* NULL is the empty string. */
static inline int64_t length_of_node(const node *n)
{
    return n ? n->length : 0;
}

/* The handle that callers have. */
struct dulse_string {
    const node *root;
    dulse_strings *collection; /* NULL in an archive */
    const node *archive_nodes; /* there, all nodes by id */
    size_t archive_size;
};

unsigned dulse_letter_kinds(const uint8_t *letters, size_t count);

/* Copies the letters from..to - 1. */
void dulse_node_read(const node *n, int64_t from, int64_t to, uint8_t *letters);

#endif
