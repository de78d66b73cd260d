#include "base/parallel.h"
#include "core/compressed/stages.h"
#include "core/compressed/window_report.h"
#include "core/engines/pillar/matcher.h"

/* A step of the loop is one needle in one window. */
typedef struct matching {
    const query *query;
    cover *cover;
    const common_grammar *grammar;
    const uint32_t *needles;
    dulse_stats *stats;
} matching;

typedef struct matching_thread {
    matcher matcher;
    window_events found;
    size_t prepared; /* 1 + the needle that the matcher has studied */
} matching_thread;

static dulse_status match_window(void *context, void *local, size_t step, size_t end)
{
    (void)end;
    const matching *const all = context;
    const query *const q = all->query;
    matching_thread *const own = local;
    matcher *const m = &own->matcher;
    if (!m->strings.parsed) {
        dulse_matcher_equip(m, q->isa, q->tuning, q->cancel);
        m->strings.parsed = dulse_parsed_new();
        if (!m->strings.parsed) return DULSE_ERROR_MEMORY;
    }
    const size_t windows = COUNT_OF(all->cover->windows, window);
    const uint32_t id = all->needles[step / windows];
    const window *const w = window_at(all->cover, step % windows);
    const node *const pattern = all->grammar->needles[id];
    const int64_t length = length_of_node(pattern), behind = all->cover->behind;
    const size_t k = needle_at(q->patterns, id).k;
    dulse_status status = check_cancel(&q->cancel);
    if (status != DULSE_OK || count_starts((size_t)length, k, (size_t)(w->to - w->from)) == 0)
        return status;

    dulse_parsed_open(m->strings.parsed, pattern, w->node);
    if (own->prepared != (size_t)id + 1)
        status = dulse_matcher_prepare(m, dulse_engine_on_pillar(q)->id, (fragment){-length, 0},
                                       (int64_t)k);
    own->prepared = (size_t)id + 1;
    window_report r = report_for(q, all->cover, (uint32_t)(step % windows), id, &own->found);
    if (status == DULSE_OK)
        status = dulse_match(m, (fragment){w->from, w->to}, r.owned.begin - behind,
                             r.owned.end + behind, (start_sink){dulse_report_block, &r});
    return status == DULSE_OK ? dulse_report_finish(&r) : status;
}

static bool merge(window_events *to, const window_events *from)
{
    window_event *const events = from->events.data;
    for (size_t i = 0; i < COUNT_OF(from->events, window_event); i++)
        events[i].extra += COUNT_OF(to->runs, start_run);
    return buffer_append(&to->events, events, from->events.size) &&
           buffer_append(&to->runs, from->runs.data, from->runs.size);
}

static dulse_status finish_thread(void *context, void *local)
{
    const matching *const all = context;
    matching_thread *const own = local;
    const bool merged = merge(&all->cover->found, &own->found);
    dulse_matcher_finish(&own->matcher, all->stats);
    window_events_free(&own->found);
    free(own->matcher.strings.parsed);
    return merged ? DULSE_OK : DULSE_ERROR_MEMORY;
}

dulse_status dulse_match_windows(query *q, cover *d, const common_grammar *l,
                                 const uint32_t *needles, size_t count, dulse_stats *stats)
{
    const size_t windows = COUNT_OF(d->windows, window);
    const parallel_loop loop = {count * windows,
                                1,
                                sizeof(matching_thread),
                                &(matching){q, d, l, needles, stats},
                                match_window,
                                finish_thread};
    dulse_explain(q, "strings: %zu needles in %zu distinct windows go to %s, on the grammar", count,
                  windows, dulse_engine_on_pillar(q)->info.name);
    q->threads = dulse_threads_for(q, costs.grammar_task * (double)loop.count);
    const dulse_status status = dulse_parallel_for(&loop, &q->threads);
    if (status != DULSE_OK) return status;
    if (d->found.events.size > 0)
        qsort(d->found.events.data, COUNT_OF(d->found.events, window_event), sizeof(window_event),
              dulse_compare_events);
    dulse_cover_index(d);
    return DULSE_OK;
}
