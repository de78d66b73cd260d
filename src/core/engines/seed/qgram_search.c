/* table.h says why the samples are enough. Two things here widen what is verified,
 * and so lose nothing:
 *  - In a repeat the same q-gram comes again and again. Its positions are kept as one run, from
 *    the first to the last, so that the work does not grow with positions times needles.
 *  - Under `iupac` a q-gram with wildcards is looked up once for each plain q-gram that it may be.
 *    If those are too many, every needle gets every start that could reach it. */
#include "core/engines/seed/qgram_search.h"

#include "core/plan/costs.h"

#define TURN_LETTERS ((size_t)8192) /* packed and sifted at a time */
#define LONGEST_QGRAM ((size_t)16)
#define PITCH (((TURN_LETTERS + LONGEST_QGRAM) / 8 + PACKED_PADDING + 63) / 64 * 64)
#define PATCH_LETTERS ((size_t)512) /* searched letter by letter if it has a wildcard */
#define RECENT_BITS 9
#define RUN_GAP 512U /* the kernel lists q-grams out of order by up to this much */
#define MOST_EXPANSIONS ((size_t)256)
#define RUNS_AT_ONCE ((size_t)256)
#define MOST_RUNS ((size_t)1 << 18) /* bounds memory */

typedef struct run {
    uint32_t hash, first, last, count;
} run;

typedef struct chain_link {
    uint32_t run, entry;
} chain_link;

typedef struct pass {
    passer *memory;
    candidates *out;
    const task *task;
    const seed_table *table;
    const uint8_t *letters; /* the window, which begins at look_from */
    size_t length;
    pass_tally met;
    bool flooded;
    uint32_t recent[1U << RECENT_BITS]; /* by hash, 1 + the number of the latest run */
    size_t unexpanded;                  /* the first q-gram that no wildcard has covered yet */
    size_t first_given_up, last_given_up;
} pass;

static void look_for_flood(pass *p)
{
    p->flooded |= p->task->plan->may_hand_over && dulse_is_flood(p->task->group, p->met);
}

static bool add_to_runs(pass *p, const qgram *found, size_t count)
{
    buffer *const list = &p->memory->runs;
    if (!buffer_room(list, count * sizeof(run))) return false;
    run *const runs = list->data;
    uint32_t total = (uint32_t)COUNT_OF(*list, run);
    for (size_t i = 0; i < count; i++) {
        const qgram g = found[i];
        uint32_t *const recent = &p->recent[g.hash >> (32 - RECENT_BITS)];
        /* Without a recent run this compares the new one with itself. */
        runs[total] = (run){g.hash, g.position, g.position, 1};
        run *const r = &runs[*recent ? *recent - 1 : total];
        if (r->hash == g.hash && *recent && g.position <= r->last + RUN_GAP &&
            g.position + RUN_GAP >= r->first) {
            if (g.position < r->first) r->first = g.position;
            if (g.position > r->last) r->last = g.position;
            r->count++;
        } else {
            *recent = ++total;
        }
    }
    p->met.qgrams += count;
    p->met.runs += total - COUNT_OF(*list, run);
    list->size = total * sizeof(run);
    return true;
}

static bool piece_is_there(const pass *p, const seed_entry *e, size_t position)
{
    const plan *const search = p->task->plan;
    const size_t length = p->table->shape.cut.length, shift = e->place % MAX_STRIDE;
    if (position < shift || position - shift + length > p->length) return false;
    const uint8_t *const piece =
        needle_at(search->patterns, e->needle).codes + e->place / MAX_STRIDE;
    return search->kernels->common_prefix(search->patterns->rules, piece,
                                          p->letters + (position - shift), length,
                                          p->length - (position - shift)) == length;
}

static dulse_status add_sighting(const pass *p, run r, const seed_entry *e)
{
    const bool single = r.first == r.last && !e->repeats;
    if (single && p->table->shape.checks_pieces && !piece_is_there(p, e, r.first)) return DULSE_OK;
    const extent offsets = extent_of(p->table, e);
    const int64_t origin = (int64_t)p->task->look_from;
    return dulse_candidates_add(p->out, e->needle, origin + r.first - offsets.last,
                                origin + r.last - offsets.first, r.count);
}

/* Follows the chains of some runs one link a round, with no branch on what it finds. Following
 * one chain at a time would wait for the memory at every link. */
