/* Needles whose exact seeds can have one length form a length class. Each way of searching a class
 * is priced as if the text were random, and dynamic programming joins neighbouring classes where a
 * shared table is cheaper. */
#include <math.h>

#include "core/engines/seed/table.h"
#include "core/plan/grouping.h"

/* How many strings of `length` symbols a seed with one edit stands for. */
static double neighbours(const workload *w, size_t length)
{
    return (double)length * (codes_are_bases(w->query->patterns->rules) ? 8.5 : 45);
}

/* ---- One length class ---- */

static const unsigned block_strides[] = {4, 8, 11, 16, 32};
#define BLOCK_KINDS (sizeof block_strides / sizeof *block_strides)

typedef struct length_class {
    size_t count;
    size_t exact_length, inexact_length; /* the least */
    double scan_cost;
    /* Seeds, and seeds times the cost of a false band: if all are exact; and
     * otherwise, of those that may differ and those that may not. */
    double seeds[3], risks[3];
    size_t highest_k;
    double letters;
    double block_risks[BLOCK_KINDS]; /* per letter, of false bands; infinite without room */
} length_class;

enum {
    EXACT,
    DIFFERING,
    LEFT_OVER
};

static unsigned longest_qgram(const workload *w)
{
    return 32 / (unsigned)plane_count_of(w->query->patterns->rules);
}

/* Quicker than pow, which matters for a batch of many lengths. */
static double raised(double base, size_t exponent)
{
    double power = 1;
    for (; exponent > 0 && power > 1e-30; exponent /= 2, base *= base)
        power *= exponent % 2 ? base : 1;
    return power;
}

/* False bands per letter. One needs other seed hits within k diagonals, whose chance is bounded
 * as for a Poisson process, with room for a text's uneven composition. */
static double false_bands(const workload *w, needle n, seed_shape blocks)
{
    const size_t votes = intact_blocks(n, blocks);
    if (votes == 0) return INFINITY;
    const double seed_hits =
        (double)n.length * raised(1 / w->model.in_words, blocks.q) / blocks.stride;
    const size_t others = votes - 1;
    const double nearby = seed_hits * (double)(n.k + 1);
    return seed_hits * raised(fmin(4 * nearby / fmax((double)others, 3), 1), others);
}

static length_class class_of_needle(const workload *w, uint32_t id)
{
    const needle n = needle_at(w->query->patterns, id);
    const bool ambiguous = is_ambiguous(w->query->patterns, id);
    const double weight = ambiguous ? costs.ambiguous_seeds : 1;
    const size_t differing = (n.k + 1) / 2;
    length_class c = {
        .count = 1,
        .exact_length = dulse_longest_seeds(n, ambiguous, false, LONGEST_SEED),
        .inexact_length = dulse_longest_seeds(n, ambiguous, true, LONGEST_SEED),
        .scan_cost = dulse_scan_engine.cost(w, id),
        .seeds = {weight * (double)(n.k + 1), weight * (double)differing, n.k % 2 ? 0 : weight},
        .highest_k = n.k,
        .letters = (double)n.length};
    const double band = costs.seed_hit + dulse_band_cost(w->query->kernels, n, w->model.in_letters);
    for (size_t kind = EXACT; kind <= LEFT_OVER; kind++)
        c.risks[kind] = c.seeds[kind] * band;
    for (size_t i = 0; i < BLOCK_KINDS; i++) {
        const seed_shape blocks = block_shape(block_strides[i], longest_qgram(w));
        const bool may_fit = !ambiguous && c.exact_length >= blocks.q;
        c.block_risks[i] = may_fit ? false_bands(w, n, blocks) * band : INFINITY;
    }
    return c;
}

static void join(length_class *c, const length_class *other, size_t copies)
{
    if (other->count == 0 || copies == 0) return;
    const double times = (double)copies;
    c->exact_length =
        c->count ? min_size(c->exact_length, other->exact_length) : other->exact_length;
    c->inexact_length =
        c->count ? min_size(c->inexact_length, other->inexact_length) : other->inexact_length;
    c->count += copies * other->count;
    c->scan_cost += times * other->scan_cost;
    c->highest_k = max_size(c->highest_k, other->highest_k);
    for (size_t kind = EXACT; kind <= LEFT_OVER; kind++) {
        c->seeds[kind] += times * other->seeds[kind];
        c->risks[kind] += times * other->risks[kind];
    }
    c->letters += times * other->letters;
    for (size_t i = 0; i < BLOCK_KINDS; i++)
        c->block_risks[i] += times * other->block_risks[i];
}

/* Large batches are mostly of one shape, so this remembers the last needle. */
typedef struct cost_cache {
    const workload *workload;
    needle last;
    length_class known;
} cost_cache;

