/* Pairs that wait for the lanes of the pair kernel, with the codes of their texts. */
#ifndef DULSE_CORE_ENGINES_SCAN_PAIR_QUEUE_H
#define DULSE_CORE_ENGINES_SCAN_PAIR_QUEUE_H

#include "core/plan/plan.h"

#define QUEUED_PAIRS ((size_t)32)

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
static inline pair_fate queue_pair(pair_queue *q, const plan *p, uint32_t id, const uint8_t *text,
                                   size_t length)
{
    const bool global = p->modes & DULSE_GLOBAL;
    const needle n = global ? global_needle(p, id) : wanted_needle(p, id);
    if (length + n.k < n.length || (global && length > n.length + n.k)) return PAIR_HOPELESS;
    if (n.k > MOST_SHARED_K || length > n.length + MOST_SHARED_DIAGONALS) return PAIR_TOO_LARGE;
    pair *const added = &q->pairs[q->count];
    *added = (pair){n.codes, NULL, (uint32_t)n.length, (uint32_t)length, (uint32_t)n.k, 0};
    const size_t diagonals = global ? 0 : pair_diagonals(added, false).count;
    if (diagonals > MOST_SHARED_DIAGONALS || diagonals * (n.k + 1) > MOST_SHARED_CELLS)
        return PAIR_TOO_LARGE;

    uint8_t *const room = buffer_room(&q->codes, length + 2 * PAIR_PADDING);
    if (!room) return PAIR_OUT_OF_MEMORY;
    p->kernels->encode(p->patterns->rules, text, length, length, room + PAIR_PADDING);
    q->codes_at[q->count] = q->codes.size + PAIR_PADDING;
    q->codes.size += length; /* other texts are as good as padding */
    q->needles[q->count++] = id;
    return PAIR_QUEUED;
}

/* Sets the costs of the pairs. They stay in the queue until its count is zeroed. */
static inline bool cost_queued_pairs(pair_queue *q, const plan *p)
{
    const size_t vectors = (MOST_SHARED_DIAGONALS + 4) * (MOST_SHARED_K + 4);
    if (q->count == 0) return true;
    if (!dulse_scratch_reserve(&q->lanes, vectors * p->kernels->vector_bytes)) return false;
    for (size_t i = 0; i < q->count; i++)
        q->pairs[i].text = (const uint8_t *)q->codes.data + q->codes_at[i];
    const pair_batch batch = {p->patterns->rules->rule, p->modes & DULSE_GLOBAL, q->pairs, q->count,
                              q->lanes.data};
    p->kernels->cost_pairs(&batch);
    q->codes.size = 0;
    return true;
}

static inline void pair_queue_free(pair_queue *q)
{
    buffer_free(&q->codes);
    scratch_free(&q->lanes);
}

#endif
