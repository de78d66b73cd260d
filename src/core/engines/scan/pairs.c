/* A pair with few diagonals and a small k shares the lanes of the pair kernel, which gives its
 * lowest cost. Often that is all that is asked; if not, only the pairs within k go on to have their
 * starts listed. Any other pair is scanned by itself. */
#include "core/engines/scan/pairs.h"

typedef struct pairing {
    pair_queue *queue;
    scanner *scanner;
    verifier *verifier;
    const task *task;
    bool global;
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

static dulse_status search_alone(const pairing *p, uint32_t id, size_t segment_index)
{
    const task t = narrowed(p, segment_index);
    if (!p->global) return dulse_scan(p->scanner, p->verifier, &t, &id, 1);
    start first = {segment_at(t.chunk, segment_index)->begin, 0};
    return dulse_mark(&t, id, &first, 1);
}

static dulse_status take_cost(const pairing *p, size_t i)
{
    const plan *const search = p->task->plan;
    const uint32_t id = p->queue->needles[i], cost = p->queue->pairs[i].cost;
    const size_t index = (size_t)(id / 2 - segment_at(p->task->chunk, 0)->text);
    if (!(search->modes & DULSE_MISMATCHES)) {
        if (search->answer == ANSWER_COSTS) {
            lower_cost(search, id / 2, cost);
            return DULSE_OK;
        }
        if (p->global && cost != DULSE_NO_HIT) {
            const task t = narrowed(p, index);
            const start first = {segment_at(t.chunk, index)->begin, cost};
            return dulse_mark_hits(&t, id, &first, 1);
        }
    }
    return cost == DULSE_NO_HIT ? DULSE_OK : search_alone(p, id, index);
}

static dulse_status flush(const pairing *p)
{
    dulse_status status =
        cost_queued_pairs(p->queue, p->task->plan) ? DULSE_OK : DULSE_ERROR_MEMORY;
    for (size_t i = 0; i < p->queue->count && status == DULSE_OK; i++)
        status = take_cost(p, i);
    p->queue->count = 0;
    return status;
}

static dulse_status add_pair(const pairing *p, uint32_t id, size_t segment_index)
{
    const chunk *const c = p->task->chunk;
    const segment *const s = segment_at(c, segment_index);
    const pair_fate fate =
        queue_pair(p->queue, p->task->plan, id, c->letters + s->begin, s->end - s->begin);
    if (fate == PAIR_TOO_LARGE) return search_alone(p, id, segment_index);
    if (fate == PAIR_OUT_OF_MEMORY) return DULSE_ERROR_MEMORY;
    return p->queue->count < QUEUED_PAIRS ? DULSE_OK : flush(p);
}

dulse_status dulse_scan_pairs(pair_queue *queue, scanner *s, verifier *v, const task *t)
{
    const plan *const search = t->plan;
    const pairing p = {.queue = queue,
                       .scanner = s,
                       .verifier = v,
                       .task = t,
                       .global = search->modes & DULSE_GLOBAL};
    const size_t first = find_segment(t->chunk, 0, t->from);
    const size_t last = find_segment(t->chunk, first, t->to - 1);
    queue->count = queue->codes.size = 0; /* a crowded job may have left some */

    dulse_status status = DULSE_OK;
    for (size_t i = first; i <= last && status == DULSE_OK; i++) {
        const segment *const text = segment_at(t->chunk, i);
        if (text->text >= pattern_count(search->patterns)) return DULSE_ERROR_PAIRS;
        if (p.global && (text->offset > 0 || text->begin < t->from)) continue;
        const uint32_t id = 2 * (uint32_t)text->text;
        if (search->strands & DULSE_STRANDS_FORWARD) status = add_pair(&p, id, i);
        if (search->strands & DULSE_STRANDS_REVERSE && status == DULSE_OK)
            status = add_pair(&p, id + 1, i);
    }
    return status == DULSE_OK ? flush(&p) : status;
}
