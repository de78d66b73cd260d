#include "core/grammar/collection.h"

#define FEWEST_BUCKETS ((size_t)256)

/* A leaf's letters follow. */
typedef struct cell {
    struct cell *next;
    uint64_t hash, users;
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
    if (n) cell_of(n)->users++;
    return n;
}

// NOLINTNEXTLINE(misc-no-recursion): at most HIGHEST_LEVEL deep
void dulse_release(dulse_strings *c, const node *n)
{
    if (!n || --cell_of(n)->users > 0) return;
    cell **link = &c->buckets[cell_of(n)->hash & (c->bucket_count - 1)];
    while (*link != cell_of(n))
        link = &(*link)->next;
    *link = (*link)->next;
    c->bytes -= size_of_cell(n);
    if (--c->node_count < c->bucket_count / 8 && c->bucket_count > FEWEST_BUCKETS)
        rehash(c, c->bucket_count / 2);
    if (!is_leaf(n)) {
        dulse_release(c, n->left);
        dulse_release(c, n->right);
    }
    free(cell_of(n));
}

static bool is_same(const node *a, const node *b)
{
    if (a->length != b->length || is_leaf(a) != is_leaf(b)) return false;
    return is_leaf(a) ? memcmp(a->letters, b->letters, (size_t)a->length) == 0
                      : a->left == b->left && a->right == b->right;
}

static cell *find(const dulse_strings *c, const node *wanted, uint64_t hash)
{
    cell *e = c->buckets[hash & (c->bucket_count - 1)];
    while (e && (e->hash != hash || !is_same(&e->node, wanted)))
        e = e->next;
    return e;
}

static const node *insert(dulse_strings *c, const node *wanted, uint64_t hash)
{
    if (c->node_count >= c->bucket_count) rehash(c, 2 * c->bucket_count);
    cell *const e = malloc(size_of_cell(wanted));
    if (!e) return NULL;
    cell **const bucket = &c->buckets[hash & (c->bucket_count - 1)];
    *e = (cell){*bucket, hash, 1, *wanted};
    *bucket = e;
    e->node.id = c->next_id++ & (UINT64_MAX >> 16);
    if (is_leaf(wanted)) {
        e->node.letters = memcpy(e + 1, wanted->letters, (size_t)wanted->length);
        e->node.letter_kinds = dulse_letter_kinds(wanted->letters, (size_t)wanted->length) & 63;
    }
    c->node_count++;
    c->bytes += size_of_cell(wanted);
    return &e->node;
}

const node *dulse_leaf(dulse_strings *c, const uint8_t *letters, size_t count)
{
    uint64_t hash = count, word = 0;
    for (size_t i = 0; i < count && count >= sizeof word; i += sizeof word) {
        memcpy(&word, letters + min_size(i, count - sizeof word), sizeof word);
        hash = ((hash << 29 | hash >> 35) ^ word) * 0x9E3779B97F4A7C15U;
    }
    for (size_t i = 0; i < count && count < sizeof word; i++)
        hash = hash << 8 | letters[i];
    hash = scrambled(hash);
    const node wanted = {.length = (int64_t)count, .letters = letters};
    cell *const found = find(c, &wanted, hash);
    return found ? dulse_retain(&found->node) : insert(c, &wanted, hash);
}

static const node *parent(dulse_strings *c, node wanted, unsigned level)
{
    const node *const last = wanted.right ? wanted.right : wanted.left;
    wanted.level = level & HIGHEST_LEVEL;
    wanted.letter_kinds = wanted.left->letter_kinds | last->letter_kinds;
    const uint64_t hash =
        scrambled(scrambled(wanted.left->id + ((uint64_t)wanted.length << 24)) + last->id);
    cell *const found = find(c, &wanted, hash);
    const node *const n = found ? dulse_retain(&found->node) : insert(c, &wanted, hash);
    if (found || !n) {
        dulse_release(c, wanted.left);
        dulse_release(c, wanted.right);
    }
    return n;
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
