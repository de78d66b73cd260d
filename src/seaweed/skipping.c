/* A mismatch matters only while the strands on its two sides have not crossed, and no two strands
 * cross twice. So a heap holds the next mismatch of each such diagonal, and there are fewer events
 * than pairs of strands. */
#include "seaweed/skipping.h"

typedef struct event {
    int64_t row;
    size_t diagonal; /* from the band's lowest; between the gaps `diagonal` and `diagonal` + 1 */
} event;

/* Without substitutions, both are the same strand. */
typedef struct gap {
    uint32_t higher, lower;
    bool awaited; /* the diagonal on its right has an event, or no more mismatches */
} gap;

typedef struct sweep {
    mismatch_finder finder;
    int64_t low;
    size_t diagonals, events;
    gap *gaps;
    event *heap;
} sweep;

static bool is_earlier(event a, event b)
{
    return a.row != b.row ? a.row < b.row : a.diagonal < b.diagonal;
}

static void await(sweep *s, size_t diagonal, int64_t row)
{
    if (diagonal >= s->diagonals) return;
    gap *const left = &s->gaps[diagonal];
    if (left->awaited || left->lower > left[1].higher) return;
    left->awaited = true;
    const event e = {s->finder.next(s->finder.context, s->low + (int64_t)diagonal, row), diagonal};
    if (e.row == NO_MISMATCH) return;
    size_t at = s->events++;
    for (; at > 0 && is_earlier(e, s->heap[(at - 1) / 2]); at = (at - 1) / 2)
        s->heap[at] = s->heap[(at - 1) / 2];
    s->heap[at] = e;
}

static event take_earliest(sweep *s)
{
    const event earliest = s->heap[0], moved = s->heap[--s->events];
    size_t at = 0;
    for (size_t child; (child = 2 * at + 1) < s->events; at = child) {
        child += child + 1 < s->events && is_earlier(s->heap[child + 1], s->heap[child]);
        if (!is_earlier(s->heap[child], moved)) break;
        s->heap[at] = s->heap[child];
    }
    s->heap[at] = moved;
    return earliest;
}

static void settle(gap *g, uint32_t a, uint32_t b)
{
    g->higher = a > b ? a : b;
    g->lower = a > b ? b : a;
}

static void cross(gap *left, gap *right, bool substitutions)
{
    const uint32_t goes_left = right->higher, goes_right = left->lower;
    settle(left, goes_left, substitutions ? left->higher : goes_left);
    settle(right, goes_right, substitutions ? right->lower : goes_right);
}

bool dulse_matrix_skip(matrix_workspace *w, mismatch_finder finder, int64_t low, int64_t high,
                       bool substitutions, matrix *m)
{
    if (low > high) return dulse_matrix_resize(m, 0, 0) != NULL;
    const size_t gaps = (size_t)(high - low + 2), each = substitutions ? 2 : 1;
    uint32_t *const targets = dulse_matrix_resize(m, (low - 1) * (int64_t)each, gaps * each);
    event *const heap = dulse_scratch_reserve(&w->memory, gaps * (sizeof(event) + sizeof(gap)));
    if (!targets || !heap) return false;
    sweep s = {finder, low, gaps - 1, 0, (gap *)(heap + gaps), heap};
    for (size_t i = 0; i < gaps; i++)
        s.gaps[i] = (gap){(uint32_t)(each * i + each - 1), (uint32_t)(each * i), false};
    for (size_t i = 0; i < s.diagonals; i++)
        await(&s, i, 0);

    while (s.events > 0) {
        const event e = take_earliest(&s);
        gap *const left = &s.gaps[e.diagonal];
        left->awaited = false;
        if (left->lower > left[1].higher) continue;
        cross(left, left + 1, substitutions);
        await(&s, e.diagonal - 1, e.row + 1); /* wraps, and is ignored, below the band */
        await(&s, e.diagonal, e.row + 1);
        await(&s, e.diagonal + 1, e.row);
    }

    for (size_t i = 0; i < gaps; i++) {
        targets[s.gaps[i].higher] = (uint32_t)(each * i);
        targets[s.gaps[i].lower] = (uint32_t)(each * i + each - 1);
    }
    dulse_matrix_measure(m);
    return true;
}
