/* Dynamic Puzzle Matching: the public structure, and the engine that walks one over the shifts. */
#include "brute.h"
#include "core/engines/pillar/matcher.h"
#include "dulse/seaweed.h"
#include "repeats.h"

/* ---- The structure ------------------------------------------------------------------------ */

#define PIECES ((size_t)8)
#define MOST_PAIRS ((size_t)24)

typedef struct sequence {
    uint64_t pairs[MOST_PAIRS][2];
    size_t length;
} sequence;

typedef struct model {
    size_t k, overlap;
    string pieces[PIECES];
    sequence sequence;
    dulse_puzzle *puzzle;
} model;

/* All pieces but the last begin and end with one border, so that they fit in any order. */
static model drawn_model(rng *r)
{
    model m = {.k = between(r, 0, 6)};
    m.overlap = 2 * m.k + between(r, 0, ONE_OF(r, 1, 8, 70));
    const string unit = drawn_unit(r, between(r, 1, 5)), border = repeated(unit, m.overlap);
    const string middle = repeated(unit, between(r, 0, 12));
    REQUIRE(dulse_puzzle_new(m.k, m.overlap, drawn_isa(r), &m.puzzle) == DULSE_OK);
    for (uint64_t i = 0, number; i < PIECES; i++) {
        string *const piece = &m.pieces[i];
        *piece = i + 1 < PIECES ? slice(border, 0, m.overlap) : random_string(r, m.overlap, "AC");
        if (i > 0) append(piece, mutated(r, middle, between(r, 0, 2), "AC"));
        if (i > 0) append(piece, slice(border, 0, m.overlap));
        REQUIRE(dulse_puzzle_add_piece(m.puzzle, piece->letters, piece->length, &number) ==
                DULSE_OK);
        REQUIRE(number == i);
    }
    free(unit.letters);
    free(border.letters);
    free(middle.letters);
    return m;
}

static dulse_puzzle_update drawn_update(rng *r, sequence *s)
{
    dulse_puzzle_update u = {.kind = (dulse_puzzle_update_kind)ONE_OF(r, 0, 0, 1, 2)};
    if (s->length == 0) u.kind = DULSE_PUZZLE_INSERT;
    if (s->length == MOST_PAIRS) u.kind = DULSE_PUZZLE_DELETE;
    const size_t inserts = u.kind == DULSE_PUZZLE_INSERT, deletes = u.kind == DULSE_PUZZLE_DELETE;
    u.index = between(r, 0, s->length + inserts - 1);
    u.pattern_piece = between(r, 0, 40) ? between(r, 0, PIECES - 2) : PIECES - 1;
    u.text_piece = between(r, 0, 2) ? u.pattern_piece : between(r, 0, PIECES - 2);
    memmove(s->pairs + u.index + !deletes, s->pairs + u.index + !inserts,
            (s->length - u.index - !inserts) * sizeof *s->pairs);
    s->length = s->length + inserts - deletes;
    if (!deletes)
        memcpy(s->pairs[u.index], (uint64_t[]){u.pattern_piece, u.text_piece}, sizeof *s->pairs);
    return u;
}

static size_t torsion_of(const model *m, const sequence *s)
{
    size_t torsion = 0;
    for (size_t i = 0; i < s->length; i++) {
        const size_t a = m->pieces[s->pairs[i][0]].length, b = m->pieces[s->pairs[i][1]].length;
        torsion += max_size(a, b) - min_size(a, b);
    }
    return torsion;
}

/* Clears `fits` if two neighbours differ where they overlap. */
static string joined(const model *m, size_t side, bool *fits)
{
    string s = literal("");
    for (size_t i = 0; i < m->sequence.length; i++) {
        const string piece = m->pieces[m->sequence.pairs[i][side]];
        const size_t shared = i > 0 ? m->overlap : 0;
        if (memcmp(s.letters + s.length - shared, piece.letters, shared) != 0) *fits = false;
        append(&s, slice(piece, shared, piece.length));
    }
    return s;
}

