/* Most nodes have one parent, so a parent is kept with one of its children where that has room. The
 * hash table has only the leaves and the other parents, and an edit seldom leaves the nodes that it
 * has just visited. */
#include "core/grammar/collection.h"

#define FEWEST_BUCKETS ((size_t)256)

#define IMMORTAL UINT32_MAX

/* A leaf's letters follow. */
typedef struct cell {
    struct cell *next;   /* in its bucket */
    struct cell *parent; /* one that is not in the table, or NULL */
    uint32_t hash : 31;
    uint32_t has_listed_parents : 1; /* or once had */
    uint32_t users;                  /* stays at IMMORTAL once it gets there */
    node node;
} cell;

static cell *cell_of(const node *n)
{
    return (cell *)((const char *)n - offsetof(cell, node));
}

static size_t size_of_cell(const node *n)
{
    return sizeof(cell) + (is_leaf(n) ? (size_t)n->length : 0);
}

/* Without memory for more buckets, the chains just get longer. */
static void rehash(dulse_strings *c, size_t count)
{
    cell **const buckets = (cell **)dulse_zeroed(count * sizeof(cell *));
    if (!buckets) return;
    for (size_t i = 0; i < c->bucket_count; i++) {
        for (cell *e = c->buckets[i], *next; e; e = next) {
            next = e->next;
            e->next = buckets[e->hash & (count - 1)];
            buckets[e->hash & (count - 1)] = e;
        }
    }
    free((void *)c->buckets);
    c->buckets = buckets;
    c->bucket_count = count;
}

dulse_strings *dulse_strings_new(void)
{
    dulse_strings *const c = calloc(1, sizeof *c);
    if (c) rehash(c, FEWEST_BUCKETS);
    if (!c || !c->buckets) {
        free(c);
        return NULL;
    }
    c->mutex = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
    c->owners = 1;
    return c;
}

void dulse_strings_leave(dulse_strings *c)
{
    const bool last = --c->owners == 0;
    pthread_mutex_unlock(&c->mutex);
    if (!last) return;
    pthread_mutex_destroy(&c->mutex);
    free((void *)c->buckets);
    free(c);
}

void dulse_strings_free(dulse_strings *c)
{
    if (!c) return;
    pthread_mutex_lock(&c->mutex);
    dulse_strings_leave(c);
}

uint64_t dulse_strings_size(dulse_strings *c)
{
    if (!c) return 0;
    pthread_mutex_lock(&c->mutex);
    const uint64_t size = c->bytes + (c->bucket_count - FEWEST_BUCKETS) * sizeof(cell *);
    pthread_mutex_unlock(&c->mutex);
    return size;
}

const node *dulse_retain(const node *n)
{
    if (n) cell_of(n)->users += cell_of(n)->users < IMMORTAL;
    return n;
}

static const node *last_child(const node *n)
{
    return n->right ? n->right : n->left;
}

static void unlist(dulse_strings *c, const cell *e)
{
    cell **link = &c->buckets[e->hash & (c->bucket_count - 1)];
    while (*link != e)
        link = &(*link)->next;
    *link = e->next;
    if (--c->listed < c->bucket_count / 8 && c->bucket_count > FEWEST_BUCKETS)
        rehash(c, c->bucket_count / 2);
}

// NOLINTNEXTLINE(misc-no-recursion): at most HIGHEST_LEVEL deep
void dulse_release(dulse_strings *c, const node *n)
{
    cell *const e = n ? cell_of(n) : NULL;
    if (!e || e->users == IMMORTAL || --e->users > 0) return;
    if (!is_leaf(n) && cell_of(n->left)->parent == e)
        cell_of(n->left)->parent = NULL;
    else if (!is_leaf(n) && cell_of(last_child(n))->parent == e)
        cell_of(last_child(n))->parent = NULL;
    else
        unlist(c, e);
    c->bytes -= size_of_cell(n);
    if (!is_leaf(n)) {
        dulse_release(c, n->left);
        dulse_release(c, n->right);
    }
    free(e);
}

static bool is_same(const node *a, const node *b)
{
    if (a->length != b->length || is_leaf(a) != is_leaf(b)) return false;
    return is_leaf(a) ? memcmp(a->letters, b->letters, (size_t)a->length) == 0
                      : a->left == b->left && a->right == b->right;
}

