/* The seed engine with an index. The seeds are looked up on all threads first, so that the search
 * need visit only the text around them.
 *
 * seeds.h says why one variant of one seed occurs in every occurrence. A needle's hits are either
 * all listed, or the needle is declined and left to an engine that reads the text. */
#include <math.h>
#include <stdatomic.h>

#include "base/parallel.h"
#include "base/sort.h"
#include "core/engines/seed/candidates.h"

#define NEEDLES_PER_STEP ((size_t)256)

/* What the threads share. */
typedef struct lookups {
    const workload *workload;
    group *group;
    _Atomic size_t hits_left; /* a bound on memory */
    bool *is_declined;        /* per needle */
    buffer hits;              /* of index_hit */
} lookups;

/* One thread's. */
typedef struct lookup_thread {
    lookups *all;
    buffer hits, offsets;
    uint64_t lookups;
    needle last; /* large batches are mostly of one shape, and so of one partition */
    partition cut;
    bool out_of_memory;

    /* The needle whose occurrences are coming in. */
    uint32_t needle_id;
    size_t first_hit, room;
    bool over_budget;
    suffix_finder finder;
} lookup_thread;

/* Reading the text costs at least its packing, and each true occurrence shows k + 1 seeds. */
static size_t budget_of(const workload *w, uint32_t id)
{
    if (!has_budget(w->query)) return SIZE_MAX;
    const size_t k = needle_at(w->query->patterns, id).k;
    return (size_t)(w->letters * costs.packing / costs.seed_hit * (1 + (double)k / 2)) +
           16 * (k + 1);
}

/* Charges the needle's hits to the common budget, or takes them back. */
static void finish_needle(lookup_thread *l)
{
    const size_t added = COUNT_OF(l->hits, index_hit) - l->first_hit;
    size_t left = atomic_load(&l->all->hits_left);
    while (!l->over_budget && added > 0 &&
           (left < added || !atomic_compare_exchange_weak(&l->all->hits_left, &left, left - added)))
        l->over_budget = left < added;
    if (l->over_budget) {
        l->hits.size = l->first_hit * sizeof(index_hit);
        l->all->is_declined[l->needle_id] = true;
    }
    l->first_hit = COUNT_OF(l->hits, index_hit);
    l->over_budget = false;
}

static bool count_hits(void *context, const lookup *q, size_t occurrences)
{
    lookup_thread *const l = context;
    if (q->needle != l->needle_id) {
        finish_needle(l);
        l->needle_id = q->needle;
        l->room = min_size(budget_of(l->all->workload, q->needle), l->all->hits_left);
    }
    l->over_budget |= occurrences > l->room;
    return !l->over_budget;
}

static void add_hit(void *context, const lookup *q, size_t position)
{
    lookup_thread *const l = context;
    const index_hit found = {position + HIT_BIAS - q->offset, q->needle};
    const size_t count = COUNT_OF(l->hits, index_hit);
    l->room--;
    /* The seeds of one occurrence are mostly on one diagonal. */
    if (count > l->first_hit && ((const index_hit *)l->hits.data)[count - 1].key == found.key)
        return;
    l->out_of_memory |= !buffer_append(&l->hits, &found, sizeof found);
}

static void look_up_needle(lookup_thread *l, uint32_t id)
{
    const workload *const w = l->all->workload;
    const needle n = needle_at(w->query->patterns, id);
    const bool ambiguous = is_ambiguous(w->query->patterns, id);
    if (ambiguous || !l->last.codes || n.length != l->last.length || n.k != l->last.k)
        l->cut = w->partition_for_index(w, id);
    l->last = ambiguous ? (needle){0} : n;
    const partition cut = l->cut;
    if (cut.length == 0) {
        l->all->is_declined[id] = true;
        return;
    }
    const uint32_t *const offsets = dulse_place_seeds(n, ambiguous, cut, &l->offsets);
    l->out_of_memory |= !offsets;
    for (size_t seed = 0; offsets && seed < seed_count(n.k, cut.inexact); seed++) {
        variant variants[MOST_VARIANTS];
        const size_t count = dulse_list_variants(n.codes + offsets[seed], cut.length,
                                                 seed_may_differ(seed, n.k, cut.inexact), variants);
        for (size_t i = 0; i < count; i++)
            dulse_finder_add(&l->finder, &(lookup){variants[i], id, offsets[seed]});
        l->lookups += count;
    }
}

