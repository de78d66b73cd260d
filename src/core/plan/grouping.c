#include "core/plan/grouping.h"

#include "base/parallel.h"
#include "core/plan/costs.h"

/* A grouping serves until its patterns have met this many times the letters it was made for. */
#define GROWTH 4

bool dulse_list_needles(const workload *w, buffer *needles)
{
    const size_t total = 2 * pattern_count(w->patterns);
    uint32_t *const ids = buffer_room(needles, total * sizeof *ids);
    if (!ids) return false;
    size_t count = 0;
    for (uint32_t id = 0; id < total; id++)
        if (has_strand(w->strands, id) && !is_unexpanded(w->patterns, id)) ids[count++] = id;
    needles->size = count * sizeof *ids;
    return true;
}

static dulse_engine engine_of(method m, dulse_engine asked)
{
    if (m == METHOD_PILLAR) return pillar_engine_for(asked);
    return m == METHOD_SCAN || m == METHOD_PAIRS ? DULSE_ENGINE_SCAN : DULSE_ENGINE_SEED;
}

static void add_up(grouping *g, const workload *w, group extra)
{
    const dulse_patterns *const patterns = w->patterns;
    /* A pattern counts where its first strand went. */
    uint64_t unlisted = pattern_count(patterns) - patterns->unexpanded_count;
    for (size_t i = 0; i < group_count(g); i++) {
        group *const gr = group_at(g, i);
        g->cost += gr->cost;
        g->has_pillar_groups |= gr->method == METHOD_PILLAR;
        const bool may_be_scanned =
            gr->method == METHOD_SCAN || (gr->method == METHOD_PASS && dulse_tasks_to_scan(gr) > 0);
        uint64_t listed = 0;
        for (size_t j = 0; j < gr->count; j++) {
            const needle n = needle_at(patterns, gr->needles[j]);
            gr->reach = max_size(gr->reach, n.length + n.k);
            if (may_be_scanned) g->highest_scanned_k = max_size(g->highest_scanned_k, n.k);
            listed += w->strands != DULSE_STRANDS_BOTH || gr->needles[j] % 2 == 0;
        }
        g->patterns_by_engine[engine_of(gr->method, w->engine)] += listed;
        unlisted -= listed;
    }
    g->patterns_by_engine[engine_of(extra.method, w->engine)] += unlisted;
    g->cost += extra.cost;
    extra.reach = patterns->reach;
    if (extra.count > 0 || group_count(g) == 0)
        buffer_append(&g->groups, &extra, sizeof extra); /* the room is there */
}

typedef struct building {
    grouping *grouping;
    const workload *workload;
    _Atomic size_t next;
    atomic_bool failed;
} building;

static void build_some_tables(void *context)
{
    building *const b = context;
    for (size_t i; !b->failed && (i = b->next++) < group_count(b->grouping);) {
        group *const g = group_at(b->grouping, i);
        if (g->method == METHOD_PASS &&
            dulse_table_build(&g->table, b->workload->patterns, g->needles, g->count,
                              g->table.shape) != DULSE_OK)
            b->failed = true;
    }
}

static bool build_tables(grouping *g, const workload *w)
{
    size_t tables = 0, needles = 0;
    for (size_t i = 0; i < group_count(g); i++) {
        tables += group_at(g, i)->method == METHOD_PASS;
        needles += group_at(g, i)->method == METHOD_PASS ? group_at(g, i)->count : 0;
    }
    building b = {g, w, .failed = false};
    dulse_run_team(min_size(min_size(tables, needles / 64), w->threads), build_some_tables, &b);
    return !b.failed;
}

static void destroy(grouping *g)
{
    for (size_t i = 0; i < group_count(g); i++)
        dulse_table_free(&group_at(g, i)->table);
    buffer_free(&g->groups);
    free(g->needles);
    free((void *)g->probes);
    free(g);
}

grouping *dulse_grouping_new(const workload *w, const uint32_t *needles, size_t count, group extra)
{
    grouping *const g = malloc(sizeof *g);
    if (!g) return NULL;
    *g = (grouping){.users = 1,
                    .needles = malloc((count + 1) * sizeof *g->needles),
                    .probes = calloc(2 * pattern_count(w->patterns) + 1, sizeof *g->probes),
                    .kernels = w->kernels,
                    .strands = w->strands,
                    .engine = w->engine,
                    .letters = w->letters,
                    .symbols = w->variety.in_letters};
    if (g->needles && g->probes && dulse_choose_groups(w, needles, count, g->needles, &g->groups) &&
        buffer_room(&g->groups, sizeof(group)) && build_tables(g, w)) {
        add_up(g, w, extra);
        return g;
    }
    destroy(g);
    return NULL;
}

grouping *dulse_grouping_shared(const workload *w)
{
    pattern_cache *const cache = w->patterns->cache;
    pthread_mutex_lock(&cache->mutex);
    workload lifelong = *w;
    cache->letters += w->letters;
    lifelong.letters = cache->letters;
    grouping *g = cache->grouping;
    if (!g || g->kernels != w->kernels || g->strands != w->strands || g->engine != w->engine ||
        GROWTH * g->letters < lifelong.letters) {
        dulse_grouping_release(g);
        buffer needles = {0};
        g = cache->grouping = dulse_list_needles(w, &needles)
                                  ? dulse_grouping_new(&lifelong, needles.data,
                                                       COUNT_OF(needles, uint32_t), (group){0})
                                  : NULL;
        buffer_free(&needles);
    }
    if (g) g->users++;
    pthread_mutex_unlock(&cache->mutex);
    return g;
}

void dulse_grouping_release(grouping *g)
{
    if (g && --g->users == 0) destroy(g);
}
