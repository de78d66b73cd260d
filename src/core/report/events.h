/* From an engine's starts to events. An event is a row that is not yet in its place: the hit
 * 7130..7155 of cost 2 is first an EVENT_HIT at a position in a chunk. Events do not depend on
 * where the chunks were cut. They are sorted, and delivery turns them into rows. */
#ifndef DULSE_CORE_REPORT_EVENTS_H
#define DULSE_CORE_REPORT_EVENTS_H

#include "core/align/align.h"
#include "core/report/folding.h"
#include "core/report/valleys.h"

typedef struct event {
    uint64_t key; /* position << 32 | needle: the order of the rows */
    size_t cigar; /* where it is in event_list.cigars; until then, the width of a narrow valley */
    uint32_t segment, cost, length;
    event_kind kind : 3;
    unsigned shift : 29; /* under NEEDS_LOCI, its row starts so far into the valley */
} event;

static inline size_t position_of(const event *m)
{
    return (size_t)(m->key >> 32);
}

static inline size_t start_of(const event *m)
{
    return position_of(m) + m->shift;
}

/* Or one that may become so. */
static inline bool is_row(const event *m)
{
    return m->kind == EVENT_HIT || m->kind == EVENT_OPENS;
}

static inline size_t needle_of(const event *m)
{
    return (uint32_t)m->key;
}

typedef struct event_list {
    buffer events, cigars;
} event_list;

/* The most starts that an engine may hold for one needle before it returns SLICE_TOO_DENSE. It
 * exceeds both margins, so that splitting a slice always helps. */
#define MAX_STARTS ((size_t)1 << 19)

/* One group of needles against a slice: the starts from..to - 1 of a chunk. */
typedef struct task {
    const query *query;
    const chunk *chunk;
    size_t from, to;
    size_t look_from, look_to; /* the starts whose costs are needed: these and their margins */
    bool has_short_margins;    /* a plateau that they cut gives MARGINS_TOO_SHORT */
    size_t first_segment;      /* no start lies in an earlier one */
    _Atomic size_t *bytes;     /* of the slice's events, from the tasks of all groups */
    size_t most_bytes;
    aligner *aligner;
    event_list *out;
} task;

/* Engines call this at most once a needle, with all its starts from look_from to look_to - 1 that
 * are within its k, in ascending order. Without valleys they may come a few at a time. The array
 * is overwritten. */
dulse_status dulse_report_starts(const task *t, size_t needle_id, start *starts, size_t count);

/* The same for starts that already obey the constraints. */
dulse_status dulse_report_hits(const task *t, size_t needle_id, const start *starts, size_t count);

/* Keeps the starts that the constraints allow, at their costs under those. */
dulse_status dulse_apply_constraints(const task *t, size_t needle_id, start *starts, size_t *count);

/* For ranges, and for counts of all starts, without constraints: starts that all belong to
 * the task and to one segment. */
dulse_status dulse_report_cycle(const task *t, size_t needle_id, size_t segment_index,
                                run_cycle cycle);

/* The cycle of an event, in positions of its text. The runs are copied to `runs`, and are NULL if
 * memory runs out. */
run_cycle dulse_cycle_of(const event *m, const event_list *list, const segment *s, buffer *runs);

/* A hit has no length until it is aligned. One that covers no letters is merely aligned again. */
static inline bool needs_alignment(const query *q, const event *m)
{
    return needs(q, NEEDS_ROWS | NEEDS_LOCI) && is_row(m) && m->length == 0;
}

/* Whether hits are counted where they are found, without an event for each. */
static inline bool counts_at_once(const query *q)
{
    return needs(q, NEEDS_COUNTS) && !needs(q, NEEDS_BEST_PER_TEXT | NEEDS_LOCI);
}

/* Under NEEDS_LOCI, before that: moves each hit to the start that stands for its valley, and drops
 * some that a better one is sure to displace. It sets the lengths that no CIGAR will give. */
dulse_status dulse_choose_starts(const task *t);

/* Gives the task's hits their ends and CIGARs. */
dulse_status dulse_align_events(const task *t);

/* Moves the events of `from` to the end of `to`. */
bool dulse_events_move(event_list *to, event_list *from);

static inline void events_clear(event_list *list)
{
    list->events.size = list->cigars.size = 0;
}

static inline void events_free(event_list *list)
{
    buffer_free(&list->events);
    buffer_free(&list->cigars);
}

#endif
