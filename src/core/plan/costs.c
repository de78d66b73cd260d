/* Costs are in nanoseconds on one core, with the text taken to be random. They come from
 * `./dev bench kernels`, and `./dev bench grid` shows how well they choose. */
#include "core/plan/costs.h"

#include <math.h>

#include "core/engines/scan/probe.h"
#include "core/plan/repeat_costs.h"

#define STRIPING 0.035     /* per base, shared by a group; other letters have twice the planes */
#define SWEEP_CELL 0.88    /* per vector of cells; between Zen 4 and Zen 5 */
#define SWEEP_EXTRA_ROWS 4 /* its counter and its false candidates */
#define VERIFY_WORD 3.5    /* per vector of words */
#define VERIFY_BAND 45.0   /* per band, besides its words */
#define VERIFY_START 0.4   /* reading the text, and the last row */
#define PACKING 0.03       /* per letter */
#define SIFTING 0.38       /* per q-gram, while the filter is in the cache */
#define SIFTING_FAR 0.8    /* when it is not */
#define PASSED_QGRAM 12.0  /* following a q-gram into the table */
#define REPEATED_QGRAM 4.0 /* adding one to a run */
#define WILD_LETTER 1.0    /* looking for a wildcard */
#define WILD_QGRAM 55.0    /* reading one that has any */
#define EXPANSION 2.0      /* testing one that it stands for */
#define FALSE_PASSES 0.005 /* the share of q-grams that pass the filter by chance */
#define SIGHTING 20.0      /* noting and sorting one */
#define TABLE_ENTRY 14.0
#define TABLE 3000.0
#define QUERY 70.0        /* in an index */
#define FIRST_TOUCH 900.0 /* mapping and verifying a block of an index */

#define NEAR_ENTRIES 3e5     /* the most whose filter stays in the cache */
#define MOST_ENTRIES 6e7     /* in one table */
#define AMBIGUOUS_PIECES 3.0 /* how many plain pieces an ambiguous needle's piece is like */
#define SCAN_GROUP_COST 2.5  /* per letter; enough to spread the striping */
#define MOST_PILLAR_GROUPS ((size_t)256)

/* Stripes overlap by k, so they should be much longer; but their planes should stay in the second
 * cache. Set by the guide and noisy benchmarks. */
#define SMALL_CHUNK ((size_t)1 << 18)
#define LARGE_CHUNK ((size_t)1 << 21)
#define CHUNK_LETTERS_PER_EDIT ((size_t)8192)

size_t dulse_chunk_letters(size_t scanned_k)
{
    return min_size(max_size(CHUNK_LETTERS_PER_EDIT * scanned_k, SMALL_CHUNK), LARGE_CHUNK);
}

/* ---- One needle ---- */

/* The rows after which most starts are past k. */
static double deciding_rows(needle n, double symbols)
{
    return (double)min_size(n.length, dulse_selective_length(n.k, symbols));
}

/* Narrower vectors have a little more throughput for their width. */
static double vector_bits(const kernels *k)
{
    return k->vector_bytes == 64 ? 512 : 11.0 * (double)k->vector_bytes;
}

static double verify_cost(const kernels *k, double rows, double bands, double columns)
{
    return bands * VERIFY_BAND + rows * columns * VERIFY_WORD / vector_bits(k);
}

double dulse_scan_cost_of_rows(const kernels *k, double rows)
{
    return VERIFY_START + verify_cost(k, rows, 0, 1);
}

/* Of a band around a false sighting. */
static double band_cost(const kernels *k, needle n, double rows)
{
    const double checked = fmin((double)n.length, rows + 40);
    return verify_cost(k, checked, 1, fmax(5 * (double)n.k, 128));
}

/* Per letter, without the striping. */
static double scan_cost(const kernels *k, needle n, double rows, double window_letters)
{
    const double direct =
        VERIFY_START +
        verify_cost(k, fmin((double)n.length, rows + 40), 2, window_letters + 500) / window_letters;
    const double overlap = (double)(8 * k->vector_bytes * (n.k + 8)) / window_letters;
    const double swept = (rows + SWEEP_EXTRA_ROWS) * SWEEP_CELL / vector_bits(k) * (1 + overlap);
    return n.k < n.length ? fmin(direct, swept + 200 / window_letters) : direct;
}

static double own_scan_cost(const workload *w, needle n)
{
    const double window = fmin(w->window_letters, (double)dulse_chunk_letters(n.k));
    return scan_cost(w->kernels, n, deciding_rows(n, w->variety.in_letters), window);
}

