/* The span of a node has the starts whose letters, behind and ahead, all lie within it. */
#include "core/compressed/cover.h"

#define LOOKAHEAD ((size_t)16)

enum {
    FIRST,
    LAST
};

/* In keys, these stand for what lies beyond a string's ends, and for both. */
static const node before_text, after_text, around_text;

static int64_t context_of(const cover *d)
{
    return d->behind + d->ahead;
}

static uint32_t add_span(cover *d, span s)
{
    const size_t number = COUNT_OF(d->spans, span);
    s.lowest = NOTHING;
    d->out_of_memory |= number == NOTHING || !buffer_append(&d->spans, &s, sizeof s);
    return d->out_of_memory ? 0 : (uint32_t)number;
}

static uint32_t add_gap(cover *d, int64_t starts)
{
    return starts > 0 ? add_span(d, (span){starts, 1, .window = NOTHING}) : 0;
}

static uint32_t add_window(cover *d, window w)
{
    if (w.starts == 0) return 0;
    const uint32_t number = (uint32_t)COUNT_OF(d->windows, window);
    d->out_of_memory |= !buffer_append(&d->windows, &w, sizeof w);
    d->letters += (double)(w.to - w.from);
    return add_span(d, (span){w.starts, 1, .window = number});
}

/* So many starts whose letters begin at `from` and after. */
static window inner_window(const cover *d, const node *n, int64_t from, int64_t starts)
{
    return (window){n, from, from + (starts - 1) + context_of(d), from + d->behind, starts, 0, 0};
}

static uint32_t add_row(cover *d, uint32_t a, uint32_t b, uint32_t c, int64_t times)
{
    span s = {0, times, {a, b, c}, .window = NOTHING};
    for (size_t i = 0; i < 3; i++)
        s.starts += span_at(d, s.children[i])->starts * span_at(d, s.children[i])->times;
    return times > 0 ? add_span(d, s) : 0;
}

static uint32_t remember(cover *d, node_key key, uint32_t number)
{
    uint32_t *const slot = dulse_node_slot(&d->numbers, key);
    d->out_of_memory |= !slot;
    if (slot) *slot = number;
    return number;
}

/* Windows with the same key have the same letters. */
static uint32_t shared_window(cover *d, node_key key, window w)
{
    const uint32_t known = dulse_node_number(&d->numbers, key);
    return known ? known : remember(d, key, add_window(d, w));
}

/* The child on one side, if the node is taken apart and that has a start's worth of letters. */
static const node *long_child(const cover *d, const node *n, int side)
{
    if (n->length <= d->longest_whole || is_leaf(n)) return NULL;
    const node *const child = side == LAST && n->right ? n->right : n->left;
    return child->length >= context_of(d) ? child : NULL;
}

static size_t index_in(const node_map *m, const node *n)
{
    return ((uintptr_t)n - (uintptr_t)m->nodes) / sizeof *n;
}

/* The lowest node that has enough of a node's first or last letters. */
static const node *end_node(const cover *d, const node *n, int side)
{
    if (d->ends) return &d->numbers.nodes[d->ends[index_in(&d->numbers, n)][side]];
    while (long_child(d, n, side))
        n = long_child(d, n, side);
    return n;
}

static node_key boundary_key(const cover *d, const node *n)
{
    return (node_key){end_node(d, n->left, LAST),
                      end_node(d, n->right ? n->right : n->left, FIRST)};
}

static const span *filter_span(const cover *d, const node *n)
{
    return span_at(d->filter, dulse_node_number(&d->filter->numbers, (node_key){n, NULL}));
}

static bool is_left_out(const cover *d, const node *n)
{
    return d->filter && filter_span(d, n)->lowest == NOTHING;
}

/* The starts whose letters lie on both sides of the boundary after a node's first child. */
static uint32_t boundary(cover *d, const node *n)
{
    const node *const second = n->right ? n->right : n->left;
    const int64_t middle = n->left->length, from = max64(middle - context_of(d) + 1, 0);
    const int64_t starts = min64(middle, middle + second->length - context_of(d) + 1) - from;
    const node_key key = boundary_key(d, n);
    if (n->right && is_left_out(d, key.first) && is_left_out(d, key.second) &&
        span_at(d->filter, filter_span(d, n)->children[1])->lowest == NOTHING)
        return add_gap(d, starts);
    return shared_window(d, key, inner_window(d, n, from, starts));
}