/* Returns the number of starts. */
static size_t check_query(const model *m)
{
    bool fits = m->sequence.length >= 2;
    const string both[] = {joined(m, 0, &fits), joined(m, 1, &fits)};
    const dulse_puzzle_start *starts;
    size_t count, seen = 0;
    REQUIRE(dulse_puzzle_query(m->puzzle, &starts, &count) ==
            (fits ? DULSE_OK : DULSE_ERROR_PUZZLE));
    if (fits) {
        strings s = {0};
        fragment placed[2];
        void *const memory = lay_out(&s, DULSE_ISA_PORTABLE, both, 2, placed);
        int64_t *const costs = start_costs(&s, placed[0], placed[1]);
        for (size_t i = 0; i <= both[1].length; i++) {
            if (costs[i] > (int64_t)m->k) continue;
            REQUIRE(seen < count && starts[seen].start == i &&
                    starts[seen].cost == (uint64_t)costs[i]);
            seen++;
        }
        dulse_plain_free(&s.plain);
        free(costs);
        free(memory);
    }
    REQUIRE(seen == count);
    free(both[0].letters);
    free(both[1].letters);
    return count;
}

static void updates_agree_with_dynamic_programming(void **state)
{
    (void)state;
    size_t starts = 0, twisted = 0;
    for (uint64_t i = 0; i < rounds_of(100); i++) {
        rng r = seeded(i);
        model m = drawn_model(&r);
        for (size_t step = 0; step < 25; step++) {
            sequence next = m.sequence;
            dulse_puzzle_update batch[7];
            size_t count = ONE_OF(&r, 0, 1, 1, 1, 2, 6);
            for (size_t j = 0; j < count; j++)
                batch[j] = drawn_update(&r, &next);
            dulse_status wanted =
                torsion_of(&m, &next) > m.overlap / 2 - m.k ? DULSE_ERROR_TORSION : DULSE_OK;
            if (between(&r, 0, 9) == 0) {
                batch[count++] = (dulse_puzzle_update){DULSE_PUZZLE_DELETE, .index = next.length};
                wanted = DULSE_ERROR_ARGUMENT;
            }
            REQUIRE(dulse_puzzle_apply(m.puzzle, batch, count) == wanted);
            if (wanted == DULSE_OK) m.sequence = next;
            twisted += wanted == DULSE_ERROR_TORSION;
            starts += check_query(&m);
        }
        dulse_puzzle_free(m.puzzle);
        for (size_t j = 0; j < PIECES; j++)
            free(m.pieces[j].letters);
    }
    assert_true(starts > 500 && twisted > 100);
}

static uint64_t products_of(dulse_puzzle *p, const dulse_puzzle_update *updates, size_t count)
{
    const uint64_t before = dulse_puzzle_products(p);
    assert_int_equal(dulse_puzzle_apply(p, updates, count), DULSE_OK);
    return dulse_puzzle_products(p) - before;
}

static void a_batch_recomputes_each_node_once(void **state)
{
    (void)state;
    dulse_puzzle *p;
    dulse_puzzle_update updates[256];
    uint64_t number;
    assert_int_equal(dulse_puzzle_new(1, 4, DULSE_ISA_AUTO, &p), DULSE_OK);
    assert_int_equal(dulse_puzzle_add_piece(p, "ACACAC", 6, &number), DULSE_OK);
    for (size_t i = 0; i < 256; i++)
        updates[i] = (dulse_puzzle_update){DULSE_PUZZLE_INSERT, .index = i};
    assert_int_equal(products_of(p, updates, 256), 255);
    for (size_t i = 0; i < 256; i++)
        updates[i].kind = DULSE_PUZZLE_SUBSTITUTE;
    assert_int_equal(products_of(p, updates, 256), 255);
    const uint64_t depth = products_of(p, &updates[100], 1);
    assert_in_range(depth, 4, 11);
    assert_int_equal(products_of(p, (dulse_puzzle_update[]){updates[100], updates[100]}, 2), depth);
    assert_int_equal(products_of(p, NULL, 0), 0);
    dulse_puzzle_free(p);
}

/* ---- The engine --------------------------------------------------------------------------- */

typedef struct answers {
    int64_t *costs; /* of each start, or k + 1 */
    int64_t origin;
    dulse_stats stats;
} answers;

static dulse_status record(void *context, const start_block *b)
{
    const answers *const a = context;
    for (size_t i = 0; i < b->count; i++)
        for (int64_t j = 0; j < recurrences(b, i); j++)
            a->costs[b->starts[i].position + j * b->period - a->origin] = b->starts[i].cost;
    return DULSE_OK;
}

