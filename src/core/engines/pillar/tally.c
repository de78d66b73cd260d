#include "core/engines/pillar/tally.h"

#include "base/sort.h"

typedef struct event {
    uint64_t key; /* the distance from the tally's first start */
    weights change;
} event;

void dulse_tally_begin(tally *t, int64_t from, int64_t to)
{
    *t = (tally){from, to, t->events, t->spare, .level = {from, from, {0, 0}}};
    t->events.size = 0;
}

static void add_event(tally *t, int64_t position, weights change)
{
    const event e = {(uint64_t)(position - t->from), change};
    if (!buffer_append(&t->events, &e, sizeof e)) t->out_of_memory = true;
}

void dulse_tally_add(tally *t, int64_t from, int64_t to, weights w)
{
    if (max64(from, t->from) >= min64(to, t->to)) return;
    if (from > t->from) {
        add_event(t, from, w);
    } else {
        t->level.sum.votes += w.votes;
        t->level.sum.bound += w.bound;
    }
    if (to < t->to) add_event(t, to, (weights){-w.votes, -w.bound});
}

void dulse_tally_close_ballot(tally *t)
{
    dulse_tally_add(t, t->ballot.from, t->ballot.to, t->ballot.sum);
    t->ballot = (level){0};
}

void dulse_tally_vote(tally *t, progression starts, int64_t slack, int64_t votes)
{
    const bool solid = starts.step <= 2 * slack + 1;
    for (int64_t i = 0; i < starts.count && !t->out_of_memory; i++) {
        const int64_t from = starts.first + i * starts.step - slack;
        if (t->ballot.sum.votes == 0 || from > t->ballot.to) {
            dulse_tally_close_ballot(t);
            t->ballot = (level){from, from, {votes, 0}};
        }
        if (solid) i = starts.count - 1;
        t->ballot.to = max64(t->ballot.to, starts.first + i * starts.step + slack + 1);
    }
}

bool dulse_tally_sort(tally *t)
{
    return !t->out_of_memory && sort_by_key(&t->events, &t->spare, sizeof(event));
}

bool dulse_tally_next(tally *t)
{
    const event *const events = t->events.data;
    const size_t count = COUNT_OF(t->events, event);
    level *const l = &t->level;
    l->from = l->to;
    for (; t->swept < count && t->from + (int64_t)events[t->swept].key == l->from; t->swept++) {
        l->sum.votes += events[t->swept].change.votes;
        l->sum.bound += events[t->swept].change.bound;
    }
    l->to = t->swept < count ? t->from + (int64_t)events[t->swept].key : t->to;
    return l->from < t->to;
}

void dulse_tally_free(tally *t)
{
    buffer_free(&t->events);
    buffer_free(&t->spare);
}