// NOLINTBEGIN(misc-no-recursion): at most HIGHEST_LEVEL deep
static uint32_t span_of(cover *d, const node *n);

static uint32_t take_apart(cover *d, const node *n)
{
    const int64_t period = n->left->length, starts = n->length - context_of(d) + 1;
    if (is_run(n) && period < context_of(d)) {
        const uint32_t turn = starts < period ? 0 : add_window(d, inner_window(d, n, 0, period));
        const uint32_t turns = add_row(d, turn, 0, 0, starts / period);
        return add_row(d, turns, add_window(d, inner_window(d, n, 0, starts % period)), 0, 1);
    }
    const uint32_t left = span_of(d, n->left), right = n->right ? span_of(d, n->right) : left;
    const uint32_t between = boundary(d, n);
    if (n->right) return add_span(d, (span){starts, 1, {left, between, right}, .window = NOTHING});
    return add_row(d, add_row(d, left, between, 0, n->length / period - 1), left, 0, 1);
}

static uint32_t span_of(cover *d, const node *n)
{
    const int64_t starts = n->length - context_of(d) + 1;
    const uint32_t known = starts > 0 ? dulse_node_number(&d->numbers, (node_key){n, NULL}) : 0;
    if (starts <= 0 || known || d->out_of_memory) return known;
    if (is_left_out(d, n)) return remember(d, (node_key){n, NULL}, add_gap(d, starts));
    const uint32_t number = n->length <= d->longest_whole || is_leaf(n)
                                ? add_window(d, inner_window(d, n, 0, starts))
                                : take_apart(d, n);
    return remember(d, (node_key){n, NULL}, number);
}
// NOLINTEND(misc-no-recursion)

/* The windows at a string's ends end where it does. */
static uint32_t span_of_text(cover *d, const node *root)
{
    const int64_t n = length_of_node(root), context = context_of(d);
    if (n < context)
        return shared_window(d, (node_key){&around_text, root ? root : &around_text},
                             (window){root, 0, n, 0, n + 1, 0, 0});
    const uint32_t inside = span_of(d, root);
    const uint32_t head = shared_window(d, (node_key){&before_text, end_node(d, root, FIRST)},
                                        (window){root, 0, context - 1, 0, d->behind, 0, 0});
    const uint32_t tail =
        shared_window(d, (node_key){end_node(d, root, LAST), &after_text},
                      (window){root, n - context + 1, n, n - d->ahead + 1, d->ahead, 0, 0});
    return add_row(d, head, inside, tail, 1);
}

/* ---- Archives. Their nodes lie in one array, children first. Taking them in that order lets the
 * cache misses overlap, where the recursion would wait for one after another. ---- */

/* Lists, from the last, the nodes that the recursion would take apart. `reached` starts zeroed. */
static size_t list_long_nodes(const cover *d, const node *const *roots, size_t count, bool *reached,
                              uint32_t *list)
{
    const node *const nodes = d->numbers.nodes;
    for (size_t i = 0; i < count; i++)
        if (index_in(&d->numbers, roots[i]) < d->numbers.node_count)
            reached[roots[i] - nodes] = true;
    size_t listed = 0;
    for (size_t i = d->numbers.node_count; i-- > 0;) {
        const node *const n = &nodes[i];
        d->ends[i][FIRST] = d->ends[i][LAST] = (uint32_t)i;
        if (!reached[i] || n->length <= d->longest_whole || is_leaf(n)) continue;
        list[listed++] = (uint32_t)i;
        reached[n->left - nodes] = true;
        if (n->right) reached[n->right - nodes] = true;
    }
    return listed;
}

/* gcc drops the call of a function that only prefetches. */
static inline __attribute__((always_inline)) void prefetch_children(const cover *d, uint32_t parent)
{
    const node *const n = &d->numbers.nodes[parent];
    for (int side = FIRST; side <= LAST; side++) {
        const node *const child = side == LAST && n->right ? n->right : n->left;
        __builtin_prefetch(child);
        __builtin_prefetch(&d->ends[index_in(&d->numbers, child)]);
        __builtin_prefetch(&d->numbers.by_index[index_in(&d->numbers, child)]);
    }
}