static dulse_status status_of(const lookup_thread *l)
{
    return l->finder.damaged  ? DULSE_ERROR_DAMAGED
           : l->out_of_memory ? DULSE_ERROR_MEMORY
                              : DULSE_OK;
}

static dulse_status look_up(void *context, void *local, size_t from, size_t to)
{
    lookup_thread *const l = local;
    if (!l->all) {
        l->all = context;
        l->needle_id = UINT32_MAX;
        const query *const q = l->all->workload->query;
        l->finder = finder_for(l->all->workload->index, q->patterns->rules, q->kernels,
                               (occurrence_sink){count_hits, add_hit, l});
    }
    for (size_t i = from; i < to; i++)
        look_up_needle(l, l->all->group->needles[i]);
    return status_of(l);
}

static dulse_status merge_hits(void *context, void *local)
{
    lookups *const all = context;
    lookup_thread *const l = local;
    dulse_finder_flush(&l->finder);
    finish_needle(l);
    all->group->lookups += l->lookups;
    l->out_of_memory |= !buffer_append(&all->hits, l->hits.data, l->hits.size);
    buffer_free(&l->hits);
    buffer_free(&l->offsets);
    return status_of(l);
}

static void move_declined_to_end(group *g, const bool *is_declined)
{
    size_t kept = 0;
    for (size_t i = 0; i < g->count; i++)
        if (!is_declined[g->needles[i]]) g->needles[kept++] = g->needles[i];
    for (uint32_t id = 0, at = (uint32_t)kept; at < g->count; id++)
        if (is_declined[id]) g->needles[at++] = id;
    g->count = kept;
}

static dulse_status prepare(group *g, const workload *w)
{
    const dulse_patterns *const patterns = w->query->patterns;
    lookups all = {w, g, (size_t)fmin(fmax(w->letters / 32, 1e6), 3e7) + 8 * g->count,
                   .is_declined = calloc(2 * pattern_count(patterns), sizeof(bool))};
    size_t threads = w->threads;
    const size_t grain = min_size(ceil_div(g->count, 4 * threads), NEEDLES_PER_STEP);
    const parallel_loop loop = {g->count, grain, sizeof(lookup_thread), &all, look_up, merge_hits};
    dulse_status status =
        all.is_declined ? dulse_parallel_for(&loop, &threads) : DULSE_ERROR_MEMORY;
    buffer spare = {0};
    if (status == DULSE_OK && !sort_by_key(&all.hits, &spare, sizeof(index_hit)))
        status = DULSE_ERROR_MEMORY;
    if (status == DULSE_OK) move_declined_to_end(g, all.is_declined);
    g->prepared = all.hits.data;
    g->hits = index_hits_of(&all.hits, patterns->highest_k);
    buffer_free(&spare);
    free(all.is_declined);
    return status;
}

static dulse_status search(void *workspace, const assignment *a)
{
    const task *const t = a->task;
    const index_hits all = a->group->hits;
    const size_t origin = t->chunk->origin;
    dulse_status status = DULSE_OK;
    dulse_candidates_begin(workspace, a);
    for (size_t i = first_index_hit(all, origin + t->look_from);
         i < all.count && first_start_of(all, i) < origin + t->look_to && status == DULSE_OK; i++) {
        const int64_t diagonal = (int64_t)all.hits[i].key - (int64_t)(HIT_BIAS + origin);
        status = dulse_candidates_add(workspace, all.hits[i].needle, diagonal, diagonal, 1);
    }
    return status == DULSE_OK ? dulse_candidates_verify(workspace) : status;
}

const engine dulse_index_engine = {.id = DULSE_ENGINE_SEED,
                                   .info.name = "seed",
                                   .prepare = prepare,
                                   .release = free,
                                   .workspace_size = sizeof(candidates),
                                   .search = search,
                                   .finish = dulse_candidates_finish};