/* How many strings of `length` symbols a piece with one edit stands for. */
static double neighbours(const workload *w, size_t length)
{
    return (double)length * (codes_are_bases(w->patterns->rules) ? 8.5 : 45);
}

/* ---- Needles with pieces of about one length ---- */

static const unsigned block_strides[] = {4, 8, 11, 16, 32};
#define BLOCK_KINDS (sizeof block_strides / sizeof *block_strides)

typedef struct cohort {
    size_t count;
    size_t exact_length, inexact_length; /* the least */
    double scan_cost;
    /* Pieces, and pieces times the cost of a false band: under exact cutting; and under inexact
     * cutting, of those that may differ and those that may not. */
    double pieces[3], risks[3];
    size_t highest_k;
    double letters;
    double block_risks[BLOCK_KINDS]; /* per letter, of false bands; infinite without room */
} cohort;

enum {
    EXACT,
    DIFFERING,
    LEFT_OVER
};

static unsigned longest_qgram(const workload *w)
{
    return 32 / (unsigned)plane_count_of(w->patterns->rules);
}

/* Quicker than pow, which matters for a batch of many lengths. */
static double raised(double base, size_t exponent)
{
    double power = 1;
    for (; exponent > 0 && power > 1e-30; exponent /= 2, base *= base)
        power *= exponent % 2 ? base : 1;
    return power;
}

/* False bands per letter. One needs other sightings within k diagonals, whose chance is bounded
 * as for a Poisson process, with room for a text's uneven composition. */
static double false_bands(const workload *w, needle n, seed_shape blocks)
{
    const size_t votes = intact_blocks(n, blocks);
    if (votes == 0) return INFINITY;
    const double sightings =
        (double)n.length * raised(1 / w->variety.in_words, blocks.q) / blocks.stride;
    const size_t others = votes - 1;
    const double nearby = sightings * (double)(n.k + 1);
    return sightings * raised(fmin(4 * nearby / fmax((double)others, 3), 1), others);
}

static cohort cohort_of(const workload *w, uint32_t id)
{
    const needle n = needle_at(w->patterns, id);
    const bool ambiguous = is_ambiguous(w->patterns, id);
    const double weight = ambiguous ? AMBIGUOUS_PIECES : 1;
    const size_t differing = (n.k + 1) / 2;
    cohort c = {
        .count = 1,
        .exact_length = dulse_longest_pieces(n, ambiguous, false, LONGEST_PIECE),
        .inexact_length = dulse_longest_pieces(n, ambiguous, true, LONGEST_PIECE),
        .scan_cost = own_scan_cost(w, n),
        .pieces = {weight * (double)(n.k + 1), weight * (double)differing, n.k % 2 ? 0 : weight},
        .highest_k = n.k,
        .letters = (double)n.length};
    const double band =
        SIGHTING + band_cost(w->kernels, n, deciding_rows(n, w->variety.in_letters));
    for (size_t kind = EXACT; kind <= LEFT_OVER; kind++)
        c.risks[kind] = c.pieces[kind] * band;
    for (size_t i = 0; i < BLOCK_KINDS; i++) {
        const seed_shape blocks = block_shape(block_strides[i], longest_qgram(w));
        const bool may_fit = !ambiguous && c.exact_length >= blocks.q;
        c.block_risks[i] = may_fit ? false_bands(w, n, blocks) * band : INFINITY;
    }
    return c;
}

static void join(cohort *c, const cohort *other)
{
    if (other->count == 0) return;
    c->exact_length =
        c->count ? min_size(c->exact_length, other->exact_length) : other->exact_length;
    c->inexact_length =
        c->count ? min_size(c->inexact_length, other->inexact_length) : other->inexact_length;
    c->count += other->count;
    c->scan_cost += other->scan_cost;
    c->highest_k = max_size(c->highest_k, other->highest_k);
    for (size_t kind = EXACT; kind <= LEFT_OVER; kind++) {
        c->pieces[kind] += other->pieces[kind];
        c->risks[kind] += other->risks[kind];
    }
    c->letters += other->letters;
    for (size_t i = 0; i < BLOCK_KINDS; i++)
        c->block_risks[i] += other->block_risks[i];
}

/* Large batches are mostly of one shape, so this remembers the last needle. */
typedef struct appraiser {
    const workload *workload;
    needle last;
    cohort cohort;
} appraiser;

