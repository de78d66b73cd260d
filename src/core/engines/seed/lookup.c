/* The seed engine with an index. The seeds are looked up on all threads first, so that the search
 * need visit only the text around their hits.
 *
 * By the argument in seeds.h, any s disjoint seeds show every occurrence that costs less than s. So
 * where only the best or any occurrence is wanted, a needle is searched in strata: with one seed,
 * and with more only while a better occurrence is possible. Each round tries seeds of equal length,
 * and if those prove frequent, seeds that are cut by their counts.
 *
 * A needle's hits are either all listed, or it is declined and left to an engine that reads the
 * text. */
#include "core/engines/seed/lookup.h"

#include <math.h>

#include "base/parallel.h"
#include "base/sort.h"
#include "core/engines/seed/candidates.h"
#include "core/index/rare_seeds.h"

#define NEEDLES_PER_STEP ((size_t)256)
#define SEEDS_AT_ONCE ((size_t)1024)
#define MOST_POINTS ((size_t)1 << 24) /* of votes; sorting them takes as much again */

/* A bound on memory, besides a few for each needle. */
static size_t most_hits_in(const workload *w)
{
    return (size_t)fmin(fmax(w->letters / 8, 2e6), 3e7);
}

/* What the threads share. */
typedef struct lookups {
    const workload *workload;
    group *group;
    text_bounds bounds;
    _Atomic int64_t hits_left;
    bool *is_declined; /* per needle */
    buffer hits;       /* of index_hit */
} lookups;

/* One thread's. */
typedef struct lookup_thread {
    lookups *all;
    hit_finder finder;
    seed_cutter cutter;
    buffer hits, offsets;
    uint64_t lookups, recut;
    needle last; /* large batches are mostly of one shape, and so of one partition */
    partition cut;
} lookup_thread;

/* ---- The seeds of a round ---- */

static bool has_strata(const query *q, const needle_search *s)
{
    return q->lowest_costs && is_unconstrained(q) && s->needle.k <= MOST_STAGED_K &&
           !s->cut.inexact;
}

/* Those from `first` up to `end`, of as many as the needle's k calls for. */
static void add_equal_seeds(lookup_thread *l, const needle_search *s, needle n, size_t first,
                            size_t end)
{
    suffix_finder *const f = &l->finder.suffixes;
    const bool ambiguous = is_ambiguous(l->finder.query->patterns, s->id);
    l->lookups += end - first;
    if (!s->cut.inexact && !ambiguous && matches_by_equality(f->index, f->rules)) {
        const uint32_t length = (uint32_t)n.length / (uint32_t)(n.k + 1);
        for (uint32_t seed = (uint32_t)first; seed < end; seed++)
            dulse_add_plain_seed(f, n.codes + (size_t)seed * length, length, seed * length, seed);
        return;
    }
    const uint32_t *const offsets = dulse_place_seeds(n, ambiguous, s->cut, &l->offsets);
    f->out_of_memory |= !offsets;
    for (uint32_t seed = (uint32_t)first; offsets && seed < end; seed++) {
        variant variants[MOST_VARIANTS];
        const size_t count =
            dulse_list_variants(n.codes + offsets[seed], s->cut.length,
                                seed_may_differ(seed, n.k, s->cut.inexact), variants);
        for (size_t i = 0; i < count; i++)
            dulse_add_variant(f, variants[i], offsets[seed], seed);
        l->lookups += count - 1;
    }
}

static void add_seeds_for_votes(lookup_thread *l, needle_search *s)
{
    const bool ambiguous = is_ambiguous(l->finder.query->patterns, s->id);
    needle n = s->needle;
    s->votes = 2 * votes_for(s->goal - 1);
    for (s->cut = (partition){0}; s->cut.length == 0;) { /* one vote fits, as it did for the plan */
        s->votes /= 2;
        n.k = s->goal + s->votes - 2;
        s->cut.length = dulse_longest_seeds(n, ambiguous, false, LONGEST_SEED);
    }
    add_equal_seeds(l, s, n, 0, n.k + 1);
}

/* Sets the goal. Returns false if the needle has nothing left to find. */
static bool add_seeds(lookup_thread *l, needle_search *s)
{
    const query *const q = l->finder.query;
    s->goal = useless_cost(&l->finder, s);
    if (s->goal <= s->covered) return false;
    const bool is_open = s->goal > s->needle.k; /* no occurrence is known */
    if (has_strata(q, s) && is_open && s->covered < 2) s->goal = s->covered + 1;
    if (s->needle.k > MOST_STAGED_K)
        add_seeds_for_votes(l, s);
    else if (s->cut.inexact)
        add_equal_seeds(l, s, s->needle, 0, seed_count(s->needle.k, true));
    else if (!s->is_frequent)
        add_equal_seeds(l, s, s->needle, s->covered, s->goal);
    return true;
}

static bool should_recut(const lookup_thread *l, const needle_search *s)
{
    const suffix_finder *const f = &l->finder.suffixes;
    const double each = s->needle.k > MOST_STAGED_K ? costs.vote : costs.candidate;
    return !s->cut.inexact && can_cut_by_counts(f->index, f->rules) &&
           (s->is_frequent || l->finder.query->tuning->cuts_by_counts ||
            (double)s->weight * each > costs.cutting * (double)s->needle.length);
}

