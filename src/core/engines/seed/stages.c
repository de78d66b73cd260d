/* Takes the occurrences of seeds through three stages, each dearer and each with fewer left: is the
 * diagonal new, are enough blocks intact around it, and what does its band cost? The costs tell the
 * search which strata it can skip. */
#include "base/prefetch.h"
#include "core/engines/seed/lookup.h"

#define SEEN_BITS 11U
#define LOCATED_AT_ONCE ((size_t)32)
#define WAITING ((size_t)16) /* diagonals whose letters are being fetched */
#define BANDS_PER_CALL ((size_t)32)
#define FETCHED_LETTERS ((size_t)96) /* the blocks of most diagonals fail within so many */

static void lower_text_bound(hit_finder *f, size_t position, size_t cost)
{
    text_bounds *const b = f->bounds;
    size_t text = 0;
    f->suffixes.damaged |= !dulse_index_find_text(f->suffixes.index, position, &text);
    if (cost >= __atomic_load_n(&b->costs[text], __ATOMIC_RELAXED)) return;
    pthread_mutex_lock(&b->mutex);
    if (cost < b->costs[text]) {
        b->texts_by_cost[b->costs[text]]--;
        b->texts_by_cost[cost]++;
        __atomic_store_n(&b->costs[text], (uint8_t)cost, __ATOMIC_RELAXED);
        size_t highest = MOST_STAGED_K + 1;
        while (b->texts_by_cost[highest] == 0)
            highest--;
        if (highest <= MOST_STAGED_K) b->highest = highest;
    }
    pthread_mutex_unlock(&b->mutex);
}

/* A band that holds a separator may join two texts, so its cost proves nothing. */
static void take_band(hit_finder *f, index_hit hit, const narrow_band *band)
{
    const query *const q = f->query;
    const bool proves_cost =
        (q->lowest_costs || f->bounds->costs) && is_unconstrained(q) &&
        !memchr(buffer_at(&f->windows, band->from), 0, band->needle.length + 2 * band->needle.k);
    if (proves_cost && q->lowest_costs) lower_cost(q, f->searches[hit.needle].id / 2, hit.cost);
    if (proves_cost && f->bounds->costs) lower_text_bound(f, hit.key - HIT_BIAS, hit.cost);
    if (!proves_cost || !needs(q, NEEDS_COSTS)) add_hit(f, hit);
}

static void verify_bands(hit_finder *f)
{
    start found[BANDS_PER_CALL * (2 * MOST_STAGED_K + 1) + 1];
    uint32_t found_after[BANDS_PER_CALL];
    const band_batch batch = {f->query->patterns->rules,       f->windows.data, f->bands.data,
                              COUNT_OF(f->bands, narrow_band), found,           found_after};
    if (batch.count > 0) f->query->kernels->verify_bands(&batch);
    for (size_t i = 0, at = 0; i < batch.count; i++) {
        index_hit hit = ((const index_hit *)f->band_hits.data)[i];
        for (hit.cost = UINT32_MAX; at < found_after[i]; at++)
            hit.cost = found[at].cost < hit.cost ? found[at].cost : hit.cost;
        if (hit.cost != UINT32_MAX) take_band(f, hit, &batch.bands[i]);
    }
    f->bands.size = f->windows.size = f->band_hits.size = 0;
}

/* The letters are copied, since a band has positions of 32 bits. */
static void add_band(hit_finder *f, index_hit hit, needle n, const uint8_t *letters)
{
    const uint32_t from = (uint32_t)f->windows.size, to = from + 2 * (uint32_t)n.k + 1;
    const narrow_band band = {n, from, to, from, to};
    if (!buffer_room(&f->bands, sizeof band) || !buffer_room(&f->band_hits, sizeof hit) ||
        !buffer_append(&f->windows, letters, n.length + 2 * n.k)) {
        f->suffixes.out_of_memory = true;
        return;
    }
    buffer_append(&f->bands, &band, sizeof band);
    buffer_append(&f->band_hits, &hit, sizeof hit);
    if (COUNT_OF(f->bands, narrow_band) == BANDS_PER_CALL || f->windows.size > MAX_STARTS)
        verify_bands(f);
}

