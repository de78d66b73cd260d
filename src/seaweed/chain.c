/* An AVL tree whose leaves are the links, so all recursion here is logarithmic in depth. */
// NOLINTBEGIN(misc-no-recursion)
#include "seaweed/chain.h"

/* Multiplying costs as much as about this many pushes. */
#define PUSHES_PER_PRODUCT 3

typedef struct chain_node {
    struct chain_node *child[2]; /* none in a leaf; the first also links the spare nodes */
    size_t length;
    int height;
    chain_link link;     /* above a leaf: the product, or no matrix if that is stale */
    size_t extra_pushes; /* since it became stale */
    matrix product;
} node;

static void release(chain *c, node *n)
{
    n->child[0] = c->spare;
    c->spare = n;
    c->spare_count++;
}

static node *reuse(chain *c, chain_link link)
{
    node *const n = c->spare;
    c->spare = n->child[0];
    c->spare_count--;
    *n = (node){.length = 1, .link = link, .product = n->product};
    return n;
}

static node *summed_up(node *n)
{
    const node *const left = n->child[0], *const right = n->child[1];
    n->length = left->length + right->length;
    n->height = 1 + (left->height > right->height ? left->height : right->height);
    n->link = (chain_link){.advance = left->link.advance + right->link.advance};
    n->extra_pushes = 0;
    return n;
}

/* Lifts the child on one side. */
static node *rotated(node *n, int side)
{
    node *const lifted = n->child[side];
    n->child[side] = lifted->child[!side];
    lifted->child[!side] = summed_up(n);
    return summed_up(lifted);
}

static node *balanced(node *n)
{
    const int side = n->child[1]->height > n->child[0]->height;
    node *const taller = n->child[side];
    if (taller->height <= n->child[!side]->height + 1) return summed_up(n);
    if (taller->child[!side]->height > taller->child[side]->height)
        n->child[side] = rotated(taller, !side);
    return rotated(n, side);
}

/* The side that holds an index, which becomes relative to it. */
static int descend(const node *n, size_t *index)
{
    const int side = *index >= n->child[0]->length;
    if (side) *index -= n->child[0]->length;
    return side;
}

size_t dulse_chain_length(const chain *c)
{
    return c->root ? c->root->length : 0;
}

chain_link dulse_chain_get(const chain *c, size_t index)
{
    const node *n = c->root;
    while (n->height > 0)
        n = n->child[descend(n, &index)];
    return n->link;
}

static node *with_link(chain *c, node *n, size_t index, chain_link link)
{
    if (n->height > 0) {
        const int side = descend(n, &index);
        n->child[side] = with_link(c, n->child[side], index, link);
        return balanced(n);
    }
    node *const parent = reuse(c, link);
    parent->child[index] = reuse(c, link);
    parent->child[!index] = n;
    return summed_up(parent);
}

bool dulse_chain_insert(chain *c, size_t index, chain_link link)
{
    while (c->spare_count < (c->root ? 2U : 1U)) {
        node *const n = calloc(1, sizeof *n);
        if (!n) return false;
        release(c, n);
    }
    c->root = c->root ? with_link(c, c->root, index, link) : reuse(c, link);
    return true;
}

static node *without_link(chain *c, node *n, size_t index)
{
    node *rest = NULL;
    if (n->height > 0) {
        const int side = descend(n, &index);
        n->child[side] = without_link(c, n->child[side], index);
        if (n->child[side]) return balanced(n);
        rest = n->child[!side];
    }
    release(c, n);
    return rest;
}

void dulse_chain_delete(chain *c, size_t index)
{
    c->root = without_link(c, c->root, index);
}

static void substitute(node *n, size_t index, chain_link link)
{
    if (n->height == 0) {
        n->link = link;
        return;
    }
    const int side = descend(n, &index);
    substitute(n->child[side], index, link);
    summed_up(n);
}

void dulse_chain_substitute(chain *c, size_t index, chain_link link)
{
    substitute(c->root, index, link);
}

static bool refresh(node *n, matrix_workspace *w)
{
    if (n->link.matrix) return true;
    const chain_link *const left = &n->child[0]->link, *const right = &n->child[1]->link;
    if (!refresh(n->child[0], w) || !refresh(n->child[1], w) ||
        !dulse_matrix_multiply(w, left->matrix, right->matrix, left->advance, &n->product))
        return false;
    n->link.matrix = &n->product;
    return true;
}

bool dulse_chain_refresh(chain *c, matrix_workspace *w)
{
    return !c->root || refresh(c->root, w);
}

static bool is_worth_multiplying(const node *n)
{
    return n->extra_pushes >= PUSHES_PER_PRODUCT && n->child[0]->link.matrix &&
           n->child[1]->link.matrix;
}

static bool push(node *n, matrix_workspace *w, int64_t shift, profile *p)
{
    if (n->link.matrix) {
        dulse_profile_push(p, w->kernels, n->link.matrix, shift);
        w->pushes++;
        w->strands += n->link.matrix->count;
        return true;
    }
    n->extra_pushes++;
    return push(n->child[1], w, shift + n->child[0]->link.advance, p) &&
           push(n->child[0], w, shift, p) && (!is_worth_multiplying(n) || refresh(n, w));
}

bool dulse_chain_push(chain *c, matrix_workspace *w, int64_t shift, profile *p)
{
    return !c->root || push(c->root, w, shift, p);
}

static void release_all(chain *c, node *n)
{
    for (int side = 0; side < 2 && n->height > 0; side++)
        release_all(c, n->child[side]);
    release(c, n);
}

void dulse_chain_clear(chain *c)
{
    if (c->root) release_all(c, c->root);
    c->root = NULL;
}

void dulse_chain_free(chain *c)
{
    dulse_chain_clear(c);
    while (c->spare) {
        node *const n = reuse(c, (chain_link){0});
        scratch_free(&n->product.memory);
        free(n);
    }
}
// NOLINTEND(misc-no-recursion)
