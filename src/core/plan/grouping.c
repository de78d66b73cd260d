#include "core/plan/grouping.h"

#include <math.h>

#include "base/parallel.h"
#include "core/engines/pillar/repeat_costs.h"
#include "core/engines/scan/pair_queue.h"

/* A grouping serves until its patterns have met this many times the letters it was made for. */
#define GROWTH 4

#define MOST_SINGLE_GROUPS ((size_t)256) /* of needles that share no work */
#define NEEDLES_PER_THREAD ((size_t)64)  /* that are worth one, to prepare */

/* ---- Choosing ---- */

/* Each needle of the pillar engine reads the text for itself, where a q-gram search serves many. So
 * `auto` sends only a few there at once, as long as a random text would cost each about as much as
 * that search; the others get there with the chunks in which they overflow. */
static double pillar_allowance(const dulse_patterns *patterns, const uint32_t *needles,
                               size_t count)
{
    size_t surveyed = 0;
    for (size_t i = 0; i < count && patterns->reach >= costs.shortest_repeat; i++)
        surveyed += needle_at(patterns, needles[i]).length >= costs.shortest_repeat;
    return surveyed <= costs.most_surveyed ? costs.pillar_elsewhere_in_all : 0;
}

/* Per letter; negative for a needle that is left to the other engines. */
static double pillar_cost(const query *q, uint32_t id, double *allowance)
{
    if (*allowance <= 0) return -1;
    const repeat_costs c = dulse_repeat_costs(q->patterns, q->kernels, id);
    if (c.pillar >= c.scan || c.pillar_elsewhere > fmin(costs.pillar_elsewhere, *allowance))
        return -1;
    *allowance -= c.pillar_elsewhere;
    return c.pillar;
}

/* Appends groups for the needles, which it reorders. Those that are searched singly come first. */
static bool choose_groups(const workload *w, uint32_t *needles, size_t count, buffer *groups)
{
    const engine *const forced = dulse_engine_of(w->query->engine);
    const bool all_singly = forced && !(forced->abilities & SHARES_WORK);
    double allowance = forced ? 0 : pillar_allowance(w->query->patterns, needles, count);
    uint32_t *const others = malloc((count + 1) * sizeof *others);
    size_t other_count = 0;
    bool ok = others != NULL;
    group g = {all_singly ? forced : &dulse_pillar_engine, .needles = needles};
    for (size_t i = 0; i < count && ok; i++) {
        const uint32_t id = needles[i];
        const double cost =
            all_singly ? forced->cost(w, id) : pillar_cost(w->query, id, &allowance);
        if (cost < 0) {
            others[other_count++] = id;
        } else {
            g.needles[g.count++] = id;
            g.cost += cost;
        }
        const bool full = g.cost > costs.group && g.count >= count / MOST_SINGLE_GROUPS;
        if (g.count == 0 || (!full && i + 1 < count)) continue;
        ok = buffer_append(groups, &g, sizeof g);
        g = (group){g.engine, .needles = g.needles + g.count};
    }
    ok = ok && dulse_group_by_length(w, others, other_count, g.needles, groups);
    free(others);
    return ok;
}

/* ---- Preparing ---- */

typedef struct preparation {
    grouping *grouping;
    const workload *workload;
} preparation;

static dulse_status prepare_group(void *context, void *local, size_t from, size_t to)
{
    (void)local, (void)to;
    const preparation *const p = context;
    group *const g = group_at(p->grouping, from);
    return g->engine->prepare ? g->engine->prepare(g, p->workload) : DULSE_OK;
}

static dulse_status prepare_groups(grouping *g, const workload *w)
{
    size_t groups = 0, needles = 0;
    for (size_t i = 0; i < group_count(g); i++) {
        groups += group_at(g, i)->engine->prepare != NULL;
        needles += group_at(g, i)->engine->prepare ? group_at(g, i)->count : 0;
    }
    size_t threads = min_size(min_size(groups, needles / NEEDLES_PER_THREAD), w->threads);
    const parallel_loop loop = {group_count(g), 1, 0, &(preparation){g, w}, prepare_group, NULL};
    return groups > 0 ? dulse_parallel_for(&loop, &threads) : DULSE_OK;
}

