#include "core/grammar/builder.h"

void dulse_builder_start(builder *b, dulse_strings *c)
{
    b->collection = c;
    b->status = DULSE_OK;
    b->length = 0;
    b->size = b->cut = b->window = 0;
    b->rounds = 0;
}

/* ---- Rounds. Each function takes over the reference that it is given. ---- */

static const node *checked(builder *b, const node *n)
{
    if (!n && b->status == DULSE_OK) b->status = DULSE_ERROR_MEMORY;
    return n;
}

static const node *joined(builder *b, held_symbol s, unsigned round)
{
    return s.count > 1 ? checked(b, dulse_run(b->collection, s.node, s.count, round)) : s.node;
}

/* Returns the symbol that the round passes on, if any. */
static const node *step(builder *b, unsigned round, held_symbol next)
{
    held_symbol *const slot = &b->held[round];
    const held_symbol held = *slot;
    if (joins_runs(round) && held.node == next.node) {
        slot->count += next.count;
        dulse_release(b->collection, next.node);
        return NULL;
    }
    if (joins_runs(round) || pairs_rightwards(next.node, round)) {
        *slot = next;
        return joined(b, held, round);
    }
    *slot = (held_symbol){0};
    return held.node ? checked(b, dulse_pair(b->collection, held.node, next.node, round))
                     : next.node;
}

static void push(builder *b, unsigned round, held_symbol next)
{
    for (; next.node; next = (held_symbol){step(b, round++, next), 1}) {
        if (round > HIGHEST_LEVEL) {
            dulse_release(b->collection, next.node);
            b->status = DULSE_ERROR_LIMIT;
            return;
        }
        while (b->rounds < round)
            b->held[++b->rounds] = (held_symbol){0};
    }
}

/* Nothing that follows will join what a round holds. */
static void flush(builder *b, unsigned round)
{
    if (round > b->rounds) return;
    const held_symbol held = b->held[round];
    b->held[round] = (held_symbol){0};
    push(b, round + 1, (held_symbol){joined(b, held, round), 1});
}

static void push_peeled(builder *b, unsigned round, peeled_run p)
{
    if (p.count > 0) push(b, round, (held_symbol){dulse_retain(p.node), p.count});
}

/* ---- Leaves ---- */

static void cut_at(builder *b, size_t position)
{
    const uint8_t *const letters = b->letters + b->cut;
    const size_t count = position - b->cut;
    const node *const last = b->rounds ? b->held[1].node : NULL;
    b->cut = position;
    if (last && last->length == (int64_t)count && memcmp(last->letters, letters, count) == 0)
        b->held[1].count++;
    else
        push(b, 1, (held_symbol){checked(b, dulse_leaf(b->collection, letters, count)), 1});
}

/* The hash in the high bits, and in the low ones the position, so that the last of equals is least.
 */
static uint64_t rank_at(const builder *b, size_t position)
{
    uint64_t gram;
    memcpy(&gram, b->letters + position, sizeof gram);
    return gram * 0x9E3779B97F4A7C15U / BUILDER_LETTERS * BUILDER_LETTERS +
           (BUILDER_LETTERS - 1 - position);
}

/* Cuts at the minimizers of all whole windows, but stops once it has cut at `last`. */
static void cut_leaves(builder *b, size_t last)
{
    const size_t windows = floor_sub(b->size + 1, CONTEXT_AFTER);
    while (b->window < windows && b->cut < last) {
        uint64_t least = UINT64_MAX;
        for (size_t i = b->window; i < b->window + WINDOW; i++)
            least = rank_at(b, i) < least ? rank_at(b, i) : least;
        for (size_t at = BUILDER_LETTERS - 1 - least % BUILDER_LETTERS; b->cut < last;) {
            if (at > b->cut) cut_at(b, at);
            /* It stays the least until it leaves the window, or a lesser one enters. */
            const size_t end = min_size(at + 1, windows);
            size_t window = b->window + 1;
            while (window < end && rank_at(b, window + WINDOW - 1) > least)
                window++;
            b->window = window;
            if (window == end) break;
            at = window + WINDOW - 1;
            least = rank_at(b, at);
        }
    }
}

/* Leaves room for at least half of the letters. */
static void settle(builder *b)
{
    cut_leaves(b, SIZE_MAX);
    const size_t done = min_size(b->cut, b->window);
    memmove(b->letters, b->letters + done, b->size - done);
    b->size -= done;
    b->cut -= done;
    b->window -= done;
}

static bool lengthen(builder *b, uint64_t count)
{
    if (count > (uint64_t)(LONGEST_STRING - b->length)) b->status = DULSE_ERROR_LIMIT;
    if (b->status == DULSE_OK) b->length += (int64_t)count;
    return b->status == DULSE_OK;
}

void dulse_build_letters(builder *b, const uint8_t *letters, size_t count)
{
    if (!lengthen(b, count)) return;
    for (size_t done = 0; done < count && b->status == DULSE_OK;) {
        if (b->size == BUILDER_LETTERS) settle(b);
        const size_t part = min_size(count - done, BUILDER_LETTERS - b->size);
        memcpy(b->letters + b->size, letters + done, part);
        b->size += part;
        done += part;
    }
}

static void read_in(builder *b, const node *root, int64_t from, int64_t to)
{
    if (b->size + (size_t)(to - from) > BUILDER_LETTERS) settle(b);
    dulse_node_read(root, from, to, b->letters + b->size);
    b->size += (size_t)(to - from);
}

void dulse_build_fragment(builder *b, const node *root, int64_t from, int64_t to)
{
    if (!lengthen(b, (uint64_t)(to - from))) return;
    if (to - from < LONG_FRAGMENT) {
        read_in(b, root, from, to);
        return;
    }
    peeling *const p = &b->collection->peeling;
    dulse_peel(p, root, from, to);
    read_in(b, root, from, p->core_begin + CONTEXT_AFTER);
    cut_leaves(b, b->size - CONTEXT_AFTER);
    for (unsigned round = 1; round <= p->rounds; round++) {
        push_peeled(b, round, p->left[round]);
        if (round < p->rounds) flush(b, round);
    }
    for (unsigned round = p->rounds; round > 0; round--)
        push_peeled(b, round, p->right[round]);
    b->size = b->window = 0;
    b->cut = CONTEXT_BEFORE;
    read_in(b, root, p->core_end - CONTEXT_BEFORE, to);
}

dulse_status dulse_builder_finish(builder *b, const node **root)
{
    cut_leaves(b, SIZE_MAX);
    if (b->cut < b->size) cut_at(b, b->size);
    for (unsigned round = 1; round < b->rounds; round++)
        flush(b, round);
    *root = b->rounds ? joined(b, b->held[b->rounds], b->rounds) : NULL;
    const dulse_status status = b->status;
    if (status != DULSE_OK) {
        dulse_release(b->collection, *root);
        *root = NULL;
    }
    dulse_builder_start(b, b->collection);
    return status;
}
