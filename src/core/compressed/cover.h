/* A window cover: the starts of some strings, divided among a few windows of their letters.
 *
 * With the rules X = AB and Y = XXX, a short pattern in Y needs four windows: A, B, and the letters
 * around the boundaries A|B and B|A. In general, what is to be said of a start depends only on the
 * letters close to it. Those lie within some lowest node: a short one, or across the boundary in a
 * long one. So one window for each distinct short node and boundary owns all starts, however often
 * it recurs. Spans record where each window recurs. */
#ifndef DULSE_CORE_COMPRESSED_COVER_H
#define DULSE_CORE_COMPRESSED_COVER_H

#include "core/grammar/node_map.h"
#include "core/report/events.h"

/* An event of a window, at 64 bits. */
typedef struct window_event {
    int64_t position; /* from the window's first start */
    int64_t length;   /* as in an event; UNALIGNED in a hit that is traced when it is sent */
    int64_t period;   /* of a cycle, or of any other event that recurs */
    int64_t count;    /* the runs of a cycle; else how often it occurs */
    size_t extra;     /* where its CIGAR or its runs are */
    uint32_t window, needle, cost;
    event_kind kind;
} window_event;

#define UNALIGNED (-1)

typedef struct window_events {
    buffer events, cigars, runs;
} window_events;

typedef struct window {
    const node *node;
    int64_t from, to;      /* its letters in the node */
    int64_t first, starts; /* those that it owns, likewise */
    size_t first_event, event_count;
} window;

#define NOTHING UINT32_MAX

/* Consecutive starts: a window's, or those of up to three earlier spans in a row, some times over.
 * With neither it has no occurrence. Span 0 is empty. */
typedef struct span {
    int64_t starts, times; /* the starts of one time */
    uint32_t children[3];
    uint32_t window; /* or NOTHING */
    uint32_t lowest; /* cost of an event, or NOTHING */
} span;

/* Made by blank_cover in search.c. */
typedef struct cover {
    int64_t behind,
        ahead; /* letters that matter on either side of a start; `ahead` is at least 1 */
    int64_t longest_whole;      /* a node up to this long is one window; at least behind + ahead */
    const struct cover *filter; /* optional: nodes in which it has found nothing are left out */
    node_map numbers;           /* of the spans of nodes and boundaries */

    buffer spans, windows;
    buffer texts;   /* of uint32_t: the span of each string */
    double letters; /* of the windows */
    window_events found;
    uint32_t (*ends)[2]; /* while an archive is swept: what end_node gives for each of its nodes */
    bool out_of_memory;
} cover;

/* A filter must be of the same roots, have no letters behind, and be ready. Whenever a start of
 * this cover is an occurrence, the letters ahead of it hold one of the filter's with all its
 * letters ahead. Returns false if memory runs out. */
bool dulse_cover_build(cover *d, const node *const *roots, size_t count);

/* Once the events are in order of window, position and needle, or have changed: makes it ready.
 */
void dulse_cover_index(cover *d);

void dulse_cover_free(cover *d);

static inline span *span_at(const cover *d, size_t i)
{
    return (span *)d->spans.data + i;
}

static inline uint32_t span_number_of_text(const cover *d, size_t text)
{
    return ((const uint32_t *)d->texts.data)[text];
}

static inline window *window_at(const cover *d, size_t i)
{
    return (window *)d->windows.data + i;
}

static inline window_event *event_at(const cover *d, size_t i)
{
    return (window_event *)d->found.events.data + i;
}

static inline void window_events_free(window_events *list)
{
    buffer_free(&list->events);
    buffer_free(&list->cigars);
    buffer_free(&list->runs);
}

/* The order of dulse_cover_index, for qsort. */
int dulse_compare_events(const void *left, const void *right);

#endif
