#include "core/run/worker.h"

#include "base/sort.h"
#include "core/plan/repeat_costs.h"

#define SHORT_MARGIN ((size_t)12)

void dulse_worker_start(worker *w, const plan *p)
{
    *w = (worker){
        .aligner = {.kernels = p->kernels, .rules = p->patterns->rules, .modes = p->modes}};
}

static dulse_status add_places(candidates *c, const task *t)
{
    const place_list all = places_of(&t->plan->lookups.places, t->plan->patterns->highest_k);
    const size_t origin = t->chunk->origin;
    dulse_status status = DULSE_OK;
    for (size_t i = first_place(all, origin + t->look_from);
         i < all.count && first_start_of(all, i) < origin + t->look_to && status == DULSE_OK; i++) {
        const int64_t diagonal = (int64_t)all.places[i].key - (int64_t)(PLACE_BIAS + origin);
        status = dulse_candidates_add(c, all.places[i].needle, diagonal, diagonal, 1);
    }
    return status;
}

static dulse_status scan(worker *w, const task *t, const uint32_t *needles, size_t count)
{
    return count ? dulse_scan(&w->scanner, &w->verifier, t, needles, count) : DULSE_OK;
}

/* Searches with the pillar engine: all the needles, or after a flood those that suit it. The scan
 * engine gets the rest, and those that meet wildcards in the text. */
static dulse_status search_bounded(worker *w, const task *t, const uint32_t *needles, size_t count)
{
    const plan *const p = t->plan;
    const size_t letters = t->look_to - t->look_from;
    dulse_pillar_begin(&w->pillar, t);
    w->to_scan.size = 0;
    for (size_t i = 0; i < count; i++) {
        bool served =
            t->group->method == METHOD_PILLAR ||
            dulse_pillar_beats_verifying(p->patterns, p->kernels, needles[i], letters, letters);
        dulse_status status = ask_lookout(&p->lookout);
        if (status == DULSE_OK && served)
            status =
                dulse_pillar_search(&w->pillar, pillar_engine_for(p->engine), needles[i], &served);
        if (status != DULSE_OK) return status;
        if (!served && !buffer_append(&w->to_scan, &needles[i], sizeof *needles))
            return DULSE_ERROR_MEMORY;
    }
    return scan(w, t, w->to_scan.data, COUNT_OF(w->to_scan, uint32_t));
}

/* Whatever the seed engine finds too crowded goes to an engine whose cost has a bound. */
static dulse_status seed(worker *w, const task *t)
{
    group *const g = t->group;
    const bool resting = g->to_scan > 0 && atomic_fetch_sub(&g->to_scan, 1) > 0;
    bool flooded = false;
    dulse_status status = DULSE_OK;
    dulse_candidates_begin(&w->candidates, t);
    if (g->method == METHOD_LOOKUP)
        status = add_places(&w->candidates, t);
    else if (!resting)
        status = dulse_pass(&w->passer, &w->candidates, &flooded);
    if (status == DULSE_OK && !flooded)
        status = dulse_candidates_verify(&w->candidates, &w->verifier);
    if (status != DULSE_OK) return status;

    const bool all = resting || flooded;
    const size_t count = all ? g->count : COUNT_OF(w->candidates.handed_over, uint32_t);
    if (g->method == METHOD_PASS && !resting && 2 * count >= g->count)
        g->to_scan = dulse_tasks_to_scan(g);
    w->handovers += count;
    return search_bounded(w, t, all ? g->needles : w->candidates.handed_over.data, count);
}

static dulse_status find_marks(worker *w, task t, size_t margin)
{
    const chunk *const c = t.chunk;
    const size_t starts = segment_at(c, COUNT_OF(c->segments, segment) - 1)->end + (size_t)1;
    t.look_from = floor_sub(t.from, margin);
    t.look_to = min_size(t.to + margin, starts);
    marks_clear(t.out);
    if (c->segments.size == sizeof(segment) && is_settled(t.plan, segment_at(c, 0)->text))
        return DULSE_OK;
    switch (t.group->method) {
    case METHOD_SCAN: return scan(w, &t, t.group->needles, t.group->count);
    case METHOD_PAIRS: return dulse_scan_pairs(&w->pairs, &w->scanner, &w->verifier, &t);
    case METHOD_PILLAR: return search_bounded(w, &t, t.group->needles, t.group->count);
    default: return seed(w, &t);
    }
}

/* Dense hits of many patterns make jobs so small that full margins would be most of the work. */
dulse_status dulse_worker_search(worker *w, task t)
{
    const size_t margin = t.plan->shape.behind;
    bool retry = false;
    t.out = &w->found;
    t.aligner = &w->aligner;
    t.margins_were_short = t.to - t.from < margin ? &retry : NULL;
    dulse_status status = ask_lookout(&t.plan->lookout);
    if (status == DULSE_OK) status = find_marks(w, t, t.margins_were_short ? SHORT_MARGIN : margin);
    t.margins_were_short = NULL;
    if (retry && (status == DULSE_OK || status == JOB_CROWDED)) status = find_marks(w, t, margin);
    return status == DULSE_OK ? dulse_align_marks(&t) : status;
}

dulse_status dulse_worker_sort(worker *w, mark_list *list)
{
    return sort_by_key(&list->marks, &w->sorting, sizeof(mark)) ? DULSE_OK : DULSE_ERROR_MEMORY;
}

void dulse_worker_finish(worker *w, dulse_stats *stats)
{
    stats->lcp_calls += w->aligner.lcp_calls;
    stats->candidates += w->verifier.candidates + w->candidates.verified;
    stats->handovers += w->handovers;
    dulse_pillar_finish(&w->pillar, stats);
    buffer_free(&w->to_scan);
    dulse_scanner_free(&w->scanner);
    pair_queue_free(&w->pairs);
    dulse_passer_free(&w->passer);
    dulse_candidates_free(&w->candidates);
    dulse_verifier_free(&w->verifier);
    dulse_aligner_free(&w->aligner);
    marks_free(&w->found);
    buffer_free(&w->sorting);
}