static inline bool is_cached(const cost_cache *a, uint32_t id)
{
    const needle n = needle_at(a->workload->query->patterns, id);
    return a->last.codes && n.length == a->last.length && n.k == a->last.k &&
           !is_ambiguous(a->workload->query->patterns, id);
}

static inline const length_class *cached_class(cost_cache *a, uint32_t id)
{
    const dulse_patterns *const patterns = a->workload->query->patterns;
    if (is_cached(a, id)) return &a->known;
    a->known = class_of_needle(a->workload, id);
    a->last = is_ambiguous(patterns, id) ? (needle){0} : needle_at(patterns, id);
    return &a->known;
}

/* One way of searching a class. */
typedef struct choice {
    const engine *engine;
    seed_shape shape;
    double entries;
    double reading, rest; /* per letter: what each table costs again, and what tables share */
    double total;         /* over all the letters, with the preparation */
} choice;

static double qgram_cost(double entries, unsigned stride)
{
    const double testing = entries > costs.near_entries ? costs.far_filter : costs.near_filter;
    return costs.packing +
           (testing + (entries > 2000 ? costs.false_qgrams : 0) * costs.passed_qgram) / stride;
}

static choice with_total(const workload *w, choice ch)
{
    const double entry = ch.entries > costs.many_entries ? costs.far_entry : costs.table_entry;
    ch.total = costs.table + ch.entries * entry +
               w->letters * (ch.reading * ceil(ch.entries / costs.most_entries) + ch.rest);
    return ch;
}

static choice block_choice(const workload *w, const length_class *c, size_t kind)
{
    const seed_shape shape = block_shape(block_strides[kind], longest_qgram(w));
    const double met = c->letters * raised(1 / w->model.in_words, shape.q) / shape.stride;
    return with_total(
        w, (choice){.engine = &dulse_seed_engine,
                    .shape = shape,
                    .entries = c->letters,
                    .reading = qgram_cost(c->letters, shape.stride),
                    .rest = met * (costs.passed_qgram + costs.seed_hit) + c->block_risks[kind]});
}

static choice seed_choice(const workload *w, const length_class *c, seed_shape shape)
{
    choice ch = {.engine = &dulse_seed_engine, .shape = shape};
    const double many = shape.cut.inexact ? neighbours(w, shape.q) : 0;
    ch.entries = shape.cut.inexact ? c->seeds[DIFFERING] * many + c->seeds[LEFT_OVER]
                                   : c->seeds[EXACT] * shape.stride;
    const double risk =
        shape.cut.inexact ? c->risks[DIFFERING] * many + c->risks[LEFT_OVER] : c->risks[EXACT];
    const double by_chance = raised(1 / w->model.in_words, shape.q);
    ch.reading = qgram_cost(ch.entries, shape.stride);

    /* Unless its seed is checked, each of a seed's q-grams can cause a false band. */
    const double met = ch.entries * by_chance / shape.stride * costs.passed_qgram;
    const double unchecked = met + risk * by_chance;
    const double checked = 2 * met + risk * raised(1 / w->model.in_words, shape.cut.length);
    const bool short_repeats_are_dear = c->highest_k >= WIDEST_BAND / 4 || shape.q < 14;
    ch.shape.checks_seeds =
        !shape.cut.inexact && shape.cut.length > shape.q && short_repeats_are_dear;
    ch.rest = ch.shape.checks_seeds ? checked : unchecked;
    return with_total(w, ch);
}

/* It finds the same candidates as the table of variants. */
static choice halves_choice(const workload *w, const length_class *c, size_t q)
{
    choice ch =
        seed_choice(w, c, (seed_shape){{q, true}, (unsigned)q, .stride = 1, .in_halves = true});
    const double seeds = c->seeds[DIFFERING] + c->seeds[LEFT_OVER];
    const double bucket = seeds * raised(1 / w->model.in_words, q / 2);
    ch.entries = costs.entries_per_half * 2 * seeds;
    ch.reading =
        costs.halves_letter + 2 * costs.halves_visit * (fmin(bucket, 1) + bucket / HALVES_AT_ONCE);
    return with_total(w, ch);
}

static bool has_room_for(const length_class *c, partition cut)
{
    return cut.length > 0 && cut.length <= (cut.inexact ? c->inexact_length : c->exact_length);
}

/* Sets *forced to the shape that a test asks for, if the class has room for it. */
static bool obeys_test(const workload *w, const length_class *c, choice *forced)
{
    const seed_shape shape = w->query->tuning->seed_shape;
    bool has_room = has_room_for(c, shape.cut);
    for (size_t i = 0; i < BLOCK_KINDS && shape.in_blocks; i++)
        has_room &= block_strides[i] != shape.stride || isfinite(c->block_risks[i]);
    if (!has_room) return false;
    *forced = seed_choice(w, c, shape);
    forced->shape = shape;
    forced->total = 0;
    return true;
}