/* A new cut starts afresh, so the strata double. If it fails, the equal seeds serve. */
static void recut(lookup_thread *l, needle_search *s)
{
    suffix_finder *const f = &l->finder.suffixes;
    const size_t first = COUNT_OF(f->ranges, suffix_range);
    const size_t goal =
        has_strata(l->finder.query, s) ? min_size(s->goal, max_size(2 * s->covered, 1)) : s->goal;
    const size_t count = goal + s->votes - 1;
    if (dulse_cut_by_counts(&l->cutter, f, s->needle, count)) {
        const placed_seed *const seeds = l->cutter.seeds.data;
        for (uint32_t i = 0; i < count; i++)
            dulse_add_plain_seed(f, s->needle.codes + seeds[i].offset, seeds[i].length,
                                 seeds[i].offset, i);
        l->lookups += count;
        l->recut += !s->is_frequent;
        s->is_frequent = true;
        s->goal = goal;
    } else if (s->is_frequent) {
        add_equal_seeds(l, s, s->needle, 0, s->goal);
    } else {
        return;
    }
    s->first_range = first;
    s->end_range = COUNT_OF(f->ranges, suffix_range);
}

static size_t weigh(const hit_finder *f, const needle_search *s)
{
    size_t weight = 0;
    for (size_t i = s->first_range; i < s->end_range; i++)
        weight += weight_of(range_at(f, i));
    return weight;
}

/* ---- Rounds ---- */

static bool is_over_budget(const workload *w, const needle_search *s)
{
    const double each = s->needle.k > MOST_STAGED_K ? costs.vote : costs.candidate;
    return has_budget(w->query) && s->weight > 16 * (s->needle.k + 1) &&
           (double)s->weight * each > w->letters * dulse_scan_engine.cost(w, s->id);
}

/* Returns false if no needle had anything left to find. */
static bool search_round(lookup_thread *l, size_t count)
{
    hit_finder *const f = &l->finder;
    buffer *const ranges = &f->suffixes.ranges;
    needle_search *const first = f->searches, *const end = first + count;
    bool any = false;
    ranges->size = 0;
    for (needle_search *s = first; s < end; s++) {
        s->first_range = COUNT_OF(*ranges, suffix_range);
        any |= add_seeds(l, s);
        s->end_range = COUNT_OF(*ranges, suffix_range);
    }
    if (!any) return false;
    const size_t equal = COUNT_OF(*ranges, suffix_range);
    dulse_find_ranges(&f->suffixes, 0);
    for (needle_search *s = first; s < end; s++) {
        s->weight = weigh(f, s);
        const size_t from = s->first_range, to = s->end_range;
        if (s->goal > s->covered && should_recut(l, s)) recut(l, s);
        for (size_t i = from; i < to && s->first_range != from; i++) /* they need no narrowing */
            ((suffix_range *)ranges->data)[i].length = 0;
    }
    dulse_find_ranges(&f->suffixes, equal);
    dulse_narrow_ranges(&f->suffixes);
    for (needle_search *s = first; s < end; s++) {
        s->weight = weigh(f, s);
        s->is_declined |= is_over_budget(l->all->workload, s);
        if (s->needle.k > MOST_STAGED_K && s->first_range < s->end_range && !s->is_declined)
            dulse_count_votes(f, (uint32_t)(s - first));
    }
    dulse_verify_in_stages(f, count);
    for (needle_search *s = first; s < end; s++)
        s->covered = max_size(s->covered, s->goal);
    return true;
}

/* ---- Batches ---- */

static void begin_search(lookup_thread *l, uint32_t id, needle_search *s)
{
    const workload *const w = l->all->workload;
    const needle n = needle_at(w->query->patterns, id);
    const bool ambiguous = is_ambiguous(w->query->patterns, id);
    if (ambiguous || !l->last.codes || n.length != l->last.length || n.k != l->last.k)
        l->cut = w->partition_for_index(w, id);
    l->last = ambiguous ? (needle){0} : n;
    const size_t most_hits = (size_t)(w->letters / costs.letters_per_hit) + 16 * (n.k + 1);
    prefetch_start(n.codes, n.length);
    s->needle = n;
    s->id = id;
    s->cut = l->cut;
    s->covered = s->hits = 0;
    s->votes = 1;
    s->most_hits = has_budget(w->query) ? most_hits : SIZE_MAX;
    s->is_frequent = false;
    s->is_declined = l->cut.length == 0;
}