static const cohort *appraise(appraiser *a, uint32_t id)
{
    const needle n = needle_at(a->workload->patterns, id);
    const bool ambiguous = is_ambiguous(a->workload->patterns, id);
    if (ambiguous || !a->last.codes || n.length != a->last.length || n.k != a->last.k)
        a->cohort = cohort_of(a->workload, id);
    a->last = ambiguous ? (needle){0} : n;
    return &a->cohort;
}

/* One way of serving a cohort. */
typedef struct choice {
    method method;
    seed_shape shape;
    double entries;
    double pass, rest; /* per letter: what each table costs again, and what tables share */
    double total;      /* over all the letters, with the preparation */
} choice;

static double pass_cost(double entries, unsigned stride)
{
    const double testing = entries > NEAR_ENTRIES ? SIFTING_FAR : SIFTING;
    return PACKING + (testing + (entries > 2000 ? FALSE_PASSES : 0) * PASSED_QGRAM) / stride;
}

static choice with_total(const workload *w, choice ch)
{
    ch.total = TABLE + ch.entries * TABLE_ENTRY +
               w->letters * (ch.pass * ceil(ch.entries / MOST_ENTRIES) + ch.rest);
    return ch;
}

static choice block_choice(const workload *w, const cohort *c, size_t kind)
{
    const seed_shape shape = block_shape(block_strides[kind], longest_qgram(w));
    const double met = c->letters * raised(1 / w->variety.in_words, shape.q) / shape.stride;
    return with_total(w, (choice){.method = METHOD_PASS,
                                  .shape = shape,
                                  .entries = c->letters,
                                  .pass = pass_cost(c->letters, shape.stride),
                                  .rest = met * (PASSED_QGRAM + SIGHTING) + c->block_risks[kind]});
}

static choice piece_choice(const workload *w, const cohort *c, seed_shape shape)
{
    choice ch = {.method = METHOD_PASS, .shape = shape};
    const double many = shape.cut.inexact ? neighbours(w, shape.q) : 0;
    ch.entries = shape.cut.inexact ? c->pieces[DIFFERING] * many + c->pieces[LEFT_OVER]
                                   : c->pieces[EXACT] * shape.stride;
    const double risk =
        shape.cut.inexact ? c->risks[DIFFERING] * many + c->risks[LEFT_OVER] : c->risks[EXACT];
    const double by_chance = raised(1 / w->variety.in_words, shape.q);
    ch.pass = pass_cost(ch.entries, shape.stride);

    /* Unless its piece is checked, each of a piece's q-grams can cause a false band. */
    const double met = ch.entries * by_chance / shape.stride * PASSED_QGRAM;
    const double unchecked = met + risk * by_chance;
    const double checked = 2 * met + risk * raised(1 / w->variety.in_words, shape.cut.length);
    const bool short_repeats_are_dear = c->highest_k >= WIDEST_BAND / 4 || shape.q < 14;
    ch.shape.checks_pieces =
        !shape.cut.inexact && shape.cut.length > shape.q && short_repeats_are_dear;
    ch.rest = ch.shape.checks_pieces ? checked : unchecked;
    return with_total(w, ch);
}

static bool has_room_for(const cohort *c, cutting cut)
{
    return cut.length > 0 && cut.length <= (cut.inexact ? c->inexact_length : c->exact_length);
}

/* Sets *forced to the shape that a test asks for, if the cohort has room for it. */
static bool obeys_test(const workload *w, const cohort *c, choice *forced)
{
    const seed_shape shape = w->forced_shape;
    bool has_room = has_room_for(c, shape.cut);
    for (size_t i = 0; i < BLOCK_KINDS && shape.in_blocks; i++)
        has_room &= block_strides[i] != shape.stride || isfinite(c->block_risks[i]);
    if (!has_room) return false;
    *forced = piece_choice(w, c, shape);
    forced->shape = shape;
    forced->total = 0;
    return true;
}