static choice cheapest_choice(const workload *w, const length_class *c)
{
    choice forced;
    if (obeys_test(w, c, &forced)) return forced;
    const double striping = costs.striping * (codes_are_bases(w->query->patterns->rules) ? 1 : 2) *
                            ceil(c->scan_cost / costs.group);
    choice best = {.engine = &dulse_scan_engine, .rest = c->scan_cost + striping};
    if (w->query->engine == DULSE_ENGINE_SEED) /* without seeds: every start is verified */
        best = (choice){.engine = &dulse_seed_engine, .rest = 1e6 * best.rest};
    best.total = w->letters * best.rest;
    if (w->query->engine == DULSE_ENGINE_SCAN || c->exact_length == 0) return best;

    for (size_t kind = 0; kind < BLOCK_KINDS; kind++) {
        const choice ch = block_choice(w, c, kind);
        if (ch.total < best.total) best = ch;
    }
    const size_t most_q = longest_qgram(w);
    for (unsigned stride = 1; stride <= min_size(MAX_STRIDE, c->exact_length); stride *= 2) {
        const size_t q = min_size(c->exact_length - stride + 1, most_q);
        const choice ch = seed_choice(
            w, c, (seed_shape){{c->exact_length, false}, (unsigned)q, .stride = stride});
        if (ch.total < best.total) best = ch;
    }
    const size_t q = min_size(c->inexact_length, most_q);
    if (q <= c->exact_length) return best;
    choice ch = seed_choice(w, c, (seed_shape){{q, true}, (unsigned)q, .stride = 1});
    if (w->query->patterns->rules->rule == MATCH_SUBSET) {
        const choice halves = halves_choice(w, c, q - q % 2);
        if (halves.total < ch.total || ch.entries > costs.most_variants) ch = halves;
    }
    return ch.total < best.total ? ch : best;
}

/* ---- The whole batch ---- */

#define LENGTHS (LONGEST_SEED + 1)

/* Classes of neighbouring lengths may share a table, at the shortest of them. */
typedef struct division {
    length_class classes[LENGTHS];
    double cost[LENGTHS + 1]; /* the least for the classes below each length */
    size_t from[LENGTHS + 1]; /* where the last group of those begins */
} division;

static length_class joined(const division *d, size_t from, size_t to)
{
    length_class c = {0};
    for (size_t length = from; length < to; length++)
        join(&c, &d->classes[length], 1);
    return c;
}

/* Without a list, it takes those of the first needles that the query searches for. */
static void divide(division *d, const workload *w, const uint32_t *needles, size_t count)
{
    memset(d->classes, 0, sizeof d->classes);
    cost_cache a = {.workload = w};
    size_t copies = 0; /* of the class in the cache, not yet joined */
    for (size_t i = 0; i < count; i++) {
        const uint32_t id = needles ? needles[i] : (uint32_t)i;
        if (!has_strand(w->query, id) || is_unexpanded(w->query->patterns, id)) continue;
        if (!is_cached(&a, id)) {
            join(&d->classes[a.known.exact_length], &a.known, copies);
            cached_class(&a, id);
            copies = 0;
        }
        copies++;
    }
    join(&d->classes[a.known.exact_length], &a.known, copies);
    d->cost[0] = 0;
    for (size_t to = 1; to <= LENGTHS; to++) {
        d->from[to] = to - 1;
        d->cost[to] = d->classes[to - 1].count ? INFINITY : d->cost[to - 1];
        length_class c = {0};
        for (size_t from = to; from-- > 0 && d->classes[to - 1].count > 0;) {
            if (d->classes[from].count == 0) continue;
            join(&c, &d->classes[from], 1);
            const double cost = d->cost[from] + cheapest_choice(w, &c).total;
            if (cost >= d->cost[to]) continue;
            d->cost[to] = cost;
            d->from[to] = from;
        }
    }
}

/* Scanned needles make many groups, so that a short text keeps threads busy. Seeded ones make more
 * than one table when threads gain more on building them than they lose on reading the text again.
 */
static size_t count_groups(const workload *w, const length_class *c, const choice *ch)
{
    if (ch->engine == &dulse_scan_engine || ch->shape.cut.length == 0)
        return min_size((size_t)ceil(c->scan_cost / costs.group), c->count);
    const double building = ch->entries * costs.table_entry, threads = (double)w->threads;
    const double balanced = sqrt(building * threads / (w->letters * ch->reading + 1e5));
    const double tables =
        fmax(fmin(round(balanced), threads), ceil(ch->entries / costs.most_entries));
    return min_size((size_t)tables, c->count);
}