static dulse_status look_up_runs(pass *p, const run *runs, size_t count)
{
    const seed_table *const t = p->table;
    const seed_entry *const entries = t->entries.data;
    chain_link open[RUNS_AT_ONCE] = {0}, equal[RUNS_AT_ONCE] = {0};
    size_t open_count = 0;
    p->met.runs_looked_up += count;
    for (size_t i = 0; i < count; i++)
        __builtin_prefetch(&t->buckets[runs[i].hash >> t->bucket_shift]);
    for (uint32_t i = 0; i < count; i++) {
        open[open_count] = (chain_link){i, t->buckets[runs[i].hash >> t->bucket_shift]};
        __builtin_prefetch(&entries[open[open_count].entry]);
        open_count += open[open_count].entry != 0;
    }
    dulse_status status = DULSE_OK;
    while (open_count > 0 && status == DULSE_OK && !p->flooded) {
        size_t still_open = 0, equal_count = 0;
        for (size_t i = 0; i < open_count; i++) {
            const chain_link l = open[i];
            const seed_entry e = entries[l.entry];
            __builtin_prefetch(&entries[e.next]);
            equal[equal_count] = l;
            equal_count += e.hash == runs[l.run].hash;
            open[still_open] = (chain_link){l.run, e.next};
            still_open += e.next != 0;
        }
        open_count = still_open;
        p->met.sightings += equal_count;
        look_for_flood(p);
        for (size_t i = 0; i < equal_count && status == DULSE_OK; i++)
            status = add_sighting(p, runs[equal[i].run], &entries[equal[i].entry]);
    }
    return status;
}

/* Looks up the runs in hand, if there are that many, and forgets them. */
static dulse_status drain_runs(pass *p, size_t least)
{
    const run *const runs = p->memory->runs.data;
    const size_t count = COUNT_OF(p->memory->runs, run);
    if (count < least) return DULSE_OK;
    dulse_status status = DULSE_OK;
    for (size_t i = 0; i < count && status == DULSE_OK && !p->flooded; i += RUNS_AT_ONCE)
        status = look_up_runs(p, runs + i, min_size(count - i, RUNS_AT_ONCE));
    p->memory->runs.size = 0;
    memset(p->recent, 0, sizeof p->recent);
    return status;
}

/* For every needle, the starts from which it can reach the positions first..last. */
static dulse_status add_everything(const pass *p, size_t first, size_t last)
{
    const task *const t = p->task;
    dulse_status status = DULSE_OK;
    for (size_t i = 0; i < t->group->count && status == DULSE_OK; i++) {
        const uint32_t id = t->group->needles[i];
        const size_t reach = needle_at(t->plan->patterns, id).length;
        status = dulse_candidates_add(p->out, id, (int64_t)(t->look_from + first) - (int64_t)reach,
                                      (int64_t)(t->look_from + last), ENOUGH_VOTES);
    }
    return status;
}

/* The bases that the q letters at a position may be. Returns how many q-grams that makes. */
static size_t read_sets(const pass *p, size_t position, uint16_t *sets)
{
    const letter_rules *const rules = p->task->plan->patterns->rules;
    size_t expansions = 1;
    for (size_t i = 0; i < p->table->shape.q; i++) {
        const uint8_t letter = position + i < p->length ? p->letters[position + i] : 0;
        sets[i] = rules->bases[letter % 32] ? rules->bases[letter % 32] : 1;
        expansions *= (size_t)__builtin_popcount(sets[i]);
    }
    return expansions;
}

static dulse_status expand_qgram(pass *p, size_t position)
{
    const qgram_filter filter = p->table->filter;
    uint16_t sets[LONGEST_QGRAM];
    p->met.wildcard_qgrams++;
    if (read_sets(p, position, sets) > MOST_EXPANSIONS) {
        p->first_given_up = min_size(p->first_given_up, position);
        p->last_given_up = position;
        return DULSE_OK;
    }
    buffer *const keys = &p->memory->keys;
    keys->size = 0;
    if (!dulse_expand_keys(sets, filter.q, 2, keys)) return DULSE_ERROR_MEMORY;
    p->met.expansions += COUNT_OF(*keys, uint32_t);
    for (size_t i = 0; i < COUNT_OF(*keys, uint32_t); i++) {
        const uint32_t key = ((const uint32_t *)keys->data)[i];
        const qgram g = {key * QGRAM_HASH, (uint32_t)position};
        if (qgram_bits(key) & ~filter.words[g.hash >> filter.word_shift]) continue;
        if (!add_to_runs(p, &g, 1)) return DULSE_ERROR_MEMORY;
    }
    return drain_runs(p, MOST_RUNS);
}