static cell *find_listed(const dulse_strings *c, const node *wanted, uint32_t hash)
{
    cell *e = c->buckets[hash & (c->bucket_count - 1)];
    while (e && (e->hash != hash || !is_same(&e->node, wanted)))
        e = e->next;
    return e;
}

static void list(dulse_strings *c, cell *e, uint32_t hash)
{
    if (c->listed++ >= c->bucket_count) rehash(c, 2 * c->bucket_count);
    cell **const bucket = &c->buckets[hash & (c->bucket_count - 1)];
    e->hash = hash & INT32_MAX;
    e->next = *bucket;
    *bucket = e;
}

static cell *new_cell(dulse_strings *c, const node *wanted)
{
    cell *const e = malloc(size_of_cell(wanted));
    if (!e) return NULL;
    *e = (cell){.users = 1, .node = *wanted};
    e->node.id = c->next_id++ & (UINT64_MAX >> 16);
    c->bytes += size_of_cell(wanted);
    return e;
}

static uint32_t hash_of_letters(const uint8_t *letters, size_t count)
{
    uint64_t hash = count, word = 0;
    for (size_t i = 0; i < count && count >= sizeof word; i += sizeof word) {
        memcpy(&word, letters + min_size(i, count - sizeof word), sizeof word);
        hash = ((hash << 29 | hash >> 35) ^ word) * 0x9E3779B97F4A7C15U;
    }
    for (size_t i = 0; i < count && count < sizeof word; i++)
        hash = hash << 8 | letters[i];
    return scrambled(hash) & INT32_MAX;
}

const node *dulse_leaf(dulse_strings *c, const uint8_t *letters, size_t count)
{
    const node wanted = {.length = (int64_t)count, .letters = letters};
    const uint32_t hash = hash_of_letters(letters, count);
    cell *e = find_listed(c, &wanted, hash);
    if (e) return dulse_retain(&e->node);
    e = new_cell(c, &wanted);
    if (!e) return NULL;
    e->node.letters = memcpy(e + 1, letters, count);
    e->node.letter_kinds = dulse_letter_kinds(letters, count) & 63;
    list(c, e, hash);
    return &e->node;
}

static uint32_t hash_of_children(const node *n)
{
    return scrambled(scrambled(n->left->id + ((uint64_t)n->length << 24)) + last_child(n)->id) &
           INT32_MAX;
}

static cell *find_parent(const dulse_strings *c, const node *wanted)
{
    const cell *const first = cell_of(wanted->left), *const last = cell_of(last_child(wanted));
    if (first->users == 1 || last->users == 1)
        return NULL; /* the caller's reference is its only one */
    if (first->parent && is_same(&first->parent->node, wanted)) return first->parent;
    if (last->parent && is_same(&last->parent->node, wanted)) return last->parent;
    return first->has_listed_parents && last->has_listed_parents
               ? find_listed(c, wanted, hash_of_children(wanted))
               : NULL;
}

static const node *parent(dulse_strings *c, node wanted, unsigned level)
{
    cell *const first = cell_of(wanted.left), *const last = cell_of(last_child(&wanted));
    wanted.level = level & HIGHEST_LEVEL;
    wanted.letter_kinds = first->node.letter_kinds | last->node.letter_kinds;
    cell *const found = find_parent(c, &wanted), *const e = found ? found : new_cell(c, &wanted);
    if (found || !e) {
        dulse_release(c, wanted.left);
        dulse_release(c, wanted.right);
        return found ? dulse_retain(&found->node) : NULL;
    }
    if (!first->parent || !last->parent) {
        (first->parent ? last : first)->parent = e;
    } else {
        first->has_listed_parents = last->has_listed_parents = true;
        list(c, e, hash_of_children(&wanted));
    }
    return &e->node;
}

const node *dulse_pair(dulse_strings *c, const node *left, const node *right, unsigned level)
{
    return parent(c, (node){.length = left->length + right->length, .left = left, .right = right},
                  level);
}

const node *dulse_run(dulse_strings *c, const node *repeated, int64_t count, unsigned level)
{
    return parent(c, (node){.length = repeated->length * count, .left = repeated}, level);
}
