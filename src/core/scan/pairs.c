/* A pair with few diagonals and a small k shares the lanes of the pair kernel, which gives its
 * lowest cost. Often that is all that is asked; if not, only the pairs within k go on to have their
 * starts listed. Any other pair is scanned by itself. */
#include "core/scan/pairs.h"

#define PAIRS_PER_CALL ((size_t)64)

/* Beyond these a pair is quicker alone. */
#define MOST_SHARED_K 47U
#define MOST_SHARED_DIAGONALS ((size_t)256)
#define MOST_SHARED_CELLS ((size_t)2304)

typedef struct pairing {
    pairer *memory;
    scanner *scanner;
    verifier *verifier;
    const task *task;
    bool global;
    const uint8_t *codes; /* of the chunk's letters from `first_coded` on */
    size_t first_coded;

    size_t count; /* of those that wait for the kernel */
    pair pairs[PAIRS_PER_CALL];
    uint32_t needles[PAIRS_PER_CALL], segments[PAIRS_PER_CALL];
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
    const uint32_t id = p->needles[i], cost = p->pairs[i].cost;
    if (!(search->modes & DULSE_MISMATCHES)) {
        if (search->answer == ANSWER_COSTS) {
            lower_cost(search, id / 2, cost);
            return DULSE_OK;
        }
        if (p->global && cost != DULSE_NO_HIT) {
            const task t = narrowed(p, p->segments[i]);
            const start first = {segment_at(t.chunk, p->segments[i])->begin, cost};
            return dulse_mark_hits(&t, id, &first, 1);
        }
    }
    return cost == DULSE_NO_HIT ? DULSE_OK : search_alone(p, id, p->segments[i]);
}

static dulse_status flush(pairing *p)
{
    const plan *const search = p->task->plan;
    const pair_batch batch = {search->patterns->rules->rule, p->global, p->pairs, p->count,
                              p->memory->lanes.data};
    search->kernels->cost_pairs(&batch);
    dulse_status status = DULSE_OK;
    for (size_t i = 0; i < p->count && status == DULSE_OK; i++)
        status = take_cost(p, i);
    p->count = 0;
    return status;
}

static dulse_status add_pair(pairing *p, uint32_t id, size_t segment_index)
{
    const plan *const search = p->task->plan;
    const segment *const s = segment_at(p->task->chunk, segment_index);
    const needle n = p->global ? global_needle(search, id) : wanted_needle(search, id);
    const size_t length = s->end - s->begin;
    if (length + n.k < n.length || (p->global && length > n.length + n.k)) return DULSE_OK;

    pair *const added = &p->pairs[p->count];
    *added = (pair){n.codes,
                    p->codes + (s->begin - p->first_coded),
                    (uint32_t)n.length,
                    (uint32_t)length,
                    (uint32_t)n.k,
                    0};
    const size_t diagonals = pair_diagonals(added, p->global).count;
    if (n.k > MOST_SHARED_K || diagonals > MOST_SHARED_DIAGONALS ||
        diagonals * (n.k + 1) > MOST_SHARED_CELLS)
        return search_alone(p, id, segment_index);
    p->needles[p->count] = id;
    p->segments[p->count++] = (uint32_t)segment_index;
    return p->count < PAIRS_PER_CALL ? DULSE_OK : flush(p);
}

static bool encode(pairing *p, size_t first, size_t last)
{
    const plan *const search = p->task->plan;
    const chunk *const c = p->task->chunk;
    p->first_coded = segment_at(c, first)->begin;
    const size_t count = segment_at(c, last)->end - p->first_coded;
    uint8_t *const padded = dulse_scratch_reserve(&p->memory->codes, count + 2 * PAIR_PADDING);
    const size_t vectors = (MOST_SHARED_DIAGONALS + 2) * (MOST_SHARED_K + 3);
    if (!padded ||
        !dulse_scratch_reserve(&p->memory->lanes, vectors * search->kernels->vector_bytes))
        return false;
    p->codes = padded + PAIR_PADDING;
    search->kernels->encode(search->patterns->rules, c->letters + p->first_coded, count,
                            c->length - p->first_coded, padded + PAIR_PADDING);
    return true;
}

dulse_status dulse_scan_pairs(pairer *memory, scanner *s, verifier *v, const task *t)
{
    const plan *const search = t->plan;
    pairing p = {.memory = memory,
                 .scanner = s,
                 .verifier = v,
                 .task = t,
                 .global = search->modes & DULSE_GLOBAL};
    const size_t first = find_segment(t->chunk, 0, t->from);
    const size_t last = find_segment(t->chunk, first, t->to - 1);
    if (!encode(&p, first, last)) return DULSE_ERROR_MEMORY;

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

void dulse_pairer_free(pairer *memory)
{
    scratch_free(&memory->codes);
    scratch_free(&memory->lanes);
}
