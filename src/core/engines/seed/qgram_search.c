/* The seed engine without an index: one reading of the text finds the seeds of a whole group.
 *
 * table.h says why the samples are enough. Two things here widen what is verified,
 * and so lose nothing:
 *  - In a repeat the same q-gram comes again and again. Its positions are kept as one run, from
 *    the first to the last, so that the work does not grow with positions times needles.
 *  - Under `iupac` a q-gram with wildcards is looked up once for each plain q-gram that it may be.
 *    If those are too many, every needle gets every start that could reach it. */
#include <stdatomic.h>

#include "core/engines/seed/halves.h"
#include "core/engines/seed/table.h"

#define TURN_LETTERS ((size_t)8192) /* packed and filtered at a time */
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

/* What a search has met so far. */
typedef struct qgram_counts {
    size_t letters_filtered;
    size_t qgrams;               /* that passed the filter */
    size_t runs, runs_looked_up; /* of those q-grams */
    size_t seed_hits;
    size_t wildcard_letters; /* read one by one, to find the wildcards */
    size_t wildcard_qgrams, expansions;
} qgram_counts;

/* One thread's memory. */
typedef struct qgram_memory {
    candidates candidates;
    buffer qgrams, keys, runs;
} qgram_memory;

typedef struct qgram_search {
    qgram_memory *memory;
    candidates *out;
    const task *task;
    const group *group;
    const seed_table *table;
    const uint8_t *letters; /* the window, which begins at look_from */
    size_t length;
    qgram_counts met;
    bool overflowed;
    uint32_t recent[1U << RECENT_BITS]; /* by hash, 1 + the number of the latest run */
    size_t unexpanded;                  /* the first q-gram that no wildcard has covered yet */
    size_t first_given_up, last_given_up;
} qgram_search;

/* The search overflows if, at the rate so far, what remains costs about as much as a scan. */
static void check_budget(qgram_search *p)
{
    const qgram_counts *const met = &p->met;
    const double letters = (double)p->length, scan = p->group->scan_cost * letters;
    const double expanded = (double)met->wildcard_letters * costs.wild_letter +
                            (double)met->wildcard_qgrams * costs.wild_qgram +
                            (double)met->expansions * costs.expansion;
    const double on_qgrams = (double)met->qgrams * costs.repeated_qgram +
                             (double)met->runs * costs.passed_qgram + expanded;
    const double on_hits = (double)met->seed_hits * costs.seed_hit;
    if (!has_budget(p->task->query) || on_qgrams + on_hits < costs.overflow_share * scan + 1000)
        return;
    const double done = (double)met->letters_filtered;
    const double to_filter = (letters / done - 1) * (on_qgrams + done * p->group->qgram_cost);
    const double to_look_up =
        met->runs_looked_up ? on_hits * (double)met->runs / (double)met->runs_looked_up : 0;
    p->overflowed |= to_filter + to_look_up > (1 - 2 * costs.overflow_share) * scan ||
                     on_qgrams + on_hits > scan;
}

static bool add_to_runs(qgram_search *p, const qgram *found, size_t count)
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

static bool seed_is_there(const qgram_search *p, const seed_entry *e, size_t position)
{
    const query *const search = p->task->query;
    const size_t length = p->table->shape.cut.length, shift = e->origin % MAX_STRIDE;
    if (position < shift || position - shift + length > p->length) return false;
    const uint8_t *const seed =
        needle_at(search->patterns, e->needle).codes + e->origin / MAX_STRIDE;
    return search->kernels->common_prefix(search->patterns->rules, seed,
                                          p->letters + (position - shift), length,
                                          p->length - (position - shift)) == length;
}

static dulse_status add_seed_hit(const qgram_search *p, run r, const seed_entry *e)
{
    const bool single = r.first == r.last && !e->repeats;
    if (single && p->table->shape.checks_seeds && !seed_is_there(p, e, r.first)) return DULSE_OK;
    const extent offsets = extent_of(p->table, e);
    const int64_t origin = (int64_t)p->task->look_from;
    return dulse_candidates_add(p->out, e->needle, origin + r.first - offsets.last,
                                origin + r.last - offsets.first, r.count);
}

/* Follows the chains of some runs one link a round, with no branch on what it finds. Following
 * one chain at a time would wait for the memory at every link. */
static dulse_status look_up_runs(qgram_search *p, const run *runs, size_t count)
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
    while (open_count > 0 && status == DULSE_OK && !p->overflowed) {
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
        p->met.seed_hits += equal_count;
        check_budget(p);
        for (size_t i = 0; i < equal_count && status == DULSE_OK; i++)
            status = add_seed_hit(p, runs[equal[i].run], &entries[equal[i].entry]);
    }
    return status;
}

/* Looks up the runs in hand, if there are that many, and forgets them. */
static dulse_status drain_runs(qgram_search *p, size_t least)
{
    const run *const runs = p->memory->runs.data;
    const size_t count = COUNT_OF(p->memory->runs, run);
    if (count < least) return DULSE_OK;
    dulse_status status = DULSE_OK;
    for (size_t i = 0; i < count && status == DULSE_OK && !p->overflowed; i += RUNS_AT_ONCE)
        status = look_up_runs(p, runs + i, min_size(count - i, RUNS_AT_ONCE));
    p->memory->runs.size = 0;
    memset(p->recent, 0, sizeof p->recent);
    return status;
}

