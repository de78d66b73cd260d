#include "base/parallel.h"
#include "core/engines/scan/pair_queue.h"
#include "core/run/run.h"

#define PAIRS_PER_STEP ((size_t)512)

typedef struct costing {
    const query *query;
    const text_entry *texts;
    uint64_t first_text;
} costing;

/* Each pattern is in one thread's hands. */
static bool flush(pair_queue *queue, const query *q)
{
    if (!cost_queued_pairs(queue, q)) return false;
    for (size_t i = 0; i < queue->count; i++) {
        uint32_t *const cost = &q->lowest_costs[queue->needles[i] / 2];
        *cost = queue->pairs[i].cost < *cost ? queue->pairs[i].cost : *cost;
    }
    queue->count = 0;
    return true;
}

static dulse_status cost_some(void *context, void *local, size_t from, size_t to)
{
    const costing c = *(const costing *)context;
    pair_queue *const queue = local;
    const uint32_t first_strand = !has_strand(c.query, 0), last_strand = has_strand(c.query, 1);
    for (size_t i = from; i < to; i++) {
        for (uint32_t strand = first_strand; strand <= last_strand; strand++) {
            const uint32_t id = 2 * (uint32_t)(c.first_text + i) + strand;
            const pair_fate fate =
                queue_pair(queue, c.query, id, c.texts[i].letters, c.texts[i].length);
            if (fate == PAIR_TOO_LARGE) return SHORTCUT_DECLINED;
            if (fate == PAIR_OUT_OF_MEMORY ||
                (queue->count == QUEUED_PAIRS && !flush(queue, c.query)))
                return DULSE_ERROR_MEMORY;
        }
    }
    return flush(queue, c.query) ? check_cancel(&c.query->cancel) : DULSE_ERROR_MEMORY;
}

static dulse_status free_queue(void *context, void *queue)
{
    (void)context;
    pair_queue_free(queue);
    return DULSE_OK;
}

dulse_status dulse_cost_pairs_directly(query *q, const text_part *part, progress *done)
{
    const size_t count = part->entry_count, patterns = pattern_count(q->patterns);
    if (count == 0 || !has_pair_kernel(q) || !needs_only(q, PAIR_KERNEL_SERVES))
        return SHORTCUT_DECLINED;
    if (done->texts_done + count > patterns) return DULSE_ERROR_PAIRS;

    costing c = {q, part->entries, done->texts_done};
    const parallel_loop loop = {count, PAIRS_PER_STEP, sizeof(pair_queue),
                                &c,    cost_some,      free_queue};
    q->threads = dulse_threads_for(q, costs.pair_letter * (double)part->letters);
    const dulse_status status = dulse_parallel_for(&loop, &q->threads);
    if (status != DULSE_OK) return status;
    dulse_explain(q, "shortcut: %zu pairs went straight to the pair kernel", count);
    done->texts_done += count;
    done->stats->text_letters += part->letters;
    done->served[DULSE_ENGINE_SCAN] = patterns;
    return DULSE_OK;
}