static void add_up(grouping *g, const query *q, group *gr)
{
    const bool may_be_scanned = gr->engine == &dulse_scan_engine ||
                                (gr->engine == &dulse_seed_engine && rest_after_overflow(gr) > 0);
    g->cost += gr->cost;
    g->abilities |= gr->engine->abilities;
    uint64_t patterns = gr->engine == &dulse_pair_engine ? pattern_count(q->patterns) : 0;
    for (size_t i = 0; i < gr->count; i++) {
        const needle n = needle_at(q->patterns, gr->needles[i]);
        gr->reach = max_size(gr->reach, n.length + n.k);
        if (may_be_scanned) g->highest_scanned_k = max_size(g->highest_scanned_k, n.k);
        /* A pattern counts where its first strand went. */
        patterns += q->strands != DULSE_STRANDS_BOTH || gr->needles[i] % 2 == 0;
    }
    g->patterns_by_engine[gr->engine->id] += patterns;
}

/* ---- Groupings ---- */

static void destroy(grouping *g)
{
    for (size_t i = 0; i < group_count(g); i++)
        if (group_at(g, i)->prepared) group_at(g, i)->engine->release(group_at(g, i)->prepared);
    buffer_free(&g->groups);
    free(g->needles);
    free((void *)g->probes);
    free(g);
}

/* Without groups. Lists the needles, but for the unexpanded; NULL if memory runs out. */
static grouping *new_grouping(const workload *w, size_t *count)
{
    const query *const q = w->query;
    const size_t ids = 2 * pattern_count(q->patterns);
    grouping *const g = malloc(sizeof *g);
    if (!g) return NULL;
    *g = (grouping){.users = 1,
                    .needles = malloc((ids + 1) * sizeof *g->needles),
                    .probes = calloc(ids + 1, sizeof *g->probes),
                    .kernels = q->kernels,
                    .strands = q->strands,
                    .engine = q->engine,
                    .letters = w->letters,
                    .model = w->model};
    if (!g->needles || !g->probes) {
        destroy(g);
        return NULL;
    }
    *count = 0;
    for (uint32_t id = 0, end = has_pair_kernel(q) ? 0 : (uint32_t)ids; id < end; id++)
        if (has_strand(q, id) && !is_unexpanded(q->patterns, id)) g->needles[(*count)++] = id;
    return g;
}

/* `last` has the first needles, if any, and is prepared. The grouping takes it over. */
static dulse_status fill_grouping(grouping *g, const workload *w, size_t count, group last)
{
    dulse_status status = choose_groups(w, g->needles + last.count, count - last.count, &g->groups)
                              ? prepare_groups(g, w)
                              : DULSE_ERROR_MEMORY;
    const bool is_kept = status == DULSE_OK && (last.count > 0 || group_count(g) == 0);
    if (is_kept && !buffer_append(&g->groups, &last, sizeof last)) status = DULSE_ERROR_MEMORY;
    if ((!is_kept || status != DULSE_OK) && last.prepared) last.engine->release(last.prepared);
    for (size_t i = 0; i < group_count(g); i++)
        add_up(g, w->query, group_at(g, i));
    return status;
}

/* Every chunk needs a task, even if there are no needles. */
static group empty_group(const query *q)
{
    const bool pairs = has_pair_kernel(q);
    return (group){pairs ? &dulse_pair_engine : &dulse_scan_engine,
                   .cost = pairs ? costs.pair_letter : 0};
}

static dulse_status make_grouping(const workload *w, grouping **made)
{
    size_t count = 0;
    *made = new_grouping(w, &count);
    return *made ? fill_grouping(*made, w, count, empty_group(w->query)) : DULSE_ERROR_MEMORY;
}

