/* What a task can do for loci by itself. A valley of cost c is represented by the one of its first
 * c + 1 starts whose length is nearest the pattern's. */
#include "core/report/events.h"
#include "core/report/loci.h"

/* Below this cost, a CIGAR takes less time than finding out that it is not needed. */
#define DEAR_ALIGNMENT 8

/* The end of a wide valley is not known here, so each of its starts is asked for its cost. */
static dulse_status choose_start(const task *t, event *m)
{
    needle n = needle_at(t->query->patterns, needle_of(m));
    const bool is_aligned_anyway = n.k < DEAR_ALIGNMENT && needs(t->query, NEEDS_ROWS);
    n.k = m->cost;
    m->length = (uint32_t)n.length;
    if (m->cost == 0 || (m->cigar == 1 && is_aligned_anyway)) return DULSE_OK;
    const size_t end = segment_at(t->chunk, m->segment)->end, first = position_of(m);
    const size_t known = min_size(m->cigar, NARROW_VALLEY);
    const size_t width = min_size(m->kind == EVENT_OPENS ? end + 1 - first : known, n.k + 1);
    for (size_t i = 0; i < width && (i == 0 || m->length != n.length); i++) {
        uint32_t length = 0;
        if (!dulse_optimal_length(t->aligner, n, t->chunk->letters + first + i, end - first - i,
                                  i < known, &length))
            return DULSE_ERROR_MEMORY;
        if (length == UINT32_MAX) break;
        if (i > 0 && distance_between(length, n.length) >= distance_between(m->length, n.length))
            continue;
        m->length = length;
        m->shift = i & 0x1FFFFFFF;
    }
    return m->cost >= DEAR_ALIGNMENT ? check_cancel(&t->query->cancel) : DULSE_OK;
}

static locus locus_of(const event *m)
{
    return (locus){start_of(m), m->length, .cost = m->cost};
}

static bool are_neighbours(const event *a, const event *b, size_t reach)
{
    return needle_of(a) == needle_of(b) && a->segment == b->segment &&
           distance_between(position_of(a), position_of(b)) <= reach;
}

/* A hit is sure to be kept if no better row is near it, and the task has all that could be. It then
 * displaces the hits near it, which are marked by an impossible length. */
static void displace_neighbours(const task *t, event *events, size_t count, size_t i)
{
    const event *const own = &events[i];
    const needle n = needle_at(t->query->patterns, needle_of(own));
    const size_t reach = 3 * (size_t)own->cost;
    const segment *const text = segment_at(t->chunk, own->segment);
    const bool has_left =
        position_of(own) >= t->from + reach || (text->begin >= t->from && text->offset == 0);
    if (n.k < DEAR_ALIGNMENT || own->kind != EVENT_HIT || own->length == UINT32_MAX || !has_left ||
        (position_of(own) + reach >= t->to && text->end >= t->to))
        return;
    size_t first = i, end = i + 1;
    while (first > 0 && are_neighbours(&events[first - 1], own, 3 * n.k))
        first--;
    while (end < count && are_neighbours(&events[end], own, 3 * n.k))
        end++;
    const locus best = locus_of(own);
    for (int pass = 0; pass < 2; pass++) {
        for (event *m = events + first; m < events + end; m++) {
            const locus other = locus_of(m);
            if (m == own || !is_row(m) || m->length == UINT32_MAX || !are_near(&other, &best))
                continue;
            if (is_better(&other, &best, n.length)) return;
            if (pass == 1 && m->kind == EVENT_HIT) m->length = UINT32_MAX;
        }
    }
}

dulse_status dulse_choose_starts(const task *t)
{
    event *const events = t->out->events.data;
    const size_t count = COUNT_OF(t->out->events, event);
    bool is_dear = false;
    for (size_t i = 0; i < count; i++) {
        const dulse_status status = is_row(&events[i]) ? choose_start(t, &events[i]) : DULSE_OK;
        if (status != DULSE_OK) return status;
        is_dear |= events[i].cost >= DEAR_ALIGNMENT;
    }
    if (!is_dear || !needs(t->query, NEEDS_ROWS)) return DULSE_OK;
    size_t kept = 0;
    for (size_t i = 0; i < count; i++)
        displace_neighbours(t, events, count, i);
    for (size_t i = 0; i < count; i++)
        if (events[i].length != UINT32_MAX) events[kept++] = events[i];
    t->out->events.size = kept * sizeof *events;
    return DULSE_OK;
}