/* For every needle, the starts from which it can reach the positions first..last. */
static dulse_status add_everything(const qgram_search *p, size_t first, size_t last)
{
    const task *const t = p->task;
    dulse_status status = DULSE_OK;
    for (size_t i = 0; i < p->group->count && status == DULSE_OK; i++) {
        const uint32_t id = p->group->needles[i];
        const size_t reach = needle_at(t->query->patterns, id).length;
        status = dulse_candidates_add(p->out, id, (int64_t)(t->look_from + first) - (int64_t)reach,
                                      (int64_t)(t->look_from + last), ENOUGH_VOTES);
    }
    return status;
}

/* The bases that the q letters at a position may be. Returns how many q-grams that makes. */
static size_t read_sets(const qgram_search *p, size_t position, uint16_t *sets)
{
    const letter_rules *const rules = p->task->query->patterns->rules;
    size_t expansions = 1;
    for (size_t i = 0; i < p->table->shape.q; i++) {
        const uint8_t letter = position + i < p->length ? p->letters[position + i] : 0;
        sets[i] = rules->bases[letter % 32] ? rules->bases[letter % 32] : 1;
        expansions *= (size_t)__builtin_popcount(sets[i]);
    }
    return expansions;
}

static dulse_status expand_qgram(qgram_search *p, size_t position)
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
static dulse_status expand_patch(qgram_search *p, size_t from, size_t to)
{
    const query *const search = p->task->query;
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
            check_budget(p);
            if (status != DULSE_OK || p->overflowed) return status;
        }
    }
    return status;
}

static dulse_status filter_turn(qgram_search *p, size_t from, size_t to)
{
    _Alignas(MAX_VECTOR_BYTES) uint8_t planes[4 * PITCH];
    const query *const search = p->task->query;
    const size_t packed = min_size(to + LONGEST_QGRAM, p->length) - from;
    const qgram_batch s = {.text = {planes, p->table->plane_count, PITCH, packed},
                           .filter = p->table->filter,
                           .count = to - from,
                           .origin = (uint32_t)from,
                           .upcoming = p->letters + to,
                           .found =
                               buffer_room(&p->memory->qgrams, (to - from + 1) * sizeof(qgram))};
    if (!s.found) return DULSE_ERROR_MEMORY;
    const bool wildcards =
        search->kernels->pack(search->patterns->rules->symbols, p->letters + from, &s.text);
    if (!add_to_runs(p, s.found, search->kernels->filter_qgrams(&s))) return DULSE_ERROR_MEMORY;
    p->met.letters_filtered = to;
    check_budget(p);
    dulse_status status = drain_runs(p, MOST_RUNS);
    for (; wildcards && from < to && status == DULSE_OK && !p->overflowed; from += PATCH_LETTERS)
        status = expand_patch(p, from, min_size(from + PATCH_LETTERS, to));
    return status;
}

/* Adds the task's candidates, which are incomplete after an overflow. */
static dulse_status find_candidates(qgram_search *p)
{
    if (p->table->shape.cut.length == 0) return add_everything(p, 0, p->length);
    if (p->table->halves)
        return dulse_halves_search(p->table->halves, p->letters, p->length, p->out);
    p->memory->runs.size = 0;
    dulse_status status = DULSE_OK;
    for (size_t at = 0; at < p->length && status == DULSE_OK && !p->overflowed; at += TURN_LETTERS)
        status = filter_turn(p, at, min_size(at + TURN_LETTERS, p->length));
    if (status == DULSE_OK) status = drain_runs(p, 1);
    if (status == DULSE_OK && !p->overflowed && p->first_given_up != SIZE_MAX)
        status = add_everything(p, p->first_given_up, p->last_given_up);
    return status;
}

static dulse_status search(void *workspace, const assignment *a)
{
    qgram_memory *const memory = workspace;
    candidates *const c = &memory->candidates;
    const task *const t = a->task;
    group *const g = a->group;
    if (g->resting > 0 && atomic_fetch_sub(&g->resting, 1) > 0) {
        c->declined += a->count;
        return decline(a, a->needles, a->count);
    }
    qgram_search p = {.memory = memory,
                      .out = c,
                      .task = t,
                      .group = g,
                      .table = g->prepared,
                      .letters = t->chunk->letters + t->look_from,
                      .length = min_size(t->chunk->length, t->look_to + g->reach) - t->look_from,
                      .first_given_up = SIZE_MAX};
    dulse_candidates_begin(c, a);
    dulse_status status = find_candidates(&p);
    if (status != DULSE_OK) return status;
    c->declined += p.overflowed ? a->count : 0;
    status = p.overflowed ? decline(a, a->needles, a->count) : dulse_candidates_verify(c);
    if (2 * COUNT_OF(*a->declined, uint32_t) >= a->count) g->resting = rest_after_overflow(g);
    return status;
}

static void finish(void *workspace, dulse_stats *stats)
{
    qgram_memory *const memory = workspace;
    dulse_candidates_finish(&memory->candidates, stats);
    buffer_free(&memory->qgrams);
    buffer_free(&memory->keys);
    buffer_free(&memory->runs);
}

const engine dulse_seed_engine = {
    .id = DULSE_ENGINE_SEED,
    .info = {"seed", true, "A lossless pigeonhole filter, for long or many patterns."},
    .abilities = SHARES_WORK,
    .prepare = dulse_table_build,
    .release = dulse_table_free,
    .workspace_size = sizeof(qgram_memory),
    .search = search,
    .finish = finish};