static void test_diagonal(hit_finder *f, index_hit hit)
{
    const dulse_index *const index = f->suffixes.index;
    const needle_search *const s = &f->searches[hit.needle];
    const size_t useless = useless_cost(f, s);
    if (useless == 0) return;
    const needle n = {s->needle.codes, s->needle.length, useless - 1};
    const size_t from = hit.key - HIT_BIAS - n.k, count = n.length + 2 * n.k;
    if (hit.key < HIT_BIAS + n.k || from + count > index_length(index)) {
        add_hit(f, hit); /* it is left to the verifier, which knows where texts end */
        return;
    }
    const uint8_t *const letters = index_letters(index) + from;
    const letter_rules *const rules = f->suffixes.rules;
    f->suffixes.damaged |= !index_verify_letters(index, from, count);
    if (!matches_by_equality(index, rules) ||
        f->query->kernels->has_intact_blocks(rules->rule, &n, letters))
        add_band(f, hit, n, letters);
}

/* Forgets some, which are then merely tested again. */
static bool is_new(hit_finder *f, uint64_t key, uint32_t id)
{
    index_hit *const seen =
        &f->seen[(key + ((uint64_t)id << 40)) * UINT64_C(0x9E3779B97F4A7C15) >> (64 - SEEN_BITS)];
    const bool is_known = (seen->key == key) & (seen->needle == id);
    seen->key = key;
    seen->needle = id;
    return !is_known;
}

typedef struct diagonal_queue {
    index_hit waiting[WAITING];
    size_t count; /* that have ever joined */
} diagonal_queue;

static void add_range(hit_finder *f, diagonal_queue *queue, uint32_t search, const suffix_range *r)
{
    const needle_search *const s = &f->searches[search];
    const uintptr_t letters = (uintptr_t)index_letters(f->suffixes.index) - HIT_BIAS - s->needle.k;
    for (size_t from = r->from; from < r->to && useless_cost(f, s) > s->covered;
         from += LOCATED_AT_ONCE) {
        uint64_t positions[LOCATED_AT_ONCE];
        const size_t count =
            dulse_locate(&f->suffixes, r, from, min_size(from + LOCATED_AT_ONCE, r->to), positions);
        for (size_t i = 0; i < count; i++) {
            const index_hit hit = {positions[i] + HIT_BIAS - r->offset, search, 0};
            if (!is_new(f, hit.key, s->id)) continue;
            prefetch_start((const void *)(letters + hit.key), // NOLINT(*-no-int-to-ptr)
                           FETCHED_LETTERS);
            index_hit *const place = &queue->waiting[queue->count % WAITING];
            if (queue->count++ >= WAITING) test_diagonal(f, *place);
            *place = hit;
        }
    }
}

void dulse_verify_in_stages(hit_finder *f, size_t count)
{
    if (!f->seen) f->seen = calloc((size_t)1 << SEEN_BITS, sizeof *f->seen);
    f->suffixes.out_of_memory |= !f->seen;
    diagonal_queue queue = {.count = 0};
    for (uint32_t search = 0; search < count && f->seen; search++) {
        const needle_search *const s = &f->searches[search];
        for (size_t i = s->first_range; i < s->end_range && s->needle.k <= MOST_STAGED_K; i++)
            if (range_at(f, i)->from < range_at(f, i)->to)
                add_range(f, &queue, search, range_at(f, i));
    }
    for (size_t i = floor_sub(queue.count, WAITING); i < queue.count; i++)
        test_diagonal(f, queue.waiting[i % WAITING]);
    verify_bands(f);
    f->candidates += queue.count;
}