static void sweep(cover *d, const uint32_t *list, size_t count)
{
    const node *const nodes = d->numbers.nodes;
    for (size_t i = count; i-- > 0;) {
        prefetch_children(d, list[floor_sub(i, LOOKAHEAD)]);
        for (int side = FIRST; side <= LAST; side++) {
            const node *const child = long_child(d, &nodes[list[i]], side);
            if (child) d->ends[list[i]][side] = d->ends[child - nodes][side];
        }
    }
    for (size_t i = count; i-- > 0;) {
        prefetch_children(d, list[floor_sub(i, LOOKAHEAD)]);
        dulse_node_expect(&d->numbers, boundary_key(d, &nodes[list[floor_sub(i, LOOKAHEAD / 2)]]));
        span_of(d, &nodes[list[i]]);
    }
}

/* Without memory for this, the recursion does it all. */
static void sweep_archive(cover *d, const node *const *roots, size_t count)
{
    const size_t size = d->numbers.node_count;
    d->ends = dulse_large_block(size * (sizeof *d->ends + sizeof(uint32_t) + sizeof(bool)));
    if (d->ends && dulse_node_slot(&d->numbers, (node_key){d->numbers.nodes, NULL})) {
        uint32_t *const list = d->ends[size];
        bool *const reached = memset(list + size, 0, size * sizeof *reached);
        const size_t listed = list_long_nodes(d, roots, count, reached, list);
        /* Guesses, which spare some moves. */
        buffer_room(&d->spans, 2 * listed * sizeof(span));
        buffer_room(&d->windows, listed * sizeof(window));
        dulse_node_map_reserve(&d->numbers, listed / 2);
        sweep(d, list, listed);
    }
    free(d->ends);
    d->ends = NULL;
}

bool dulse_cover_build(cover *d, const node *const *roots, size_t count)
{
    add_span(d, (span){.times = 1, .window = NOTHING});
    if (!d->filter && !d->out_of_memory && d->numbers.node_count - 1 < UINT32_MAX)
        sweep_archive(d, roots, count);
    for (size_t i = 0; i < count && !d->out_of_memory; i++) {
        const uint32_t number = span_of_text(d, roots[i]);
        d->out_of_memory |= !buffer_append(&d->texts, &number, sizeof number);
    }
    return !d->out_of_memory;
}

static uint32_t lower(uint32_t a, uint32_t b)
{
    return a < b ? a : b;
}

void dulse_cover_index(cover *d)
{
    for (size_t i = 0; i < COUNT_OF(d->windows, window); i++)
        window_at(d, i)->event_count = 0;
    for (size_t i = COUNT_OF(d->found.events, window_event); i-- > 0;) {
        window *const w = window_at(d, event_at(d, i)->window);
        w->first_event = i;
        w->event_count++;
    }
    for (size_t i = 1; i < COUNT_OF(d->spans, span); i++) {
        span *const s = span_at(d, i);
        const span *const later = span_at(d, min_size(i + LOOKAHEAD, COUNT_OF(d->spans, span) - 1));
        s->lowest = NOTHING;
        for (size_t j = 0; j < 3; j++) {
            __builtin_prefetch(span_at(d, later->children[j]));
            s->lowest = lower(s->lowest, span_at(d, s->children[j])->lowest);
        }
        for (size_t j = 0; s->window != NOTHING && j < window_at(d, s->window)->event_count; j++) {
            const window_event *const f = event_at(d, window_at(d, s->window)->first_event + j);
            s->lowest = lower(s->lowest, f->cost);
        }
    }
}

int dulse_compare_events(const void *left, const void *right)
{
    const window_event *const a = left, *const b = right;
    if (a->window != b->window) return a->window < b->window ? -1 : 1;
    if (a->position != b->position) return a->position < b->position ? -1 : 1;
    return (a->needle > b->needle) - (a->needle < b->needle);
}

void dulse_cover_free(cover *d)
{
    dulse_node_map_free(&d->numbers);
    buffer_free(&d->spans);
    buffer_free(&d->windows);
    buffer_free(&d->texts);
    window_events_free(&d->found);
}
