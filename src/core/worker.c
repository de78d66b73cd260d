#include "core/worker.h"

#include "core/sort.h"

void dulse_worker_start(worker *w, const plan *p)
{
    *w = (worker){.aligner = {.kernels = p->kernels, .rules = p->patterns->rules}};
}

dulse_status dulse_worker_search(worker *w, task t)
{
    const chunk *const c = t.chunk;
    const size_t starts = segment_at(c, COUNT_OF(c->segments, segment) - 1)->end + (size_t)1;
    t.look_from = floor_sub(t.from, t.plan->shape.behind);
    t.look_to = min_size(t.to + t.plan->shape.behind, starts);
    t.out = &w->found;
    marks_clear(t.out);
    const dulse_status status = dulse_scan(&w->scanner, &w->verifier, &t);
    return status == DULSE_OK ? dulse_align_marks(&t, &w->aligner) : status;
}

dulse_status dulse_worker_sort(worker *w, mark_list *list)
{
    return sort_by_key(&list->marks, &w->sorting, sizeof(mark)) ? DULSE_OK : DULSE_ERROR_MEMORY;
}

void dulse_worker_finish(worker *w, dulse_stats *stats)
{
    stats->lcp_calls += w->aligner.lcp_calls;
    stats->candidates += w->verifier.candidates;
    dulse_scanner_free(&w->scanner);
    dulse_verifier_free(&w->verifier);
    dulse_aligner_free(&w->aligner);
    marks_free(&w->found);
    buffer_free(&w->sorting);
}
