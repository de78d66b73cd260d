/* Pairs that wait for the lanes of the pair kernel, with the codes of their texts. */
#ifndef DULSE_CORE_ENGINES_SCAN_PAIR_QUEUE_H
#define DULSE_CORE_ENGINES_SCAN_PAIR_QUEUE_H

#include "core/input/query.h"

#define QUEUED_PAIRS ((size_t)32)

/* The needs for which the kernel's cost is the whole answer. */
#define PAIR_KERNEL_SERVES (NEEDS_PAIRS | NEEDS_GLOBAL | NEEDS_COSTS)

/* Beyond these a pair is quicker alone. */
#define MOST_SHARED_K ((size_t)47)
#define MOST_SHARED_DIAGONALS ((size_t)256)
#define MOST_SHARED_CELLS ((size_t)2304)

/* One thread's memory. Starts zeroed. */
typedef struct pair_queue {
    size_t count;
    pair pairs[QUEUED_PAIRS];
    uint32_t needles[QUEUED_PAIRS];
    size_t codes_at[QUEUED_PAIRS];
    buffer codes;
    scratch lanes;
} pair_queue;

typedef enum pair_fate {
    PAIR_QUEUED,
    PAIR_HOPELESS, /* by its lengths */
    PAIR_TOO_LARGE,
    PAIR_OUT_OF_MEMORY
} pair_fate;

/* The queue must not be full. */
static inline pair_fate queue_pair(pair_queue *queue, const query *q, uint32_t id,
                                   const uint8_t *text, size_t length)
{
    const bool global = needs(q, NEEDS_GLOBAL);
    const needle n = constrained_needle(q, id);
    if (count_starts(n.length, n.k, length) == 0 || (global && length > n.length + n.k))
        return PAIR_HOPELESS;
    if (n.k > MOST_SHARED_K || length > n.length + MOST_SHARED_DIAGONALS) return PAIR_TOO_LARGE;
    pair *const added = &queue->pairs[queue->count];
    *added = (pair){n.codes, NULL, (uint32_t)n.length, (uint32_t)length, (uint32_t)n.k, 0};
    const size_t diagonals = global ? 0 : pair_diagonals(added, false).count;
    if (diagonals > MOST_SHARED_DIAGONALS || diagonals * (n.k + 1) > MOST_SHARED_CELLS)
        return PAIR_TOO_LARGE;

    uint8_t *const room = buffer_room(&queue->codes, length + 2 * PAIR_PADDING);
    if (!room) return PAIR_OUT_OF_MEMORY;
    q->kernels->encode(q->patterns->rules, text, length, length, room + PAIR_PADDING);
    queue->codes_at[queue->count] = queue->codes.size + PAIR_PADDING;
    queue->codes.size += length; /* other texts are as good as padding */
    queue->needles[queue->count++] = id;
    return PAIR_QUEUED;
}

/* Sets the costs of the pairs. They stay in the queue until its count is zeroed. */
static inline bool cost_queued_pairs(pair_queue *queue, const query *q)
{
    const size_t vectors = (MOST_SHARED_DIAGONALS + 4) * (MOST_SHARED_K + 4);
    if (queue->count == 0) return true;
    if (!dulse_scratch_reserve(&queue->lanes, vectors * q->kernels->vector_bytes)) return false;
    for (size_t i = 0; i < queue->count; i++)
        queue->pairs[i].text = (const uint8_t *)queue->codes.data + queue->codes_at[i];
    const pair_batch batch = {q->patterns->rules->rule, needs(q, NEEDS_GLOBAL), queue->pairs,
                              queue->count, queue->lanes.data};
    q->kernels->cost_pairs(&batch);
    queue->codes.size = 0;
    return true;
}

static inline void pair_queue_free(pair_queue *queue)
{
    buffer_free(&queue->codes);
    scratch_free(&queue->lanes);
}

/* Whether pairs go to this kernel, which is part of the scan engine. */
static inline bool has_pair_kernel(const query *q)
{
    return needs(q, NEEDS_PAIRS) &&
           (q->engine == DULSE_ENGINE_AUTO || q->engine == DULSE_ENGINE_SCAN);
}

#endif