/* The matcher's own costs, which no later alignment has had the chance to correct. */
static answers answers_of(const problem *p, dulse_engine engine, dulse_isa isa, periodic_tuning t)
{
    matcher m = {0};
    fragment placed[2];
    void *const memory =
        lay_out(&m.strings, isa, (string[]){p->patterns[0], p->texts[0]}, 2, placed);
    answers a = {allocate(p->texts[0].length + 1, sizeof *a.costs), .origin = placed[1].begin};
    for (size_t i = 0; i <= p->texts[0].length; i++)
        a.costs[i] = (int64_t)p->ks[0] + 1;
    dulse_matcher_equip(&m, isa, &(tuning){.periodic = t}, (cancel_token){0});
    REQUIRE(dulse_matcher_prepare(&m, engine, placed[0], (int64_t)p->ks[0]) == DULSE_OK);
    REQUIRE(dulse_match(&m, placed[1], placed[1].begin, placed[1].end, (start_sink){record, &a}) ==
            DULSE_OK);
    dulse_matcher_finish(&m, &a.stats);
    free(memory);
    return a;
}

typedef struct verdict {
    size_t starts, false_positives, wrong;
    dulse_stats stats;
} verdict;

static verdict against_lv(const problem *p, dulse_engine engine, periodic_tuning t)
{
    const dulse_isa isa = drawn_isa(&(rng){current_seed});
    const answers wanted = answers_of(p, DULSE_ENGINE_LV, dulse_isa_resolve(DULSE_ISA_AUTO), t);
    const answers got = answers_of(p, engine, isa, t);
    const int64_t k = (int64_t)p->ks[0];
    verdict v = {.stats = got.stats};
    for (size_t i = 0; i <= p->texts[0].length; i++) {
        v.starts += wanted.costs[i] <= k;
        v.false_positives += wanted.costs[i] > k && got.costs[i] <= k;
        v.wrong += wanted.costs[i] != got.costs[i];
    }
    free(wanted.costs);
    free(got.costs);
    return v;
}

static verdict require_exact(const problem *p, periodic_tuning t)
{
    const verdict v = against_lv(p, DULSE_ENGINE_SEAWEED, t);
    REQUIRE(v.wrong == 0);
    return v;
}

/* Each digit of the word stands for `letters` + digit times A, and then C. */
static string spelled(const char *word, size_t letters, size_t copies)
{
    string unit = literal("");
    for (; *word; word++) {
        append(&unit, random_string(&(rng){0}, letters + (size_t)(*word - '0'), "A"));
        append(&unit, literal("C"));
    }
    const string s = repeated(unit, copies * unit.length);
    free(unit.letters);
    return s;
}

/* The paper's example: P = Q^y (UVV)^(k + 1) Q^y and T = Q^w (VVU)^(k + 1) Q^w, for Q = UVU. It
 * takes |U| edits to bring the middles into step, and as many to leave them. With the copies of Q
 * trimmed away, staying out of step after the middles looks cheaper. */
static void trimming_is_wrong_at_a_heavy_start(void **state)
{
    (void)state;
    const size_t k = 48, letters = 2 * k / 3;
    string both[2];
    for (size_t i = 0; i < 2; i++) {
        both[i] = spelled("010", letters, 16 * k + 10 * i);
        append(&both[i], spelled(i ? "110" : "011", letters, k + 1));
        append(&both[i], spelled("010", letters, 16 * k + 10 * i));
    }
    problem p = {0};
    add_pattern(&p, both[0], k);
    add_text(&p, both[1]);
    require_exact(&p, (periodic_tuning){0});
    assert_true(require_exact(&p, (periodic_tuning){.eta = 1}).stats.candidates > 0);
    const periodic_tuning careless = {.eta = 1, .trim = 1, .ignores_weight = true};
    assert_true(against_lv(&p, DULSE_ENGINE_SEAWEED, careless).false_positives > 0);
    problem_free(&p);
}

/* Seven letters are put into a repeat of A^59 C, and taken out some periods later. */
static string slipped(size_t copies, size_t from, size_t to)
{
    string s = spelled("0", 59, copies);
    splice(&s, 60 * to, 7, literal(""));
    splice(&s, 60 * from, 0, literal("AAAAAAA"));
    return s;
}

