#include "core/compressed/stages.h"

#include "core/compressed/walker.h"

/* Fewer turns are as quickly listed; and so many runs in one turn are not gathered. */
#define FEWEST_TURNS 8
#define MOST_RUNS_IN_A_TURN ((size_t)1 << 18)

/* Longer spans are gathered even if they do not repeat, since their runs may merge into a few. */
#define LONG_SPAN ((int64_t)1 << 20)

void dulse_keep_best(cover *d, const query *q)
{
    size_t kept = 0;
    for (size_t i = 0; i < COUNT_OF(d->found.events, window_event); i++)
        if (event_at(d, i)->cost <= highest_useful_cost(q, event_at(d, i)->needle / 2))
            *event_at(d, kept++) = *event_at(d, i);
    d->found.events.size = kept * sizeof(window_event);
    dulse_cover_index(d);
}

static run_cycle cycle_in(const cover *d, const window_event *f)
{
    return (run_cycle){(const start_run *)d->found.runs.data + f->extra, (size_t)f->count,
                       (uint64_t)f->period, (uint64_t)(f->position + f->length)};
}

uint32_t dulse_lowest_in_text(const cover *covers, size_t count, size_t text)
{
    uint32_t lowest = NOTHING - 1;
    for (const cover *d = covers; d < covers + count; d++)
        lowest = (uint32_t)min_size(lowest, span_at(d, span_number_of_text(d, text))->lowest);
    return lowest;
}

/* Parents come after their children, so one sweep backwards hands the uses down. With `lowest`,
 * only those uses count in which a span has the lowest cost of its text. */
static void count_uses(const cover *d, const uint32_t *lowest, wide_int *of_spans,
                       wide_int *of_events)
{
    for (size_t i = 0; i < COUNT_OF(d->texts, uint32_t); i++) {
        const uint32_t top = span_number_of_text(d, i);
        of_spans[top] += !lowest || span_at(d, top)->lowest == lowest[i];
    }
    for (size_t i = COUNT_OF(d->spans, span); i-- > 1;) {
        const span *const s = span_at(d, i);
        if (s->lowest == NOTHING) continue;
        const window w = s->window == NOTHING ? (window){0} : *window_at(d, s->window);
        for (size_t j = w.first_event; j < w.first_event + w.event_count; j++)
            if (!lowest || event_at(d, j)->cost == s->lowest) of_events[j] = of_spans[i];
        for (size_t j = 0; j < 3; j++)
            if (s->children[j] && (!lowest || span_at(d, s->children[j])->lowest == s->lowest))
                of_spans[s->children[j]] += of_spans[i] * s->times;
    }
}

static dulse_status add_count(delivery *out, uint32_t needle_id, uint32_t cost, wide_int hits)
{
    if (hits > UINT64_MAX)
        return fail_for_pattern(out->query, DULSE_ERROR_LIMIT, DULSE_CAUSE_COUNT, needle_id / 2);
    return dulse_deliver_count(out, needle_id / 2, cost, (uint64_t)hits);
}

/* One needle's events of wide valleys among some starts. */
typedef struct valley_summary {
    const window_event *first, *last; /* NULL if there are none */
    int64_t valleys;                  /* that open and close within it */
} valley_summary;

static bool is_valley(const window_event *first, const window_event *next)
{
    return first && next && is_wide_valley(first->kind, first->cost, next->kind, next->cost);
}

static valley_summary followed_by(valley_summary a, valley_summary b)
{
    return (valley_summary){a.first ? a.first : b.first, b.last ? b.last : a.last,
                            a.valleys + b.valleys + is_valley(a.last, b.first)};
}

static dulse_status count_valleys(const cover *d, uint32_t needle_id, delivery *out)
{
    valley_summary *const of_spans = calloc(COUNT_OF(d->spans, span), sizeof *of_spans);
    if (!of_spans) return DULSE_ERROR_MEMORY;
    for (size_t i = 1; i < COUNT_OF(d->spans, span); i++) {
        const span *const s = span_at(d, i);
        const window w = s->window == NOTHING ? (window){0} : *window_at(d, s->window);
        valley_summary all = {0};
        for (size_t j = w.first_event; j < w.first_event + w.event_count; j++) {
            const window_event *const f = event_at(d, j);
            if (f->needle == needle_id && f->kind != EVENT_HIT)
                all = followed_by(all, (valley_summary){f, f, 0});
        }
        for (size_t j = 0; j < 3; j++)
            all = followed_by(all, of_spans[s->children[j]]);
        all.valleys = all.valleys * s->times + is_valley(all.last, all.first) * (s->times - 1);
        of_spans[i] = all;
    }
    wide_int hits = 0;
    for (size_t i = 0; i < COUNT_OF(d->texts, uint32_t); i++)
        hits += of_spans[span_number_of_text(d, i)].valleys;
    free(of_spans);
    return add_count(out, needle_id, 0, hits);
}

