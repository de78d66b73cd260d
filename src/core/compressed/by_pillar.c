#include "core/compressed/by_pillar.h"

#include "base/parallel.h"
#include "core/compressed/window_report.h"
#include "core/engines/pillar/matcher.h"

#define NANOSECONDS_PER_TASK 2e4 /* the least */

/* A task is one needle in one window. */
typedef struct hunt {
    const plan *plan;
    digest *digest;
    const lodging *lodging;
    const uint32_t *needles;
    uint64_t tasks;
    _Atomic uint64_t next;
    _Atomic int status;
    pthread_mutex_t mutex; /* for the digest's findings and the stats */
    dulse_stats *stats;
} hunt;

static dulse_status run_task(const hunt *h, matcher *m, uint64_t number, uint32_t *prepared,
                             finding_list *out)
{
    const size_t windows = COUNT_OF(h->digest->windows, window);
    const uint32_t id = h->needles[number / windows];
    const window *const w = window_at(h->digest, number % windows);
    const node *const pattern = h->lodging->needles[id];
    const int64_t length = length_of_node(pattern), k = (int64_t)needle_at(h->plan->patterns, id).k;
    if (w->to - w->from < length - k) return DULSE_OK;

    dulse_parsed_open(m->strings.parsed, pattern, w->node);
    dulse_status status = DULSE_OK;
    if (*prepared != id)
        status =
            dulse_matcher_prepare(m, pillar_engine_for(h->plan->engine), (fragment){-length, 0}, k);
    *prepared = id;
    judge j = {h->plan,
               out,
               (uint32_t)(number % windows),
               id,
               {w->first, w->first + w->starts},
               .out_of_memory = false};
    const size_t before = COUNT_OF(out->findings, finding);
    if (status == DULSE_OK)
        status = dulse_match(m, (fragment){w->from, w->to}, j.owned.begin - h->digest->behind,
                             j.owned.end + h->digest->behind, (start_sink){dulse_judge_block, &j});
    return status == DULSE_OK ? dulse_judge_finish(&j, before) : status;
}

static bool merge(finding_list *to, const finding_list *from)
{
    finding *const findings = from->findings.data;
    for (size_t i = 0; i < COUNT_OF(from->findings, finding); i++)
        findings[i].extra += COUNT_OF(to->runs, start_run);
    return buffer_append(&to->findings, findings, from->findings.size) &&
           buffer_append(&to->runs, from->runs.data, from->runs.size);
}

static void work(void *context)
{
    hunt *const h = context;
    matcher m = {.strings.parsed = dulse_parsed_new()};
    finding_list found = {0};
    dulse_matcher_equip(&m, h->plan->isa, h->plan->limits.table_price, h->plan->limits.periodic);
    m.checker.lookout = h->plan->lookout;
    dulse_status status = m.strings.parsed ? DULSE_OK : DULSE_ERROR_MEMORY;
    uint32_t prepared = NOTHING;
    for (uint64_t number; status == DULSE_OK && h->status == DULSE_OK &&
                          (number = atomic_fetch_add(&h->next, 1)) < h->tasks;) {
        status = run_task(h, &m, number, &prepared, &found);
        if (status == DULSE_OK) status = ask_lookout(&h->plan->lookout);
    }

    pthread_mutex_lock(&h->mutex);
    if (status == DULSE_OK && !merge(&h->digest->found, &found)) status = DULSE_ERROR_MEMORY;
    if (status != DULSE_OK) h->status = (int)status;
    dulse_matcher_finish(&m, h->stats);
    pthread_mutex_unlock(&h->mutex);
    findings_free(&found);
    free(m.strings.parsed);
}

dulse_status dulse_match_windows(plan *p, digest *d, const lodging *l, const uint32_t *needles,
                                 size_t count, dulse_stats *stats)
{
    hunt h = {p,
              d,
              l,
              needles,
              (uint64_t)count * COUNT_OF(d->windows, window),
              .mutex = PTHREAD_MUTEX_INITIALIZER,
              .stats = stats};
    const size_t useful = dulse_threads_for(p, NANOSECONDS_PER_TASK * (double)h.tasks);
    p->threads = max_size(min_size(useful, (size_t)h.tasks), 1);
    p->threads = dulse_run_team(p->threads, work, &h);
    pthread_mutex_destroy(&h.mutex);
    if (h.status != DULSE_OK) return (dulse_status)h.status;
    if (d->found.findings.size > 0)
        qsort(d->found.findings.data, COUNT_OF(d->found.findings, finding), sizeof(finding),
              dulse_compare_findings);
    dulse_digest_index(d);
    return DULSE_OK;
}
