#include "core/strings/parsed.h"

#include "core/grammar/parsing.h"

struct parsed_strings {
    placed roots[2];
    cursor cursors[2][2]; /* for either argument of an LCP, in either string */
    fragment peeled;      /* the pattern of the last search */
    peeling peeling;
    cursor anchor;
};

parsed_strings *dulse_parsed_new(void)
{
    return malloc(sizeof(parsed_strings));
}

void dulse_parsed_open(parsed_strings *s, const node *first, const node *second)
{
    s->roots[0] = (placed){first, -length_of_node(first)};
    s->roots[1] = (placed){second, 0};
    s->peeled = (fragment){0, 0};
    for (size_t i = 0; i < 4; i++)
        cursor_start(&s->cursors[i / 2][i % 2], s->roots[i % 2].node, s->roots[i % 2].begin);
}

static placed root_at(const parsed_strings *s, int64_t position)
{
    return s->roots[position >= 0];
}

void dulse_parsed_read(const parsed_strings *s, fragment f, uint8_t *letters)
{
    const placed root = root_at(s, f.begin);
    dulse_node_read(root.node, f.begin - root.begin, f.end - root.begin, letters);
}

/* ---- LCP ---- */

/* One side of a comparison. */
typedef struct reader {
    cursor *cursor;
    int64_t at; /* the next letter */
    direction direction;
} reader;

/* The letters of a node from the next one on, along the direction. */
static int64_t left_in(reader r, placed p)
{
    return r.direction == FORWARD ? end_of_placed(p) - r.at : r.at + 1 - p.begin;
}

/* To a node that lies wholly ahead, or else a leaf. */
static placed enter(reader r)
{
    cursor_climb(r.cursor, r.at);
    placed p = cursor_here(r.cursor);
    while (!is_leaf(p.node) && left_in(r, p) < p.node->length)
        p = cursor_descend(r.cursor, r.at);
    return p;
}

/* The letters of this node, and of the copies that follow it in a run. */
static int64_t left_in_copies(reader r)
{
    const cursor *const c = r.cursor;
    const bool in_run = c->depth > 0 && is_run(c->path[c->depth - 1].node);
    return left_in(r, c->path[c->depth - in_run]);
}

/* Skips equal nodes, and takes the longer apart if they differ. That is right for any grammar; the
 * parsing makes it quick, as equal letters soon lie in equal nodes. */
int64_t dulse_parsed_extend(parsed_strings *s, int64_t a, int64_t b, int64_t most, direction d)
{
    const int64_t sign = d == FORWARD ? 1 : -1;
    a -= d == BACKWARD;
    b -= d == BACKWARD;
    for (int64_t done = 0; done < most;) {
        const reader x = {&s->cursors[0][a >= 0], a + sign * done, d};
        const reader y = {&s->cursors[1][b >= 0], b + sign * done, d};
        placed p = enter(x), q = enter(y);
        while (p.node != q.node && !(is_leaf(p.node) && is_leaf(q.node))) {
            if (is_leaf(q.node) || (!is_leaf(p.node) && p.node->length >= q.node->length))
                p = cursor_descend(x.cursor, x.at);
            else
                q = cursor_descend(y.cursor, y.at);
        }
        if (p.node == q.node && left_in(x, p) == left_in(y, q)) {
            done += min64(min64(left_in_copies(x), left_in_copies(y)), most - done);
            continue;
        }
        const int64_t count = min64(min64(left_in(x, p), left_in(y, q)), most - done);
        const uint8_t *const own = p.node->letters + (x.at - p.begin), *const other =
                                                                           q.node->letters +
                                                                           (y.at - q.begin);
        for (int64_t i = 0; i < count; i++)
            if (own[sign * i] != other[sign * i]) return done + i;
        done += count;
    }
    return most;
}

/* ---- IPM ---- */

/* The occurrences that start in from..to, all of which have the anchor in their core. */
typedef struct ipm_search {
    parsed_strings *strings;
    fragment pattern;
    int64_t from, to, anchor;
    int64_t first; /* found so far; past `to` if none */
} ipm_search;

static void try_start(ipm_search *h, int64_t position)
{
    const int64_t m = length_of(h->pattern);
    if (position >= h->from && position < h->first &&
        dulse_parsed_extend(h->strings, h->pattern.begin, position, m, FORWARD) == m)
        h->first = position;
}