/* Of one needle's events of wide valleys. */
typedef struct valley_uses {
    wide_int uses;
    bool recurs; /* one does so within its window, and they must be listed to be in order */
    bool counted;
} valley_uses;

/* Wide valleys count only in pairs of events. A sweep for one needle pays if it has many. */
static dulse_status count_frequent_valleys(cover *d, const wide_int *uses, delivery *out)
{
    const size_t needles = 2 * pattern_count(out->query->patterns);
    const size_t listed = out->query->tuning->always_covers ? 0 : COUNT_OF(d->spans, span);
    valley_uses *const of_needles = calloc(needles, sizeof *of_needles);
    if (!of_needles) return DULSE_ERROR_MEMORY;
    for (size_t i = 0; i < COUNT_OF(d->found.events, window_event); i++) {
        const window_event *const f = event_at(d, i);
        if (f->kind == EVENT_HIT) continue;
        of_needles[f->needle].uses += uses[i];
        of_needles[f->needle].recurs |= f->count > 1;
    }
    dulse_status status = DULSE_OK;
    for (uint32_t id = 0; id < needles && status == DULSE_OK; id++) {
        of_needles[id].counted = of_needles[id].uses > (wide_int)listed && !of_needles[id].recurs;
        if (of_needles[id].counted) status = count_valleys(d, id, out);
    }
    size_t kept = 0;
    for (size_t i = 0; i < COUNT_OF(d->found.events, window_event); i++) {
        const window_event f = *event_at(d, i);
        if (f.kind != EVENT_HIT && !of_needles[f.needle].counted) *event_at(d, kept++) = f;
    }
    d->found.events.size = kept * sizeof(window_event);
    free(of_needles);
    return status;
}

/* At the lowest cost, whatever opens is a valley. */
static int64_t hits_in(const cover *d, const window_event *f, const query *q)
{
    switch (f->kind) {
    case EVENT_HIT: return f->count;
    case EVENT_RUN: return f->length;
    case EVENT_CYCLE: return (int64_t)dulse_cycle_starts(cycle_in(d, f));
    case EVENT_OPENS: return needs(q, NEEDS_BEST | NEEDS_BEST_PER_TEXT) ? f->count : 0;
    default: return 0;
    }
}

dulse_status dulse_count_events(cover *d, const uint32_t *lowest, delivery *out)
{
    const query *const q = out->query;
    const size_t count = COUNT_OF(d->found.events, window_event);
    wide_int *const uses = calloc(count + COUNT_OF(d->spans, span), sizeof *uses);
    if (!uses) return DULSE_ERROR_MEMORY;
    count_uses(d, needs(q, NEEDS_BEST_PER_TEXT) ? lowest : NULL, uses + count, uses);
    dulse_status status = DULSE_OK;
    for (size_t i = 0; i < count && status == DULSE_OK; i++) {
        const window_event *const f = event_at(d, i);
        status = add_count(out, f->needle, f->cost, hits_in(d, f, q) * uses[i]);
    }
    if (status == DULSE_OK && count > 0 && needs(q, NEEDS_VALLEYS) &&
        !needs(q, NEEDS_BEST | NEEDS_BEST_PER_TEXT))
        status = count_frequent_valleys(d, uses, out);
    else
        d->found.events.size = 0;
    free(uses);
    dulse_cover_index(d);
    return status;
}

/* ---- Cycles ---- */

typedef struct needle_run {
    uint64_t needle;
    start_run run;
} needle_run;

typedef struct turn {
    walker walker;
    buffer runs; /* of needle_run */
} turn;

static bool add_run(turn *t, uint64_t first, uint64_t length)
{
    const needle_run r = {t->walker.event->needle, {(uint64_t)t->walker.origin + first, length}};
    t->walker.out_of_memory |= !buffer_append(&t->runs, &r, sizeof r);
    return !t->walker.out_of_memory && COUNT_OF(t->runs, needle_run) <= MOST_RUNS_IN_A_TURN;
}

static bool add_cycle(turn *t, run_cycle c)
{
    if (c.runs->length == c.period) return add_run(t, c.runs->first, c.end - c.runs->first);
    for (uint64_t offset = 0; c.runs->first + offset < c.end; offset += c.period) {
        for (size_t i = 0; i < c.count && c.runs[i].first + offset < c.end; i++) {
            const uint64_t first = c.runs[i].first + offset;
            if (!add_run(t, first,
                         c.runs[i].length < c.end - first ? c.runs[i].length : c.end - first))
                return false;
        }
    }
    return true;
}

