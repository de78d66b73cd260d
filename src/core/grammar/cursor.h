/* A path from a root down to some node. Moving it a short way takes few steps. */
#ifndef DULSE_CORE_GRAMMAR_CURSOR_H
#define DULSE_CORE_GRAMMAR_CURSOR_H

#include "core/grammar/node.h"

/* A node at one place in a string. */
typedef struct placed {
    const node *node;
    int64_t begin;
} placed;

static inline int64_t end_of_placed(placed p)
{
    return p.begin + p.node->length;
}

typedef struct cursor {
    size_t depth;
    placed path[HIGHEST_LEVEL + 1];
} cursor;

static inline void cursor_start(cursor *c, const node *root, int64_t begin)
{
    c->depth = 0;
    c->path[0] = (placed){root, begin};
}

static inline placed cursor_here(const cursor *c)
{
    return c->path[c->depth];
}

/* Up to the lowest node that has this position of the root. */
static inline void cursor_climb(cursor *c, int64_t position)
{
    while (position < c->path[c->depth].begin || position >= end_of_placed(c->path[c->depth]))
        c->depth--;
}

/* Down to the child that has the position. */
static inline placed cursor_descend(cursor *c, int64_t position)
{
    const placed here = cursor_here(c);
    const int64_t offset = position - here.begin, size = here.node->left->length;
    placed child = {here.node->left, here.begin};
    if (offset >= size)
        child = here.node->right ? (placed){here.node->right, here.begin + size}
                                 : (placed){here.node->left, position - offset % size};
    return c->path[++c->depth] = child;
}

/* The highest node up to a level that has the position: the symbol there after so many rounds. */
static inline placed cursor_seek(cursor *c, int64_t position, unsigned level)
{
    cursor_climb(c, position);
    while (c->depth > 0 && c->path[c->depth - 1].node->level <= level)
        c->depth--;
    while (cursor_here(c).node->level > level)
        cursor_descend(c, position);
    return cursor_here(c);
}

#endif
