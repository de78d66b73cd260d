#include "core/run/pair_costs.h"

#include "base/parallel.h"
#include "core/engines/scan/pair_queue.h"
#include "core/report/events.h"

#define PAIRS_PER_TURN ((size_t)512)

/* Each pattern is in one thread's hands. */
static bool flush(pair_queue *q, const plan *p)
{
    if (!cost_queued_pairs(q, p)) return false;
    for (size_t i = 0; i < q->count; i++) {
        uint32_t *const cost = &p->lowest_costs[q->needles[i] / 2];
        *cost = q->pairs[i].cost < *cost ? q->pairs[i].cost : *cost;
    }
    q->count = 0;
    return true;
}

/* Returns the first fate that calls for more than the queue, if any. */
static pair_fate cost_some(pair_queue *q, const plan *p, const text_entry *texts, size_t count,
                           uint64_t first_text)
{
    const uint32_t first_strand = p->strands == DULSE_STRANDS_REVERSE,
                   last_strand = p->strands != DULSE_STRANDS_FORWARD;
    for (size_t i = 0; i < count; i++) {
        for (uint32_t strand = first_strand; strand <= last_strand; strand++) {
            const uint32_t id = 2 * (uint32_t)(first_text + i) + strand;
            const pair_fate fate = queue_pair(q, p, id, texts[i].letters, texts[i].length);
            if (fate > PAIR_HOPELESS) return fate;
            if (q->count == QUEUED_PAIRS && !flush(q, p)) return PAIR_OUT_OF_MEMORY;
        }
    }
    return flush(q, p) ? PAIR_QUEUED : PAIR_OUT_OF_MEMORY;
}

typedef struct costing {
    const plan *plan;
    const text_part *part;
    uint64_t first_text;
    _Atomic size_t next;
    _Atomic int status; /* JOB_CROWDED if a pair is too large */
} costing;

static void work(void *context)
{
    costing *const c = context;
    const size_t count = c->part->entry_count;
    pair_queue q = {0};
    for (size_t i;
         c->status == DULSE_OK && (i = atomic_fetch_add(&c->next, PAIRS_PER_TURN)) < count;) {
        const pair_fate fate = cost_some(&q, c->plan, c->part->entries + i,
                                         min_size(PAIRS_PER_TURN, count - i), c->first_text + i);
        const dulse_status status = fate == PAIR_TOO_LARGE       ? JOB_CROWDED
                                    : fate == PAIR_OUT_OF_MEMORY ? DULSE_ERROR_MEMORY
                                                                 : ask_lookout(&c->plan->lookout);
        if (status != DULSE_OK) c->status = (int)status;
    }
    pair_queue_free(&q);
}

dulse_status dulse_cost_pairs_directly(plan *p, const text_part *part, uint64_t first_text,
                                       bool *complete)
{
    const size_t count = part->entry_count;
    *complete = count > 0 && p->answer == ANSWER_COSTS && has_pair_kernel(p) &&
                !(p->modes & DULSE_MISMATCHES);
    if (!*complete) return DULSE_OK;
    if (first_text + count > pattern_count(p->patterns)) return DULSE_ERROR_PAIRS;

    p->threads = dulse_threads_for(p, PAIR_COST * (double)part->letters);
    costing c = {p, part, first_text, .status = DULSE_OK};
    p->threads = dulse_run_team(p->threads, work, &c);
    const dulse_status status = (dulse_status)c.status;
    *complete = status == DULSE_OK;
    return status == JOB_CROWDED ? DULSE_OK : status;
}