/* How far, within bounds, a fragment's period goes on to either side of it. */
static fragment periodic_extent(parsed_strings *s, fragment f, int64_t period, fragment bounds)
{
    return (fragment){
        f.begin -
            dulse_parsed_extend(s, f.begin, f.begin + period, f.begin - bounds.begin, BACKWARD),
        f.end + dulse_parsed_extend(s, f.end, f.end - period, bounds.end - f.end, FORWARD)};
}

/* The peeled run may lie anywhere in the text's run. If the pattern leaves its period, the text
 * must do so at the same place; if not, the first start that is in phase and in the run will do. */
static void try_run(ipm_search *h, fragment own, placed run, int64_t period)
{
    const placed root = root_at(h->strings, h->anchor);
    const fragment in_pattern = periodic_extent(h->strings, own, period, h->pattern);
    const fragment in_text = periodic_extent(h->strings, (fragment){run.begin, end_of_placed(run)},
                                             period, (fragment){root.begin, end_of_placed(root)});
    const int64_t earliest = max64(h->from, in_text.begin);
    if (in_pattern.begin > h->pattern.begin)
        try_start(h, in_text.begin - (in_pattern.begin - h->pattern.begin));
    else if (in_pattern.end < h->pattern.end)
        try_start(h, in_text.end - (in_pattern.end - h->pattern.begin));
    else
        try_start(h,
                  earliest + modulo(run.begin - earliest - (own.begin - h->pattern.begin), period));
}

/* If the anchor lies in this peeled run of an occurrence, the text has the peeled run's symbol
 * there before the round. A run's end towards the rest of the core is then the end of the text's
 * run. */
static void try_peeled(ipm_search *h, unsigned round, peeled_run p, bool is_left, bool is_all)
{
    if (p.count == 0) return;
    const placed there = cursor_seek(&h->strings->anchor, h->anchor, round - !joins_runs(round));
    if (there.node != p.node && !(there.node->level == round && there.node->left == p.node)) return;
    const int64_t begin = root_at(h->strings, h->pattern.begin).begin + p.begin;
    const fragment own = {begin, begin + p.count * p.node->length};
    if (is_all && joins_runs(round))
        try_run(h, own, there, p.node->length);
    else if (is_left)
        try_start(h, end_of_placed(there) - (own.end - h->pattern.begin));
    else
        try_start(h, there.begin - (own.begin - h->pattern.begin));
}

static int64_t find_short(const parsed_strings *s, fragment pattern, fragment text)
{
    uint8_t own[LONG_FRAGMENT], other[2 * LONG_FRAGMENT];
    dulse_parsed_read(s, pattern, own);
    dulse_parsed_read(s, text, other);
    const uint8_t *const found =
        memmem(other, (size_t)length_of(text), own, (size_t)length_of(pattern));
    return found ? text.begin + (found - other) : NOWHERE;
}

int64_t dulse_parsed_find(parsed_strings *s, fragment pattern, fragment text)
{
    const int64_t m = length_of(pattern);
    if (length_of(text) < m) return NOWHERE;
    if (m < LONG_FRAGMENT) return find_short(s, pattern, text);
    const placed root = root_at(s, pattern.begin);
    peeling *const p = &s->peeling;
    if (s->peeled.begin != pattern.begin || s->peeled.end != pattern.end)
        dulse_peel(p, root.node, pattern.begin - root.begin, pattern.end - root.begin);
    s->peeled = pattern;
    cursor_start(&s->anchor, root_at(s, text.begin).node, root_at(s, text.begin).begin);

    for (ipm_search h = {s, pattern, .from = text.begin}; h.from <= text.end - m;
         h.from = h.to + 1) {
        h.to = h.from + min64(text.end - m - h.from, p->core_end - p->core_begin - 1);
        h.anchor = h.to + (root.begin + p->core_begin - pattern.begin);
        h.first = h.to + 1;
        for (unsigned round = 1; round <= p->rounds; round++) {
            try_peeled(&h, round, p->left[round], true,
                       round == p->rounds && p->right[round].count == 0);
            try_peeled(&h, round, p->right[round], false, false);
        }
        if (h.first <= h.to) return h.first;
    }
    return NOWHERE;
}