static int by_needle(const void *left, const void *right)
{
    const needle_run *const a = left, *const b = right;
    if (a->needle != b->needle) return a->needle < b->needle ? -1 : 1;
    return (a->run.first > b->run.first) - (a->run.first < b->run.first);
}

/* Lists the runs of one turn by needle, each whole. Returns false if a needle has too many to fold.
 */
static bool gather_turn(turn *t, const cover *d, span s, const dulse_patterns *patterns)
{
    s.times = 1;
    t->runs.size = 0;
    for (dulse_walker_start(&t->walker, d, s, NOTHING - 1); dulse_walker_next(&t->walker);) {
        const window_event *const f = t->walker.event;
        if (f->kind == EVENT_RUN ? !add_run(t, (uint64_t)f->position, (uint64_t)f->length)
                                 : !add_cycle(t, cycle_in(d, f)))
            return false;
    }
    if (t->walker.out_of_memory) return false;
    needle_run *const runs = t->runs.data;
    qsort(runs, COUNT_OF(t->runs, needle_run), sizeof *runs, by_needle);
    size_t last = 0;
    for (size_t i = 1, own = 1; i < COUNT_OF(t->runs, needle_run); i++) {
        const bool same = runs[i].needle == runs[last].needle;
        if (same && runs[i].run.first == runs[last].run.first + runs[last].run.length) {
            runs[last].run.length += runs[i].run.length;
            continue;
        }
        runs[++last] = runs[i];
        own = same ? own + 1 : 1;
        if (own > dulse_most_runs(patterns, (size_t)runs[i].needle)) return false;
    }
    t->runs.size = (last + 1) * sizeof *runs;
    return true;
}

/* The span becomes a window that has no letters, and one cycle for each needle. */
static bool replace_by_cycles(cover *d, span *s, const turn *t)
{
    const needle_run *const runs = t->runs.data;
    const int64_t starts = s->starts * s->times;
    window w = {.starts = starts, .first_event = COUNT_OF(d->found.events, window_event)};
    const uint32_t number = (uint32_t)COUNT_OF(d->windows, window);
    for (size_t i = 0; i < COUNT_OF(t->runs, needle_run); i++) {
        const int64_t first = (int64_t)runs[i].run.first;
        const window_event f = {first,
                                starts - first,
                                s->starts,
                                0,
                                COUNT_OF(d->found.runs, start_run),
                                number,
                                (uint32_t)runs[i].needle,
                                0,
                                EVENT_CYCLE};
        const bool is_new = i == 0 || runs[i].needle != runs[i - 1].needle;
        if (is_new && !buffer_append(&d->found.events, &f, sizeof f)) return false;
        if (!buffer_append(&d->found.runs, &runs[i].run, sizeof(start_run))) return false;
        w.event_count += is_new;
        event_at(d, w.first_event + w.event_count - 1)->count++;
    }
    qsort(event_at(d, w.first_event), w.event_count, sizeof(window_event), dulse_compare_events);
    *s = (span){starts, 1, .window = number, .lowest = 0};
    return buffer_append(&d->windows, &w, sizeof w);
}

static bool has_many_turns(const cover *d, const window *w)
{
    for (size_t i = w->first_event; i < w->first_event + w->event_count; i++) {
        const window_event *const f = event_at(d, i);
        if (f->kind == EVENT_CYCLE && f->length / f->period >= FEWEST_TURNS &&
            cycle_in(d, f).runs->length != (uint64_t)f->period)
            return true;
    }
    return false;
}

/* A long child that is not a window by now had too many runs. */
static bool may_merge(const cover *d, const span *s, int64_t long_span)
{
    for (size_t i = 0; i < 3; i++) {
        const span *const child = span_at(d, s->children[i]);
        if (child->lowest != NOTHING && child->starts * child->times >= long_span &&
            (child->window == NOTHING || has_many_turns(d, window_at(d, child->window))))
            return false;
    }
    return s->window == NOTHING && s->starts * s->times >= long_span;
}

dulse_status dulse_make_cycles(cover *d, const query *q)
{
    const int64_t long_span = q->tuning->always_covers ? 1000 : LONG_SPAN;
    turn t = {0};
    for (size_t i = 1; i < COUNT_OF(d->spans, span) && !t.walker.out_of_memory; i++) {
        span *const s = span_at(d, i);
        if (s->lowest != NOTHING && (s->times >= FEWEST_TURNS || may_merge(d, s, long_span)) &&
            gather_turn(&t, d, *s, q->patterns))
            t.walker.out_of_memory = !replace_by_cycles(d, s, &t);
    }
    buffer_free(&t.walker.stack);
    buffer_free(&t.runs);
    return t.walker.out_of_memory ? DULSE_ERROR_MEMORY : DULSE_OK;
}