static bool add_groups(const workload *w, const length_class *c, uint32_t *needles, buffer *groups)
{
    const choice ch = cheapest_choice(w, c);
    const size_t count = max_size(count_groups(w, c, &ch), 1);
    const double shared =
        ch.shape.cut.length ? ch.rest : c->scan_cost + costs.striping * (double)count;
    for (size_t i = 0; i < count; i++) {
        const size_t first = c->count * i / count, last = c->count * (i + 1) / count;
        group g = {.engine = ch.engine,
                   .count = last - first,
                   .cost = ch.reading + shared / (double)count,
                   .qgram_cost = ch.reading,
                   .scan_cost = costs.striping + c->scan_cost / (double)count,
                   .shape = ch.shape};
        g.needles = needles + first;
        if (!buffer_append(groups, &g, sizeof g)) return false;
    }
    return true;
}

bool dulse_group_by_length(const workload *w, const uint32_t *needles, size_t count,
                           uint32_t *ordered, buffer *groups)
{
    division d;
    divide(&d, w, needles, count);
    size_t starts[LENGTHS + 1] = {0}, next[LENGTHS];
    for (size_t length = 0; length < LENGTHS; length++) {
        next[length] = starts[length];
        starts[length + 1] = starts[length] + d.classes[length].count;
    }
    cost_cache a = {.workload = w};
    for (size_t i = 0; i < count; i++)
        ordered[next[cached_class(&a, needles[i])->exact_length]++] = needles[i];
    for (size_t to = LENGTHS; to > 0; to = d.from[to]) {
        const length_class c = joined(&d, d.from[to], to);
        if (c.count > 0 && !add_groups(w, &c, ordered + starts[d.from[to]], groups)) return false;
    }
    return true;
}

/* ---- With an index ---- */

static double lookup_cost(const workload *w, const length_class *c, partition cut)
{
    const bool has_keys = codes_are_bases(w->query->patterns->rules);
    const bool has_votes = c->highest_k > MOST_STAGED_K;
    if (cut.length == 0 || (cut.inexact && (has_votes || !has_keys))) return INFINITY;
    const double many = neighbours(w, cut.length);
    double strings =
        cut.inexact ? c->seeds[DIFFERING] * many + c->seeds[LEFT_OVER] : c->seeds[EXACT];
    double length = (double)cut.length;
    if (has_votes) {
        strings *= 1 + (double)votes_for(c->highest_k) / (double)c->highest_k;
        length = fmin(c->letters / strings, LONGEST_SEED);
    }
    const double occurrences = w->letters * pow(w->model.in_words, -length);
    /* Without keys, each lookup is a binary search. */
    return strings * ((has_keys ? 1 : 20) * costs.lookup +
                      occurrences * (has_votes ? costs.vote : costs.candidate));
}

static partition cheapest_partition(const workload *w, const length_class *c, double *cost)
{
    const partition exact = {c->exact_length, false}, inexact = {c->inexact_length, true};
    const double both[2] = {lookup_cost(w, c, exact),
                            c->exact_length ? lookup_cost(w, c, inexact) : INFINITY};
    *cost = fmin(both[0], both[1]);
    const partition forced = w->query->tuning->seed_shape.cut;
    if (has_room_for(c, forced) && isfinite(lookup_cost(w, c, forced)) && c->exact_length > 0)
        return forced;
    const double scanning = c->scan_cost * w->letters;
    if (w->query->engine == DULSE_ENGINE_SEED ? c->exact_length > 0 : *cost < scanning)
        return both[0] <= both[1] ? exact : inexact;
    *cost = scanning;
    return (partition){0, false};
}

partition dulse_partition_for_index(const workload *w, uint32_t id)
{
    const length_class c = class_of_needle(w, id);
    double cost = 0;
    return cheapest_partition(w, &c, &cost);
}

index_costs dulse_index_costs(const workload *w)
{
    division d;
    divide(&d, w, NULL, 2 * pattern_count(w->query->patterns));
    double cost = 0;
    for (size_t length = 0; length < LENGTHS; length++) {
        double own = 0;
        if (d.classes[length].count > 0) cheapest_partition(w, &d.classes[length], &own);
        cost += own;
    }
    /* Pages that a search has touched cost nothing more, whichever way it went. */
    const double pages = w->index && w->index->file ? w->letters / 4096 : 0;
    return (index_costs){cost + costs.first_touch * fmin(3 * cost / costs.lookup, pages),
                         d.cost[LENGTHS] + costs.first_touch * pages};
}
