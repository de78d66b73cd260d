#include "core/compressed/window_report.h"

/* After two turns of a cycle, each gives the events of the one before. */
#define TYPICAL_TURN 2

static size_t found_count(const window_report *r)
{
    return COUNT_OF(r->out->events, window_event);
}

static void add(window_report *r, window_event f)
{
    f.window = r->window;
    f.needle = r->needle;
    r->out_of_memory |= !buffer_append(&r->out->events, &f, sizeof f);
}

static void add_at(window_report *r, event_kind kind, costed_start s, int64_t period, int64_t count)
{
    add(r, (window_event){s.position, UNALIGNED, period, count, .cost = (uint32_t)s.cost,
                          .kind = kind});
}

static void add_ranges(window_report *r, const start_block *b)
{
    window_event cycle = {b->starts->position,
                          b->end - b->starts->position,
                          b->period,
                          0,
                          COUNT_OF(r->out->runs, start_run),
                          .kind = EVENT_CYCLE};
    for (size_t first = 0, end = 0; first < b->count; first = end) {
        while (end < b->count &&
               b->starts[end].position - b->starts[first].position == (int64_t)(end - first))
            end++;
        const start_run run = {(uint64_t)(b->starts[first].position - r->owned.begin), end - first};
        if (b->period)
            r->out_of_memory |= !buffer_append(&r->out->runs, &run, sizeof run);
        else
            add(r, (window_event){b->starts[first].position, (int64_t)run.length, .count = 1,
                                  .kind = EVENT_RUN});
        cycle.count++;
    }
    if (b->period) add(r, cycle);
}

static void add_plateau(window_report *r, plateau p)
{
    plateau_event events[2];
    for (size_t i = 0, count = events_of_plateau(p, events); i < count; i++)
        add_at(r, events[i].kind, (costed_start){events[i].position, p.cost}, p.cost == 0,
               events[i].count);
}

/* So many starts of one cost. */
static void feed(window_report *r, costed_start s, int64_t count)
{
    add_plateau(r, extend_plateau(&r->open, s.position, count, (uint32_t)s.cost));
}

static bool is_flat(const start_block *b)
{
    for (size_t i = 0; i < b->count; i++)
        if (b->starts[i].cost != b->starts->cost) return false;
    return (int64_t)b->count == b->period;
}

static void add_valleys(window_report *r, const start_block *b)
{
    if (is_flat(b)) {
        feed(r, *b->starts, b->end - b->starts->position);
        return;
    }
    const int64_t whole_turns = recurrences(b, b->count - 1);
    for (int64_t turn = 0; turn < recurrences(b, 0); turn++) {
        const size_t before = found_count(r);
        for (size_t i = 0; i < b->count && turn < recurrences(b, i); i++)
            feed(r, (costed_start){b->starts[i].position + turn * b->period, b->starts[i].cost}, 1);
        if (turn != TYPICAL_TURN || whole_turns <= turn) continue;
        const int64_t skipped = whole_turns - 1 - turn;
        for (window_event *f = (window_event *)r->out->events.data + before,
                          *end = f + (found_count(r) - before);
             f < end; f++) {
            f->period = b->period;
            f->count += skipped;
        }
        r->open.first += skipped * b->period;
        r->open.end += skipped * b->period;
        turn += skipped;
    }
}

dulse_status dulse_report_block(void *context, const start_block *b)
{
    window_report *const r = context;
    const query *const q = r->query;
    for (size_t i = 0; i < b->count && q->lowest_costs; i++)
        lower_cost(q, r->needle / 2, (uint32_t)b->starts[i].cost);
    if (needs(q, NEEDS_COSTS)) return DULSE_OK;
    if (needs(q, NEEDS_RANGES)) add_ranges(r, b);
    if (needs(q, NEEDS_VALLEYS)) add_valleys(r, b);
    for (size_t i = 0; i < b->count && !needs(q, NEEDS_RANGES | NEEDS_VALLEYS); i++)
        add_at(r, EVENT_HIT, b->starts[i], b->period, recurrences(b, i));
    return r->out_of_memory ? DULSE_ERROR_MEMORY : DULSE_OK;
}

/* Leaves an event the occurrences that are owned. Ranges have no others. */
static bool clip(window_event *f, fragment owned)
{
    if (f->kind != EVENT_CYCLE) {
        const int64_t period = max64(f->period, 1);
        const int64_t early = max64(floor_div(owned.begin - f->position - 1, period) + 1, 0);
        f->count = min64(f->count, floor_div(owned.end - f->position - 1, period) + 1) - early;
        f->position += early * period;
    }
    f->position -= owned.begin;
    return f->count > 0;
}

dulse_status dulse_report_finish(window_report *r)
{
    add_plateau(r, r->open);
    window_event *const events = r->out->events.data;
    size_t kept = r->first_event;
    for (size_t i = kept; i < found_count(r); i++)
        if (clip(&events[i], r->owned)) events[kept++] = events[i];
    r->out->events.size = kept * sizeof *events;
    return r->out_of_memory ? DULSE_ERROR_MEMORY : DULSE_OK;
}