static choice cheapest_choice(const workload *w, const cohort *c)
{
    choice forced;
    if (obeys_test(w, c, &forced)) return forced;
    const double striping = STRIPING * (codes_are_bases(w->patterns->rules) ? 1 : 2) *
                            ceil(c->scan_cost / SCAN_GROUP_COST);
    choice best = {.method = METHOD_SCAN, .rest = c->scan_cost + striping};
    if (w->engine == DULSE_ENGINE_SEED) /* without pieces: every start is verified */
        best = (choice){.method = METHOD_PASS, .rest = 1e6 * best.rest};
    best.total = w->letters * best.rest;
    if (w->engine == DULSE_ENGINE_SCAN || c->exact_length == 0) return best;

    for (size_t kind = 0; kind < BLOCK_KINDS; kind++) {
        const choice ch = block_choice(w, c, kind);
        if (ch.total < best.total) best = ch;
    }
    const size_t most_q = longest_qgram(w);
    for (unsigned stride = 1; stride <= min_size(MAX_STRIDE, c->exact_length); stride *= 2) {
        const size_t q = min_size(c->exact_length - stride + 1, most_q);
        const choice ch = piece_choice(
            w, c, (seed_shape){{c->exact_length, false}, (unsigned)q, .stride = stride});
        if (ch.total < best.total) best = ch;
    }
    const size_t q = min_size(c->inexact_length, most_q);
    if (q <= c->exact_length) return best;
    const choice ch = piece_choice(w, c, (seed_shape){{q, true}, (unsigned)q, .stride = 1});
    return ch.total < best.total ? ch : best;
}

/* ---- The whole batch ---- */

#define LENGTHS (LONGEST_PIECE + 1)

/* Cohorts of neighbouring lengths may share a pass, at the shortest of them. */
typedef struct division {
    cohort cohorts[LENGTHS];
    double cost[LENGTHS + 1]; /* the least for the cohorts below each length */
    size_t from[LENGTHS + 1]; /* where the last group of those begins */
} division;

static cohort joined(const division *d, size_t from, size_t to)
{
    cohort c = {0};
    for (size_t length = from; length < to; length++)
        join(&c, &d->cohorts[length]);
    return c;
}

static void divide(division *d, const workload *w, const uint32_t *needles, size_t count)
{
    memset(d->cohorts, 0, sizeof d->cohorts);
    appraiser a = {.workload = w};
    for (size_t i = 0; i < count; i++) {
        const cohort *const c = appraise(&a, needles[i]);
        join(&d->cohorts[c->exact_length], c);
    }
    d->cost[0] = 0;
    for (size_t to = 1; to <= LENGTHS; to++) {
        d->from[to] = to - 1;
        d->cost[to] = d->cohorts[to - 1].count ? INFINITY : d->cost[to - 1];
        cohort c = {0};
        for (size_t from = to; from-- > 0 && d->cohorts[to - 1].count > 0;) {
            if (d->cohorts[from].count == 0) continue;
            join(&c, &d->cohorts[from]);
            const double cost = d->cost[from] + cheapest_choice(w, &c).total;
            if (cost >= d->cost[to]) continue;
            d->cost[to] = cost;
            d->from[to] = from;
        }
    }
}

/* Scanned needles make many groups, so that a short text keeps threads busy. Seeded ones make more
 * than one table when threads gain more on building them than they lose on further passes. */
static size_t count_groups(const workload *w, const cohort *c, const choice *ch)
{
    if (ch->method == METHOD_SCAN || ch->shape.cut.length == 0)
        return min_size((size_t)ceil(c->scan_cost / SCAN_GROUP_COST), c->count);
    const double building = ch->entries * TABLE_ENTRY, threads = (double)w->threads;
    const double balanced = sqrt(building * threads / (w->letters * ch->pass + 1e5));
    const double tables = fmax(fmin(round(balanced), threads), ceil(ch->entries / MOST_ENTRIES));
    return min_size((size_t)tables, c->count);
}

static bool add_groups(const workload *w, const cohort *c, const uint32_t *needles, buffer *groups)
{
    const choice ch = cheapest_choice(w, c);
    const size_t count = max_size(count_groups(w, c, &ch), 1);
    const double shared = ch.shape.cut.length ? ch.rest : c->scan_cost + STRIPING * (double)count;
    for (size_t i = 0; i < count; i++) {
        const size_t first = c->count * i / count, last = c->count * (i + 1) / count;
        const group g = {.method = ch.method,
                         .needles = needles + first,
                         .count = last - first,
                         .cost = ch.pass + shared / (double)count,
                         .pass_cost = ch.pass,
                         .scan_cost = STRIPING + c->scan_cost / (double)count,
                         .table = {.shape = ch.shape}};
        if (!buffer_append(groups, &g, sizeof g)) return false;
    }
    return true;
}