/* Where only one string has slipped, staying out of phase costs two edits in each period. */
static void trimming_is_wrong_between_unequal_slips(void **state)
{
    (void)state;
    problem p = {0};
    add_pattern(&p, slipped(300, 100, 112), 12);
    add_text(&p, slipped(340, 120, 142));
    require_exact(&p, (periodic_tuning){0});
    const periodic_tuning careless = {.eta = 1, .trim = 1, .ignores_weight = true};
    assert_true(against_lv(&p, DULSE_ENGINE_SEAWEED, careless).false_positives > 0);
    problem_free(&p);
}

/* Every start that covers the insertion is heavy or ruled out. So the walk goes from one clean
 * stretch straight to the next, which has the same pairs but another phase. */
static void costs_follow_a_drift_that_no_visit_saw(void **state)
{
    (void)state;
    for (uint64_t i = 0; i < rounds_of(8); i++) {
        rng r = seeded(i);
        const size_t q = between(&r, 150, 250), m = 40 * q;
        const string unit = random_string(&r, q, "ACG");
        string pattern = repeated(unit, m + q), text = repeated(unit, 4 * m);
        splice(&pattern, m / 2, 5, literal("TTTTT"));
        splice(&pattern, 0, between(&r, 0, q), literal(""));
        splice(&text, 2 * m + between(&r, 0, q), 0, literal("TTTTT"));
        problem p = {0};
        add_pattern(&p, pattern, 8);
        add_text(&p, text);
        const verdict v = require_exact(&p, (periodic_tuning){0});
        REQUIRE(v.starts > 0 && v.stats.puzzle_queries > 0 && v.stats.candidates > 0);
        free(unit.letters);
        problem_free(&p);
    }
}

/* Runs of one kind of edit, which take a path to the edge of the band, and slips that are undone
 * a few periods later. */
static string rough_repeat(rng *r, string unit, size_t length, size_t edits)
{
    string s = repeated(unit, length + unit.length);
    splice(&s, 0, between(r, 0, unit.length), literal(""));
    while (edits > 0) {
        const size_t run = between(r, 1, edits), at = between(r, 0, s.length - 1);
        const size_t kind = between(r, 0, 4), later = at + unit.length * between(r, 1, 16);
        if (kind == 3 && later < s.length) splice(&s, later, run, literal(""));
        splice(&s, at, kind < 2 ? run : 0, random_string(r, kind ? run : 0, kind < 3 ? "T" : "A"));
        edits -= run;
    }
    return s;
}

static void rough_repeats(rng *r, problem *p, size_t scale)
{
    const size_t k = between(r, 1, 14), q = between(r, 1, ONE_OF(r, 4, 16, 16, 60, 200));
    const size_t m = scale * between(r, 40 * q + 16 * k, 80 * q + 600);
    const string unit = drawn_unit(r, q);
    add_pattern(p, rough_repeat(r, unit, m, between(r, 0, k)), k);
    add_text(p, rough_repeat(r, unit, between(r, m, 4 * m), between(r, 0, k + 2)));
    free(unit.letters);
}

static void heavy_and_light_starts_agree_with_lv(void **state)
{
    (void)state;
    void (*const makers[])(rng *, problem *, size_t) = {rough_repeats, equal_bursts, rough_repeats,
                                                        slipped_phase};
    size_t with_both = 0;
    for (uint64_t i = 0; i < rounds_of(600); i++) {
        rng r = seeded(i);
        problem p = {0};
        makers[current_seed % LENGTH_OF(makers)](&r, &p, 1);
        require_exact(&p, (periodic_tuning){0});
        const int64_t eta = drawn(&r, 1, 5);
        const verdict v = require_exact(&p, (periodic_tuning){.eta = eta, .trim = 2 * eta - 1});
        with_both += v.starts > 0 && v.stats.candidates > 0 && v.stats.puzzle_queries > 0;
        problem_free(&p);
    }
    assert_true(with_both > 100);
}

static problem long_problem(rng *r, size_t q, size_t m, size_t k, size_t edits)
{
    const string unit = q == 6 ? literal("TTAGGG") : random_string(r, q, "ACGT");
    const string pattern = repeated(unit, m), text = repeated(unit, m + m / 4);
    problem p = {0};
    add_pattern(&p, mutated(r, pattern, edits, "ACGT"), k);
    add_text(&p, mutated(r, text, edits, "ACGT"));
    free(unit.letters);
    free(pattern.letters);
    free(text.letters);
    return p;
}

/* The proofs allow for one edit in each period out of phase, and these inputs pay two. So a trim
 * that is one short changes no cost, and shows only in the work. */