/* Kept with the patterns until the texts have grown enough to pay for another. */
static dulse_status share_grouping(const workload *w, grouping **made)
{
    const query *const q = w->query;
    pattern_cache *const cache = q->patterns->cache;
    dulse_status status = DULSE_OK;
    pthread_mutex_lock(&cache->mutex);
    workload lifelong = *w;
    lifelong.letters = cache->letters += w->letters;
    grouping *g = cache->grouping;
    if (!g || g->kernels != q->kernels || g->strands != q->strands || g->engine != q->engine ||
        GROWTH * g->letters < lifelong.letters) {
        dulse_grouping_release(g);
        status = make_grouping(&lifelong, &g);
        cache->grouping = status == DULSE_OK ? g : NULL;
        cache->release = dulse_grouping_release;
    }
    if (status == DULSE_OK) g->users++;
    pthread_mutex_unlock(&cache->mutex);
    *made = g;
    return status;
}

index_costs dulse_sampled_index_costs(const workload *w, const text_part *part)
{
    index_costs c = dulse_index_costs(w);
    workload measured = *w;
    measured.model = dulse_measure_text_model(w, part, fmin(c.looking_up, c.reading));
    if (measured.model.in_words < w->model.in_words)
        c.reading = dulse_index_costs(&measured).reading;
    if (w->index || part)
        dulse_explain(w->query,
                      "%s: seeds match as if 1 letter in %.2g did; predicted %.3g ms to look them "
                      "up, %.3g ms to read the letters",
                      w->index ? "index" : "sample", measured.model.in_words, c.looking_up / 1e6,
                      c.reading / 1e6);
    return c;
}

/* The needles that the index declines are grouped as if there were none. */
static dulse_status group_for_index(query *q, const workload *w, grouping **made)
{
    size_t count = 0;
    grouping *const g = *made = new_grouping(w, &count);
    if (!g) return DULSE_ERROR_MEMORY;
    if (count == 0) return SHORTCUT_DECLINED;
    const index_costs c = dulse_sampled_index_costs(w, NULL);
    if (q->engine == DULSE_ENGINE_AUTO && c.looking_up >= c.reading && !q->tuning->volume_letters)
        return SHORTCUT_DECLINED;

    workload looking_up = *w;
    q->threads = looking_up.threads = dulse_threads_for(q, c.looking_up / 4);
    looking_up.partition_for_index = dulse_partition_for_index;
    group found = {&dulse_index_engine, g->needles, .count = count};
    const uint64_t began = query_clock(q);
    const dulse_status status = found.engine->prepare(&found, &looking_up);
    if (status != DULSE_OK) {
        found.engine->release(found.prepared);
        return status;
    }
    dulse_explain(q,
                  "index: measured %.3g ms for %llu lookups, %llu candidates and %zu hits; of %zu "
                  "needles, %llu were cut by counts and %zu fall back to reading the letters",
                  (double)(query_clock(q) - began) / 1e6, (unsigned long long)found.lookups,
                  (unsigned long long)found.candidates, found.hits.count, count,
                  (unsigned long long)found.recut, count - found.count);
    g->lookups = found.lookups;
    return fill_grouping(g, w, count, found);
}

dulse_status dulse_group_needles(query *q, const workload *w, grouping **made)
{
    if (has_pair_kernel(q)) return make_grouping(w, made);
    if (w->index && (q->engine == DULSE_ENGINE_AUTO || q->engine == DULSE_ENGINE_SEED)) {
        const dulse_status status = group_for_index(q, w, made);
        if (status != SHORTCUT_DECLINED) return status;
        dulse_grouping_release(*made);
    }
    return q->tuning->seed_shape.q ? make_grouping(w, made) : share_grouping(w, made);
}

void dulse_grouping_release(void *released)
{
    grouping *const g = released;
    if (g && --g->users == 0) destroy(g);
}