static bool choose_filters(const workload *w, const uint32_t *needles, size_t count,
                           uint32_t *ordered, buffer *groups)
{
    division d;
    divide(&d, w, needles, count);
    size_t starts[LENGTHS + 1] = {0}, next[LENGTHS];
    for (size_t length = 0; length < LENGTHS; length++) {
        next[length] = starts[length];
        starts[length + 1] = starts[length] + d.cohorts[length].count;
    }
    appraiser a = {.workload = w};
    for (size_t i = 0; i < count; i++)
        ordered[next[appraise(&a, needles[i])->exact_length]++] = needles[i];
    for (size_t to = LENGTHS; to > 0; to = d.from[to]) {
        const cohort c = joined(&d, d.from[to], to);
        if (c.count > 0 && !add_groups(w, &c, ordered + starts[d.from[to]], groups)) return false;
    }
    return true;
}

/* Each needle of the pillar engine reads the text for itself, where a filter's pass serves many. So
 * `auto` sends only a few there at once, as long as a random text would cost each about as much as
 * a pass; the others get there with the chunks that they flood. */
#define MOST_SURVEYED ((size_t)32)
#define BEARABLE_ELSEWHERE 0.3
#define BEARABLE_ELSEWHERE_IN_ALL 0.6

static double pillar_allowance(const workload *w, const uint32_t *needles, size_t count)
{
    size_t surveyed = 0;
    for (size_t i = 0; i < count && w->patterns->reach >= SHORTEST_REPEAT; i++)
        surveyed += needle_at(w->patterns, needles[i]).length >= SHORTEST_REPEAT;
    return w->engine == DULSE_ENGINE_AUTO && surveyed <= MOST_SURVEYED ? BEARABLE_ELSEWHERE_IN_ALL
                                                                       : 0;
}

/* Per letter; negative for a needle that is left to the other engines. */
static double pillar_cost(const workload *w, uint32_t id, double *allowance)
{
    if (runs_on_pillar(w->engine)) return dulse_wavefront_cost(needle_at(w->patterns, id));
    if (*allowance <= 0) return -1;
    const repeat_costs c = dulse_repeat_costs(w->patterns, w->kernels, id);
    if (c.pillar >= c.scan || c.pillar_elsewhere > fmin(BEARABLE_ELSEWHERE, *allowance)) return -1;
    *allowance -= c.pillar_elsewhere;
    return c.pillar;
}

bool dulse_choose_groups(const workload *w, const uint32_t *needles, size_t count,
                         uint32_t *ordered, buffer *groups)
{
    uint32_t *const others = malloc((count + 1) * sizeof *others);
    size_t other_count = 0;
    double allowance = pillar_allowance(w, needles, count);
    bool ok = others != NULL;
    group g = {.method = METHOD_PILLAR, .needles = ordered};
    for (size_t i = 0; i < count && ok; i++) {
        const double cost = pillar_cost(w, needles[i], &allowance);
        if (cost < 0) {
            others[other_count++] = needles[i];
        } else {
            ordered[i - other_count] = needles[i];
            g.count++;
            g.cost += cost;
        }
        const bool full = g.cost > SCAN_GROUP_COST && g.count >= count / MOST_PILLAR_GROUPS;
        if (g.count == 0 || (!full && i + 1 < count)) continue;
        ok = buffer_append(groups, &g, sizeof g);
        g = (group){.method = METHOD_PILLAR, .needles = g.needles + g.count};
    }
    ok = ok && choose_filters(w, others, other_count, ordered + (count - other_count), groups);
    free(others);
    return ok;
}

/* ---- With an index ---- */

static double cutting_cost(const workload *w, const cohort *c, cutting cut)
{
    if (cut.length == 0) return INFINITY;
    const double many = neighbours(w, cut.length);
    const double strings =
        cut.inexact ? c->pieces[DIFFERING] * many + c->pieces[LEFT_OVER] : c->pieces[EXACT];
    const double risk =
        cut.inexact ? c->risks[DIFFERING] * many + c->risks[LEFT_OVER] : c->risks[EXACT];
    /* Without a table of prefixes, each query is a binary search. */
    const double query = codes_are_bases(w->patterns->rules) ? QUERY : 20 * QUERY;
    return strings * query + 2 * risk * w->letters * raised(1 / w->variety.in_words, cut.length);
}