static void trims_are_as_long_as_the_proofs_need(void **state)
{
    (void)state;
    problem p = long_problem(&(rng){1}, 6, 20000, 12, 4); /* six periods are three pairs */
    assert_int_equal(require_exact(&p, (periodic_tuning){.trim = 3}).stats.candidates, 0);
    assert_true(
        against_lv(&p, DULSE_ENGINE_SEAWEED, (periodic_tuning){.trim = 2}).stats.candidates > 0);
    const uint64_t products = require_exact(&p, (periodic_tuning){.eta = 3}).stats.seaweed_products;
    for (int64_t trim = 4; trim <= 5; trim++) {
        const verdict v =
            against_lv(&p, DULSE_ENGINE_SEAWEED, (periodic_tuning){.eta = 3, .trim = trim});
        assert_int_equal(v.stats.seaweed_products == products, trim == 5);
    }
    problem_free(&p);

    p = long_problem(&(rng){1}, 6, 20000, 12, 0); /* only the ends have marks: exactly eta */
    assert_true(require_exact(&p, (periodic_tuning){.eta = 3}).stats.candidates > 0);
    problem_free(&p);
}

static void long_patterns_agree_with_lv(void **state)
{
    (void)state;
    static const size_t cases[][4] = {
        {6, 100000, 32, 15}, {171, 300000, 20, 9}, {700, 1000000, 10, 4}};
    for (uint64_t i = 0; i < rounds_of(LENGTH_OF(cases)); i++) {
        rng r = seeded(i);
        const size_t *const c = cases[i % LENGTH_OF(cases)];
        problem p = long_problem(&r, c[0], c[1], c[2], c[3]);
        const verdict v = require_exact(&p, (periodic_tuning){0});
        REQUIRE(v.starts > 0 && v.stats.puzzle_queries > 0);
        problem_free(&p);
    }
}

/* The period is over 2,000 times the band's width, so Algorithm Seaweed combs the pairs. To be
 * found, it must recur 128k times. */
static void pairs_of_a_long_period_are_combed_by_skipping(void **state)
{
    (void)state;
    for (uint64_t i = 0; i < rounds_of(3); i++) {
        rng r = seeded(i);
        const size_t q = 24000, m = 130 * q;
        const string unit = random_string(&r, q, "ACGT"), clean = repeated(unit, m);
        const string pattern = mutated(&r, clean, 1, "ACGT");
        string text = repeated(unit, ONE_OF(&r, 0, q, 2 * q));
        append(&text, mutated(&r, pattern, current_seed % 3 > 0, "ACGT"));
        append(&text, repeated(unit, between(&r, 0, 2 * q)));
        problem p = {0};
        add_pattern(&p, pattern, 1);
        add_text(&p, text);
        const verdict v = require_exact(&p, (periodic_tuning){0});
        REQUIRE(v.starts > 0 && v.stats.puzzle_queries > 0);
        free(unit.letters);
        free(clean.letters);
        problem_free(&p);
    }
}

/* A large k and few edits make Verify dear and the puzzle cheap. */
static void pillar_switches_to_the_puzzle(void **state)
{
    (void)state;
    problem p = long_problem(&(rng){1}, 6, 200000, 1024, 2);
    const verdict v = against_lv(&p, DULSE_ENGINE_PILLAR, (periodic_tuning){0});
    assert_true(v.wrong == 0 && v.starts > 0 && v.stats.puzzle_queries > 0);
    const verdict kept =
        against_lv(&p, DULSE_ENGINE_PILLAR, (periodic_tuning){.never_puzzles = true});
    assert_true(kept.wrong == 0 && kept.stats.puzzle_queries == 0);
    problem_free(&p);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(updates_agree_with_dynamic_programming),
        cmocka_unit_test(a_batch_recomputes_each_node_once),
        cmocka_unit_test(trimming_is_wrong_at_a_heavy_start),
        cmocka_unit_test(trimming_is_wrong_between_unequal_slips),
        cmocka_unit_test(costs_follow_a_drift_that_no_visit_saw),
        cmocka_unit_test(heavy_and_light_starts_agree_with_lv),
        cmocka_unit_test(trims_are_as_long_as_the_proofs_need),
        cmocka_unit_test(long_patterns_agree_with_lv),
        cmocka_unit_test(pairs_of_a_long_period_are_combed_by_skipping),
        cmocka_unit_test(pillar_switches_to_the_puzzle),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
