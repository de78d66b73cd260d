/* The valley rule, for every search that has one. With k = 3, and - for a cost above k:
 *
 *     cost  - 3 2 2 3 3 1 0 0 1 - 2 -
 *     hits      ^         ^ ^     ^
 *
 * A plateau is a maximal run of consecutive starts of one cost. It is a valley if both neighbours
 * cost more, and then its first start is a hit; at cost 0 all are. A plateau too wide for the
 * margins of a chunk gives an event at either end, and `is_wide_valley` pairs those later. */
#ifndef DULSE_CORE_REPORT_VALLEYS_H
#define DULSE_CORE_REPORT_VALLEYS_H

#include "core/input/query.h"

typedef enum event_kind {
    EVENT_HIT,
    EVENT_RUN,   /* `length` consecutive starts */
    EVENT_CYCLE, /* runs that recur for `length` starts; kept with the CIGARs, see dulse_cycle_of */
    EVENT_COUNT, /* `length` hits; under NEEDS_BEST, all of this cost */
    /* Of a wide plateau: */
    EVENT_OPENS,  /* its first start, after a higher cost; aligned as a hit */
    EVENT_CLOSES, /* its last start, before a higher cost */
    EVENT_SINKS   /* its last start, before a lower cost */
} event_kind;

/* The starts first..end - 1. A zeroed plateau is empty. */
typedef struct plateau {
    int64_t first, end;
    uint32_t cost;
    bool falls_in, climbs_out; /* the second holds until a neighbour comes */
} plateau;

/* Takes the next `count` starts within k, which are consecutive and of one cost. Returns the
 * plateau that this completes, if any; after the last start, *open is complete. Starts of cost 0
 * need no neighbours, and so are not joined. */
static inline plateau extend_plateau(plateau *open, int64_t first, int64_t count, uint32_t cost)
{
    const bool touches = open->first < open->end && open->end == first;
    if (touches && cost == open->cost && cost > 0) {
        open->end += count;
        return (plateau){0};
    }
    plateau complete = *open;
    complete.climbs_out = !touches || cost > open->cost;
    *open = (plateau){first, first + count, cost, !touches || cost < open->cost, true};
    return complete;
}

/* At so many consecutive starts. */
typedef struct plateau_event {
    event_kind kind;
    int64_t position, count;
} plateau_event;

/* Returns how many events a complete plateau gives. */
static inline size_t events_of_plateau(plateau p, plateau_event events[2])
{
    const int64_t width = p.end - p.first;
    events[0] = (plateau_event){EVENT_HIT, p.first, p.cost == 0 ? width : 1};
    if (p.cost == 0) return width > 0;
    if (width <= (int64_t)NARROW_VALLEY) return p.falls_in && p.climbs_out;
    events[0].kind = EVENT_OPENS;
    events[p.falls_in] = (plateau_event){p.climbs_out ? EVENT_CLOSES : EVENT_SINKS, p.end - 1, 1};
    return 1 + (size_t)p.falls_in;
}

/* For two successive events of one needle's wide plateaus. Under NEEDS_BEST either end of a plateau
 * may be missing, but only if its cost is already beaten. */
static inline bool is_wide_valley(event_kind first, uint32_t first_cost, event_kind next,
                                  uint32_t next_cost)
{
    return first == EVENT_OPENS && next == EVENT_CLOSES && first_cost == next_cost;
}

#endif