static cutting cheapest_cutting(const workload *w, const cohort *c, double *cost)
{
    const cutting exact = {c->exact_length, false}, inexact = {c->inexact_length, true};
    const double costs[2] = {cutting_cost(w, c, exact),
                             c->exact_length ? cutting_cost(w, c, inexact) : INFINITY};
    *cost = fmin(costs[0], costs[1]);
    if (has_room_for(c, w->forced_shape.cut)) return w->forced_shape.cut;
    const double scanning = c->scan_cost * w->letters;
    if (w->engine == DULSE_ENGINE_SEED ? c->exact_length > 0 : *cost < scanning)
        return costs[0] <= costs[1] ? exact : inexact;
    *cost = scanning;
    return (cutting){0, false};
}

cutting dulse_lookup_cutting(const workload *w, uint32_t id)
{
    const cohort c = cohort_of(w, id);
    double cost = 0;
    return cheapest_cutting(w, &c, &cost);
}

double dulse_lookup_cost(const workload *w, const uint32_t *needles, size_t count)
{
    if (w->engine == DULSE_ENGINE_SCAN || runs_on_pillar(w->engine)) return -1;
    division d;
    divide(&d, w, needles, count);
    double cost = 0;
    for (size_t length = 0; length < LENGTHS; length++) {
        double own = 0;
        if (d.cohorts[length].count > 0) cheapest_cutting(w, &d.cohorts[length], &own);
        cost += own;
    }
    /* The letters make up about an eighth of the file. */
    const double blocks = w->letters / 4096;
    cost += FIRST_TOUCH * fmin(3 * cost / QUERY, 8 * blocks);
    return w->engine == DULSE_ENGINE_SEED || cost < d.cost[LENGTHS] + FIRST_TOUCH * blocks ? cost
                                                                                           : -1;
}

size_t dulse_bearable_places(const workload *w, uint32_t id)
{
    if (w->engine == DULSE_ENGINE_SEED) return SIZE_MAX;
    const needle n = needle_at(w->patterns, id);
    /* Reading the text costs at least a pass, and each true occurrence shows k + 1 pieces. */
    return (size_t)(w->letters * PACKING / SIGHTING * (1 + (double)n.k / 2)) + 16 * (n.k + 1);
}

size_t dulse_most_places(const workload *w, size_t needle_count)
{
    return (size_t)fmin(fmax(w->letters / 32, 1e6), 3e7) + 8 * needle_count;
}

/* ---- Floods ---- */

/* A flooded task costs its pass, what it bore before the flood was plain, and a scan. These keep
 * that under 1.5 scans: for a pass that costs much of a scan, by sparing the next tasks the
 * attempt. */
#define BEARABLE_SHARE 0.1
#define CHEAP_PASS_SHARE 0.25

/* It is one if, at the rate so far, what remains costs about as much as a scan. */
bool dulse_is_flood(const group *g, pass_tally met)
{
    const double letters = (double)met.letters, scan = g->scan_cost * letters;
    const double expanded = (double)met.wildcard_letters * WILD_LETTER +
                            (double)met.wildcard_qgrams * WILD_QGRAM +
                            (double)met.expansions * EXPANSION;
    const double sifted =
        (double)met.qgrams * REPEATED_QGRAM + (double)met.runs * PASSED_QGRAM + expanded;
    const double sighted = (double)met.sightings * SIGHTING;
    if (sifted + sighted < BEARABLE_SHARE * scan + 1000) return false;
    const double growth = letters / (double)met.letters_sifted;
    const double to_sift = (growth - 1) * (sifted + (double)met.letters_sifted * g->pass_cost);
    const double to_sight =
        met.runs_looked_up ? sighted * (double)met.runs / (double)met.runs_looked_up : 0;
    return to_sift + to_sight > (1 - 2 * BEARABLE_SHARE) * scan || sifted + sighted > scan;
}

int dulse_tasks_to_scan(const group *g)
{
    return g->cost > CHEAP_PASS_SHARE * g->scan_cost ? 5 : 0;
}

bool dulse_scan_beats_verifying(const kernels *k, needle n, size_t letters, size_t bands,
                                size_t starts)
{
    const double rows = deciding_rows(n, 4), count = (double)bands;
    const double verifying = VERIFY_START * (double)starts +
                             verify_cost(k, fmin((double)n.length, rows + 40), count,
                                         (double)starts + count * (double)(2 * n.k + 64));
    return verifying > (1 - BEARABLE_SHARE) * (double)letters *
                           (STRIPING + scan_cost(k, n, rows, (double)letters));
}