/* Expands the q-grams that cover a wildcard among some letters. Packing those once more is the
 * quickest way to learn that they have none. */
static dulse_status expand_patch(pass *p, size_t from, size_t to)
{
    const plan *const search = p->task->plan;
    const uint8_t *const symbols = search->patterns->rules->symbols;
    uint8_t planes[2 * (PATCH_LETTERS / 8 + PACKED_PADDING)];
    const packed_text patch = {planes, 2, sizeof planes / 2, to - from};
    if (!search->kernels->pack(symbols, p->letters + from, &patch)) return DULSE_OK;

    const size_t q = p->table->shape.q, stride = p->table->shape.stride;
    dulse_status status = DULSE_OK;
    p->met.wildcard_letters += to - from;
    for (size_t at = from; at < to; at++) {
        if (!(symbols[p->letters[at] % 32] & SYMBOL_IS_WILDCARD)) continue;
        p->unexpanded = max_size(p->unexpanded, next_sample(floor_sub(at + 1, q), stride));
        for (; p->unexpanded <= at; p->unexpanded = next_sample(p->unexpanded + 1, stride)) {
            status = expand_qgram(p, p->unexpanded);
            look_for_flood(p);
            if (status != DULSE_OK || p->flooded) return status;
        }
    }
    return status;
}

static dulse_status sift_turn(pass *p, size_t from, size_t to)
{
    _Alignas(MAX_VECTOR_BYTES) uint8_t planes[4 * PITCH];
    const plan *const search = p->task->plan;
    const size_t packed = min_size(to + LONGEST_QGRAM, p->length) - from;
    const sifting s = {.text = {planes, p->table->plane_count, PITCH, packed},
                       .filter = p->table->filter,
                       .count = to - from,
                       .origin = (uint32_t)from,
                       .upcoming = p->letters + to,
                       .found = buffer_room(&p->memory->qgrams, (to - from + 1) * sizeof(qgram))};
    if (!s.found) return DULSE_ERROR_MEMORY;
    const bool wildcards =
        search->kernels->pack(search->patterns->rules->symbols, p->letters + from, &s.text);
    if (!add_to_runs(p, s.found, search->kernels->sift(&s))) return DULSE_ERROR_MEMORY;
    p->met.letters_sifted = to;
    look_for_flood(p);
    dulse_status status = drain_runs(p, MOST_RUNS);
    for (; wildcards && from < to && status == DULSE_OK && !p->flooded; from += PATCH_LETTERS)
        status = expand_patch(p, from, min_size(from + PATCH_LETTERS, to));
    return status;
}

dulse_status dulse_pass(passer *memory, candidates *c, bool *flooded)
{
    const task *const t = c->task;
    const size_t length = min_size(t->chunk->length, t->look_to + t->group->reach) - t->look_from;
    pass p = {.memory = memory,
              .out = c,
              .task = t,
              .table = &t->group->table,
              .letters = t->chunk->letters + t->look_from,
              .length = length,
              .first_given_up = SIZE_MAX};
    if (p.table->shape.cut.length == 0) return add_everything(&p, 0, length);

    memory->runs.size = 0;
    p.met.letters = length;
    dulse_status status = DULSE_OK;
    for (size_t from = 0; from < length && status == DULSE_OK && !p.flooded; from += TURN_LETTERS)
        status = sift_turn(&p, from, min_size(from + TURN_LETTERS, length));
    if (status == DULSE_OK) status = drain_runs(&p, 1);
    if (status == DULSE_OK && !p.flooded && p.first_given_up != SIZE_MAX)
        status = add_everything(&p, p.first_given_up, p.last_given_up);
    *flooded = p.flooded;
    return status;
}

void dulse_passer_free(passer *p)
{
    buffer_free(&p->qgrams);
    buffer_free(&p->keys);
    buffer_free(&p->runs);
}
