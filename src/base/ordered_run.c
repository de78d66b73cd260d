/* A thread that finds nothing to do goes back to its team, where searches can borrow it, and is
 * offered work again when there is some. Only the thread that is next to claim an item stays.
 *
 * Why waiting for a turn cannot block the run: the first item in hand never waits, and the thread
 * that makes an item the first takes it next, unless another has it. */
#include "base/ordered_run.h"

#include <stdlib.h>

#include "base/monitor.h"
#include "base/numbers.h"

typedef struct slot {
    ordered_item item;
    size_t stage; /* the next */
    bool is_held;
    struct slot *next;
} slot;

typedef struct run_state {
    ordered_run *run;
    size_t stage_count;
    monitor monitor;
    slot *in_hand, *spare;               /* in order; and the latest first, for the cache */
    _Atomic uint64_t turns[MOST_STAGES]; /* the item that each serial stage takes next */
    uint64_t begun;
    _Atomic uint64_t last;
    size_t workers, most_workers; /* at work, or offered it */
    team_offer offer;
    bool has_next_claimer;
} run_state;

static uint64_t first_in_hand(const run_state *s)
{
    return s->turns[s->stage_count - 1];
}

static size_t window_of(const ordered_run *run)
{
    const size_t window = run->window;
    return window ? min_size(window, run->item_count) : run->item_count;
}

static bool has_room(const run_state *s)
{
    return s->begun <= s->last && s->begun - first_in_hand(s) < window_of(s->run);
}

static bool can_begin(const run_state *s)
{
    return has_room(s) && s->turns[0] == s->begun;
}

static bool is_ready(const run_state *s, const slot *x)
{
    return !x->is_held && x->item.number <= s->last &&
           (!s->run->stages[x->stage].is_serial || s->turns[x->stage] == x->item.number);
}

static slot *first_ready(const run_state *s)
{
    slot *x = s->in_hand;
    while (x && !is_ready(s, x))
        x = x->next;
    return x;
}

static slot *begin_item(run_state *s)
{
    slot *const x = s->spare, **end = &s->in_hand;
    s->spare = x->next;
    *x = (slot){.item = {x->item.data, s->begun++, s}};
    while (*end)
        end = &(*end)->next;
    return *end = x;
}

/* Returns the slot if its next stage can follow at once. */
static slot *run_stage(run_state *s, slot *x)
{
    const ordered_stage stage = s->run->stages[x->stage];
    x->is_held = true;
    const bool offers =
        !s->has_next_claimer && s->workers < s->most_workers && (can_begin(s) || first_ready(s));
    s->workers += offers;
    dulse_monitor_leave_to_all(&s->monitor);
    if (offers) dulse_offer_work(&s->offer, 1);
    const bool goes_on = stage.run(s->run->context, &x->item);
    monitor_enter(&s->monitor);
    x->is_held = false;
    if (!goes_on && x->item.number < s->last) s->last = x->item.number;
    if (stage.is_serial) s->turns[x->stage]++;
    if (++x->stage < s->stage_count) return is_ready(s, x) ? x : NULL;
    s->in_hand = x->next;
    x->next = s->spare;
    s->spare = x;
    return NULL;
}

static void work(void *context)
{
    run_state *const s = context;
    monitor_enter(&s->monitor);
    for (slot *x = NULL;;) {
        if (!x) x = first_ready(s);
        if (!x && can_begin(s)) x = begin_item(s);
        if (x) {
            x = run_stage(s, x);
            continue;
        }
        if (!has_room(s) || s->has_next_claimer) break;
        s->has_next_claimer = true;
        dulse_monitor_wake_all(&s->monitor); /* the last stage may have ended a wait for a turn */
        dulse_monitor_wait(&s->monitor, true);
        s->has_next_claimer = false;
    }
    s->workers--;
    dulse_monitor_leave_to_all(&s->monitor);
}

/* One thread starts, and the others wait to be offered work. */
static void start(void *context)
{
    run_state *const s = context;
    monitor_enter(&s->monitor);
    const bool is_first = s->most_workers == 0;
    if (is_first) s->most_workers = min_size(s->run->threads, dulse_team_size());
    s->workers += is_first;
    dulse_monitor_leave_to_all(&s->monitor);
    if (is_first) work(s);
}

size_t dulse_run_ordered(ordered_run *run)
{
    slot *const slots = calloc(run->item_count, sizeof *slots);
    if (!slots) return 0;
    run_state s = {run, .monitor = MONITOR_INIT, .last = UINT64_MAX,
                   .offer = {work, .context = &s}};
    while (s.stage_count < MOST_STAGES && run->stages[s.stage_count].run)
        s.stage_count++;
    for (size_t i = run->item_count; i-- > 0; s.spare = &slots[i])
        slots[i] = (slot){.item.data = (char *)run->items + i * run->item_size, .next = s.spare};
    const size_t threads = dulse_run_lending_team(run->threads, start, &s);
    dulse_await_offer(&s.offer);
    dulse_monitor_destroy(&s.monitor);
    free(slots);
    return min_size(min_size(threads, run->item_count), (size_t)s.begun);
}

bool dulse_is_dropped(const ordered_item *item)
{
    return item->number > item->state->last;
}

/* In this order: the last item is known before it leaves. */
bool dulse_is_first_item(const ordered_item *item)
{
    return first_in_hand(item->state) == item->number && !dulse_is_dropped(item);
}

bool dulse_await_turn(const ordered_item *item)
{
    run_state *const s = item->state;
    monitor_enter(&s->monitor);
    while (!dulse_is_first_item(item) && !dulse_is_dropped(item))
        dulse_monitor_wait(&s->monitor, first_in_hand(s) + 1 == item->number);
    dulse_monitor_leave_to_all(&s->monitor);
    return !dulse_is_dropped(item);
}

size_t dulse_threads_for_item(const ordered_item *item)
{
    const ordered_run *const run = item->state->run;
    return item->number == item->state->last ? run->threads
                                             : ceil_div(run->threads, window_of(run));
}