/* Keeps the hits that still matter, as far as there is memory for them. */
static void keep_hits(lookup_thread *l, size_t count)
{
    hit_finder *const f = &l->finder;
    for (needle_search *s = f->searches; s < f->searches + count; s++) {
        if (!s->is_declined && s->hits > 8)
            s->is_declined = atomic_fetch_sub(&l->all->hits_left, (int64_t)s->hits) < 0;
        if (s->is_declined) l->all->is_declined[s->id] = true;
    }
    for (size_t i = 0; i < COUNT_OF(f->hits, index_hit); i++) {
        index_hit hit = ((const index_hit *)f->hits.data)[i];
        const needle_search *const s = &f->searches[hit.needle];
        hit.needle = s->id;
        if (hit.cost < useless_cost(f, s))
            f->suffixes.out_of_memory |= !buffer_append(&l->hits, &hit, sizeof hit);
    }
    f->hits.size = 0;
}

static dulse_status status_of(const suffix_finder *f)
{
    return f->damaged ? DULSE_ERROR_DAMAGED : f->out_of_memory ? DULSE_ERROR_MEMORY : DULSE_OK;
}

static dulse_status look_up(void *context, void *local, size_t from, size_t to)
{
    lookup_thread *const l = local;
    hit_finder *const f = &l->finder;
    l->all = context;
    const query *const q = f->query = l->all->workload->query;
    f->bounds = &l->all->bounds;
    const size_t held =
        q->tuning->held_hits ? q->tuning->held_hits : most_hits_in(l->all->workload);
    f->most_points = q->tuning->held_hits ? held / 2 : MOST_POINTS;
    f->suffixes.index = l->all->workload->index;
    f->suffixes.rules = q->patterns->rules;
    f->suffixes.kernels = q->kernels;
    const double share = costs.lookups_share * (double)(to - from) / (double)l->all->group->count;
    dulse_status status = DULSE_OK;
    while (from < to && status == DULSE_OK) {
        const int64_t left = l->all->hits_left;
        f->most_hits = left > 0 ? min_size(held, (size_t)left) : 0;
        size_t count = 0;
        for (size_t seeds = 0; from < to && count < NEEDLES_AT_ONCE && seeds < SEEDS_AT_ONCE;) {
            needle_search *const s = &f->searches[count++];
            begin_search(l, l->all->group->needles[from++], s);
            seeds += (s->needle.k + 1) * (s->cut.inexact ? 3 * s->cut.length : 1);
        }
        while (status == DULSE_OK && search_round(l, count))
            status = status_of(&f->suffixes);
        keep_hits(l, count);
        if (status == DULSE_OK) status = check_cancel(&q->cancel);
    }
    if (status == DULSE_OK) status = status_of(&f->suffixes);
    return status == DULSE_OK ? dulse_add_progress(q, share) : status;
}

static dulse_status merge_hits(void *context, void *local)
{
    lookups *const all = context;
    lookup_thread *const l = local;
    hit_finder *const f = &l->finder;
    all->group->lookups += l->lookups;
    all->group->candidates += f->candidates;
    all->group->recut += l->recut;
    const bool ok = buffer_append(&all->hits, l->hits.data, l->hits.size);
    buffer *const owned[] = {
        &l->hits,      &l->offsets, &f->suffixes.ranges, &f->hits,  &f->bands, &f->windows,
        &f->band_hits, &f->bins,    &f->points,          &f->tails, &f->spare};
    for (size_t i = 0; i < sizeof owned / sizeof(buffer *); i++)
        buffer_free(owned[i]);
    free(f->seen);
    dulse_cutter_free(&l->cutter);
    return ok ? DULSE_OK : DULSE_ERROR_MEMORY;
}

static bool start_bounds(text_bounds *b, const workload *w)
{
    const size_t texts = (size_t)dulse_index_count(w->index);
    *b = (text_bounds){PTHREAD_MUTEX_INITIALIZER, .highest = SIZE_MAX};
    if (!needs(w->query, NEEDS_BEST_PER_TEXT)) return true;
    b->texts_by_cost[MOST_STAGED_K + 1] = texts;
    b->costs = malloc(texts + 1);
    if (b->costs) memset(b->costs, MOST_STAGED_K + 1, texts + 1);
    return b->costs;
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
    lookups all = {w, g, .hits_left = (int64_t)(most_hits_in(w) + 16 * g->count),
                   .is_declined = calloc(2 * pattern_count(patterns), sizeof(bool))};
    size_t threads = w->threads;
    const size_t seeds = w->query->lowest_costs ? 2 : patterns->highest_k + 1;
    dulse_index_expect_reads(w->index, 2 * seeds * g->count, threads);
    const size_t grain = min_size(2 * ceil_div(g->count, 8 * threads), NEEDLES_PER_STEP);
    const parallel_loop loop = {g->count, grain, sizeof(lookup_thread), &all, look_up, merge_hits};
    dulse_status status = start_bounds(&all.bounds, w) && all.is_declined
                              ? dulse_parallel_for(&loop, &threads)
                              : DULSE_ERROR_MEMORY;
    buffer spare = {0};
    if (status == DULSE_OK && !sort_by_key(&all.hits, &spare, sizeof(index_hit)))
        status = DULSE_ERROR_MEMORY;
    if (status == DULSE_OK) move_declined_to_end(g, all.is_declined);
    g->prepared = all.hits.data;
    g->hits = index_hits_of(&all.hits, patterns->highest_k);
    buffer_free(&spare);
    free(all.is_declined);
    free(all.bounds.costs);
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
