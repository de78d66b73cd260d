#include "core/run/worker.h"

#define SHORT_MARGIN ((size_t)12)

typedef struct engine_workspace {
    const engine *engine;
    void *memory;
} engine_workspace;

/* NULL if memory runs out. */
static void *workspace_of(worker *w, const engine *e)
{
    const engine_workspace *const all = w->workspaces.data;
    for (size_t i = 0; i < COUNT_OF(w->workspaces, engine_workspace); i++)
        if (all[i].engine == e) return all[i].memory;
    if (!buffer_room(&w->workspaces, sizeof *all)) return NULL;
    const engine_workspace added = {e, calloc(1, max_size(e->workspace_size, 1))};
    if (added.memory) buffer_append(&w->workspaces, &added, sizeof added);
    return added.memory;
}

/* The group's own engine goes first, and each next one gets what is left. */
static dulse_status run_engines(worker *w, const task *t, size_t group_number)
{
    const plan *const p = w->plan;
    group *const g = group_at(p->grouping, group_number);
    assignment a = {g->engine,
                    t,
                    g,
                    g->needles,
                    g->count,
                    p->grouping->model,
                    p->grouping->probes,
                    .verifier = &w->verifier};
    for (size_t step = 0;; step++) {
        void *const workspace = workspace_of(w, a.engine);
        if (!workspace) return DULSE_ERROR_MEMORY;
        a.declined = &w->declined[step % 2];
        a.declined->size = 0;
        const uint64_t began = p->usage ? nanoseconds_now() : 0;
        const dulse_status status = a.engine->search(workspace, &a);
        if (p->usage) {
            p->usage[group_number][step].nanoseconds += nanoseconds_now() - began;
            p->usage[group_number][step].needles += a.count;
        }
        if (status != DULSE_OK || a.declined->size == 0) return status;
        a.engine = dulse_engine_after(a.engine);
        a.needles = a.declined->data;
        a.count = COUNT_OF(*a.declined, uint32_t);
    }
}

static dulse_status find_events(worker *w, task t, size_t group_number, size_t margin)
{
    const chunk *const c = t.chunk;
    const size_t starts = segment_at(c, COUNT_OF(c->segments, segment) - 1)->end + (size_t)1;
    t.look_from = floor_sub(t.from, margin);
    t.look_to = min_size(t.to + margin, starts);
    t.has_short_margins = margin < w->plan->shape.behind;
    events_clear(t.out);
    if (c->segments.size == sizeof(segment) && is_settled(t.query, segment_at(c, 0)->text))
        return DULSE_OK;
    return run_engines(w, &t, group_number);
}

/* Dense hits of many patterns make slices so small that full margins would be most of the work. */
dulse_status dulse_worker_search(worker *w, task t, size_t group_number)
{
    const size_t margin = w->plan->shape.behind;
    t.out = &w->found;
    t.aligner = &w->aligner;
    dulse_status status = check_cancel(&t.query->cancel);
    if (status == DULSE_OK)
        status = find_events(w, t, group_number, t.to - t.from < margin ? SHORT_MARGIN : margin);
    if (status == MARGINS_TOO_SHORT) status = find_events(w, t, group_number, margin);
    return status == DULSE_OK ? dulse_align_events(&t) : status;
}

void dulse_worker_finish(worker *w, dulse_stats *stats)
{
    const engine_workspace *const all = w->workspaces.data;
    for (size_t i = 0; i < COUNT_OF(w->workspaces, engine_workspace); i++) {
        if (all[i].engine->finish) all[i].engine->finish(all[i].memory, stats);
        free(all[i].memory);
    }
    stats->lcp_calls += w->aligner.lcp_calls;
    stats->candidates += w->verifier.candidates;
    buffer_free(&w->workspaces);
    dulse_verifier_free(&w->verifier);
    dulse_aligner_free(&w->aligner);
    events_free(&w->found);
    buffer_free(&w->declined[0]);
    buffer_free(&w->declined[1]);
    buffer_free(&w->sorting);
}
