/* The scan engine under NEEDS_PAIRS, where each text has a pattern of its own.
 *
 * A pair with few diagonals and a small k shares the lanes of the pair kernel, which gives its
 * lowest cost. Often that is all that is asked; if not, only the pairs within k go on to have their
 * starts listed. Any other pair is scanned by itself. */
#include "core/engines/scan/pair_queue.h"
#include "core/engines/scan/scan.h"

/* One thread's memory. */
typedef struct pairing {
    pair_queue queue;
    scanner scanner;
    const assignment *assignment;
    const task *task;
} pairing;

/* The task, as far as it concerns one segment. */
static task narrowed(const pairing *p, size_t segment_index)
{
    const segment *const s = segment_at(p->task->chunk, segment_index);
    task t = *p->task;
    t.first_segment = segment_index;
    t.look_from = max_size(t.look_from, s->begin);
    t.look_to = min_size(t.look_to, (size_t)s->end + 1);
    return t;
}

static dulse_status search_alone(pairing *p, uint32_t id, size_t segment_index)
{
    const task t = narrowed(p, segment_index);
    assignment one = *p->assignment;
    one.task = &t;
    one.needles = &id;
    one.count = 1;
    if (!needs(t.query, NEEDS_GLOBAL)) return dulse_scan(&p->scanner, &one);
    start first = {segment_at(t.chunk, segment_index)->begin, 0};
    return dulse_report_starts(&t, id, &first, 1);
}

static dulse_status take_cost(pairing *p, size_t i)
{
    const query *const q = p->task->query;
    const uint32_t id = p->queue.needles[i], cost = p->queue.pairs[i].cost;
    const size_t index = (size_t)(id / 2 - segment_at(p->task->chunk, 0)->text);
    if (cost == DULSE_NO_HIT) return DULSE_OK;
    if (needs_only(q, PAIR_KERNEL_SERVES)) {
        lower_cost(q, id / 2, cost);
        return DULSE_OK;
    }
    /* Or the kernel's cost may be that of the only start. */
    const unsigned answers =
        NEEDS_ROWS | NEEDS_COUNTS | NEEDS_TEXTS | NEEDS_RANGES | NEEDS_BEST | NEEDS_BEST_PER_TEXT;
    if (!needs(q, NEEDS_GLOBAL) || !needs_only(q, PAIR_KERNEL_SERVES | answers))
        return search_alone(p, id, index);
    const task t = narrowed(p, index);
    const start first = {segment_at(t.chunk, index)->begin, cost};
    return dulse_report_hits(&t, id, &first, 1);
}

static dulse_status flush(pairing *p)
{
    dulse_status status =
        cost_queued_pairs(&p->queue, p->task->query) ? DULSE_OK : DULSE_ERROR_MEMORY;
    for (size_t i = 0; i < p->queue.count && status == DULSE_OK; i++)
        status = take_cost(p, i);
    p->queue.count = 0;
    return status;
}

static dulse_status add_pair(pairing *p, uint32_t id, size_t segment_index)
{
    const chunk *const c = p->task->chunk;
    const segment *const s = segment_at(c, segment_index);
    const pair_fate fate =
        queue_pair(&p->queue, p->task->query, id, c->letters + s->begin, s->end - s->begin);
    if (fate == PAIR_TOO_LARGE) return search_alone(p, id, segment_index);
    if (fate == PAIR_OUT_OF_MEMORY) return DULSE_ERROR_MEMORY;
    return p->queue.count < QUEUED_PAIRS ? DULSE_OK : flush(p);
}

static dulse_status search(void *workspace, const assignment *a)
{
    pairing *const p = workspace;
    const task *const t = p->task = a->task;
    const query *const q = t->query;
    p->assignment = a;
    p->queue.count = p->queue.codes.size = 0; /* a dense slice may have left some */
    const size_t first = find_segment(t->chunk, 0, t->from);
    const size_t last = find_segment(t->chunk, first, t->to - 1);

    dulse_status status = DULSE_OK;
    for (size_t i = first; i <= last && status == DULSE_OK; i++) {
        const segment *const text = segment_at(t->chunk, i);
        if (text->text >= pattern_count(q->patterns)) return DULSE_ERROR_PAIRS;
        if (needs(q, NEEDS_GLOBAL) && (text->offset > 0 || text->begin < t->from)) continue;
        const uint32_t id = 2 * (uint32_t)text->text;
        if (has_strand(q, id)) status = add_pair(p, id, i);
        if (has_strand(q, id + 1) && status == DULSE_OK) status = add_pair(p, id + 1, i);
    }
    return status == DULSE_OK ? flush(p) : status;
}

static void finish(void *workspace, dulse_stats *stats)
{
    pairing *const p = workspace;
    pair_queue_free(&p->queue);
    dulse_scan_finish(&p->scanner, stats);
}

const engine dulse_pair_engine = {.id = DULSE_ENGINE_SCAN,
                                  .info.name = "scan",
                                  .workspace_size = sizeof(pairing),
                                  .search = search,
                                  .finish = finish};
