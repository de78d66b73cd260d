/* The paper's procedures that compare a pattern with a text, each against its contract. */
#include "core/engines/pillar/matcher.h"
#include "cuts.h"
#include "repeats.h"
#include "scene.h"

/* Follows the blocks of one question through the true costs. */
typedef struct judge {
    question question;
    int64_t *costs; /* from the text's beginning */
    int64_t next, starts;
} judge;

static void require_none_before(judge *j, int64_t position)
{
    for (; j->next < position; j->next++)
        REQUIRE(j->costs[j->next - j->question.text.begin] > j->question.k);
}

static dulse_status judge_block(void *context, const start_block *b)
{
    judge *const j = context;
    REQUIRE(b->count > 0);
    REQUIRE(!b->period || b->starts[b->count - 1].position - b->starts[0].position < b->period);
    for (int64_t turn = 0; turn < recurrences(b, 0); turn++) {
        for (size_t i = 0; i < b->count && turn < recurrences(b, i); i++) {
            const int64_t v = b->starts[i].position + turn * b->period, cost = b->starts[i].cost;
            REQUIRE(v >= j->next && v < j->question.to);
            require_none_before(j, v);
            REQUIRE(cost <= j->question.k && cost == j->costs[v - j->question.text.begin]);
            j->next++;
            j->starts++;
        }
    }
    return DULSE_OK;
}

/* About all feasible starts, or sometimes a part of them. */
static question ask(scene *x, judge *j)
{
    question q = feasible(
        (question){x->pattern, x->text, x->k, x->text.begin, x->text.end + 1, {judge_block, j}});
    if (q.from < q.to && between(&x->r, 0, 3) == 0) {
        q.from = drawn(&x->r, q.from, q.to - 1);
        q.to = drawn(&x->r, q.from + 1, q.to);
    }
    *j = (judge){q, start_costs(x->s, x->pattern, x->text), q.from, 0};
    return q;
}

/* Returns whether there was any start. */
static bool verdict(judge *j)
{
    require_none_before(j, j->question.to);
    free(j->costs);
    return j->starts > 0;
}

static void verify_has_no_preconditions(void **state)
{
    (void)state;
    for (uint64_t i = 0; i < rounds_of(1500); i++) {
        scene x = {.r = seeded(i)};
        const int64_t q = drawn(&x.r, 1, 12), m = drawn(&x.r, 1, i % 300 ? 90 : 2500);
        set_repeats(&x, q, m, drawn(&x.r, 0, 20));
        judge j;
        question asked = ask(&x, &j);
        if (asked.from == x.text.begin) asked.from -= 5;
        REQUIRE(dulse_verify_all(&x.matcher.checker, x.s, asked) == DULSE_OK);
        verdict(&j);
        scene_free(&x);
    }
}

/* Small enough for dynamic programming, with k at most an eighth of the pattern. */
static void set_periodic_case(scene *x)
{
    const int64_t q = (int64_t)ONE_OF(&x->r, 1, 2, 3, 4, 6, 9, 14, 20, 50);
    const int64_t k = drawn(&x->r, 0, 5), most_copies = q < 9 ? 40 : q < 50 ? 16 : 2;
    set_repeats(x, q, 8 * k + 3 + q * drawn(&x->r, 0, most_copies), k);
    x->k = min64(k, length_of(x->pattern) / 8);
    const pattern_part whole = {x->pattern, x->unit, length_of(x->pattern)};
    REQUIRE(dulse_periodic_prepare(&x->matcher.periodic, &whole, x->k));
}

static void the_relevant_fragment_holds_every_occurrence(void **state)
{
    (void)state;
    uint64_t trimmed = 0;
    for (uint64_t i = 0; i < rounds_of(1000); i++) {
        scene x = {.r = seeded(i)};
        set_periodic_case(&x);
        periodic_case *const c = &x.matcher.periodic;
        judge j;
        question window = ask(&x, &j);
        window.to = min64(window.to, window.from + window_starts(window));
        fragment relevant = {0, 0};
        if (window.from < window.to) REQUIRE(dulse_relevant_fragment(c, window, &relevant));
        int64_t *const costs = start_costs(x.s, x.pattern, relevant);
        for (int64_t v = window.from; v < window.to; v++) {
            const int64_t cost = j.costs[v - x.text.begin];
            if (cost > x.k) continue;
            REQUIRE(v >= relevant.begin && v <= relevant.end && costs[v - relevant.begin] == cost);
        }
        const int64_t budget = x.k + cost_of(&c->pattern.alignment);
        const int64_t core = length_of(x.pattern) - x.k - (window.to - 1 - window.from);
        if (core >= (2 * budget + 2) * x.q)
            REQUIRE(ring_distance(x.s, relevant, x.unit, ANY_PHASE) <= 2 * budget);
        trimmed += length_of(relevant) > 0 && relevant.end < x.text.end;
        free(costs);
        free(j.costs);
        scene_free(&x);
    }
    assert_true(trimmed > 20);
}

/* The Λ(v) of marking.c, for a start outside the text's fragments. `by_phase` counts backward. */
static int64_t composed_cost(const scene *x, const int64_t *by_phase, int64_t v)
{
    const buffer *const locked = &x->matcher.periodic.text.locked;
    const locked_fragment *const l = locked->data;
    int64_t phase = 0, covered = 0;
    for (size_t i = 0; i < COUNT_OF(*locked, locked_fragment); i++) {
        REQUIRE(v < l[i].from || v >= l[i].to);
        if (l[i].to <= v) phase = modulo(l[i].to - v, x->q);
        if (l[i].from > v && l[i].to < v + length_of(x->pattern)) covered += l[i].cost;
    }
    return by_phase[phase] + covered;
}

/* Straight from the definition. */
static int64_t marks_at(const scene *x, int64_t v)
{
    const periodic_case *const c = &x->matcher.periodic;
    const locked_fragment *const ps = c->pattern.locked.data, *const ts = c->text.locked.data;
    int64_t marks = 0;
    for (size_t i = 0; i < COUNT_OF(c->pattern.locked, locked_fragment); i++)
        for (size_t j = 0; j < COUNT_OF(c->text.locked, locked_fragment); j++)
            if (v + ps[i].from - x->k <= ts[j].to && ts[j].from <= v + ps[i].to + x->k)
                marks += i == 0 ? ts[j].cost : min64(ts[j].cost, ps[i].cost);
    return marks;
}

static void require_far_from_the_end(const scene *x, int64_t v, int64_t slack)
{
    const buffer *const locked = &x->matcher.periodic.text.locked;
    const locked_fragment *const l = locked->data;
    const int64_t end = v + length_of(x->pattern);
    for (size_t i = 0; i < COUNT_OF(*locked, locked_fragment); i++)
        REQUIRE(end + slack < l[i].from || end - slack > l[i].to);
}

static void marks_bound_the_costs(void **state)
{
    (void)state;
    uint64_t light[2] = {0}, refuted = 0;
    for (uint64_t i = 0; i < rounds_of(1500); i++) {
        scene x = {.r = seeded(i)};
        set_periodic_case(&x);
        periodic_case *const c = &x.matcher.periodic;
        const int64_t m = length_of(x.pattern), n = length_of(x.text), eta = drawn(&x.r, 1, 4);
        const int64_t slack = marking_slack(x.k, eta);
        c->text.letters = x.text;
        REQUIRE(dulse_align_periodic(c->ring, x.s, x.text, x.unit, n, &c->text.alignment));
        REQUIRE(dulse_lock(&c->text.alignment, n, x.q, -1, &c->text.locked));
        REQUIRE(dulse_lock(&c->pattern.alignment, m, x.q, slack, &c->pattern.locked));
        int64_t *const own = ring_costs(x.s, x.pattern, x.unit, BACKWARD, ANY_PHASE);
        judge j;
        const question q = ask(&x, &j);
        REQUIRE(dulse_mark_starts(&c->marks, &c->pattern, &c->text, q, eta));
        for (int64_t at = q.from; at < q.to; at++) {
            if (at == c->marks.level.to) REQUIRE(dulse_tally_next(&c->marks));
            const weights sum = c->marks.level.sum;
            const int64_t v = at - x.text.begin, cost = j.costs[v];
            REQUIRE(cost > x.k || cost >= sum.bound);
            refuted += sum.bound > x.k;
            if (sum.votes >= eta) continue;
            REQUIRE(sum.votes == marks_at(&x, v));
            require_far_from_the_end(&x, v, x.k + 2 * (eta - 1));
            const int64_t composed = composed_cost(&x, own + m * x.q, v);
            REQUIRE(composed > slack || cost <= composed);
            REQUIRE(cost > x.k || cost >= composed - 2 * sum.votes);
            light[sum.votes > 0] += cost <= x.k;
        }
        free(own);
        free(j.costs);
        scene_free(&x);
    }
    assert_true(light[0] > 1000 && light[1] > 100 && refuted > 1000);
}

static void periodic_matches_are_exact_at_any_length(void **state)
{
    (void)state;
    uint64_t occurring = 0;
    for (uint64_t i = 0; i < rounds_of(3000); i++) {
        scene x = {.r = seeded(i)};
        set_periodic_case(&x);
        judge j;
        const question q = ask(&x, &j);
        if (q.from < q.to) REQUIRE(dulse_periodic_matches(&x.matcher.periodic, q) == DULSE_OK);
        occurring += verdict(&j);
        scene_free(&x);
    }
    assert_true(occurring > 1000);
}

/* With an edit every so often, relevant fragments end in the middle of later occurrences. */
static void no_start_is_lost_between_relevant_fragments(void **state)
{
    (void)state;
    for (uint64_t i = 0; i < rounds_of(300); i++) {
        scene x = {.r = seeded(i)};
        const size_t k = between(&x.r, 1, 4), m = between(&x.r, 16 * k, 90);
        const string unit = literal(i % 2 ? "AC" : "ACG"), clean = repeated(unit, 8 * m);
        const string text = mutated(&x.r, clean, 8 * k, "ACG");
        set_scene(&x, repeated(unit, m), text, unit, (int64_t)k);
        periodic_case *const c = &x.matcher.periodic;
        REQUIRE(dulse_periodic_prepare(c, &(pattern_part){x.pattern, x.unit, 0}, x.k));
        judge j;
        REQUIRE(dulse_periodic_matches(c, ask(&x, &j)) == DULSE_OK);
        verdict(&j);
        free(clean.letters);
        scene_free(&x);
    }
}

/* Spends exactly k edits of one kind, as many on each part as lose its vote. */
static string spoiled(scene *x, string pattern)
{
    const analysis *const a = &x->matcher.analysis;
    const pattern_part *const parts = a->parts.data;
    const size_t kind = between(&x->r, 0, 2);
    string s = slice(pattern, 0, pattern.length);
    int64_t left = x->k;
    size_t i = COUNT_OF(a->parts, pattern_part);
    if (a->structure == HAS_BREAKS && between(&x->r, 0, 1)) i /= 2;
    while (i-- > 0) {
        const int64_t length = length_of(parts[i].letters);
        const int64_t needed = 4 * x->k * length / length_of(x->pattern) + 1;
        for (int64_t e = needed; e > 0 && left > 0; e--, left--)
            splice(&s, (size_t)(parts[i].letters.begin + length * e / (needed + 1)), kind > 0,
                   literal(kind < 2 ? "N" : ""));
    }
    return s;
}

static void votes_lose_no_occurrence(void **state)
{
    (void)state;
    uint64_t occurring[HAS_PERIOD + 1] = {0};
    for (uint64_t i = 0; i < rounds_of(120); i++) {
        scene first = {.r = seeded(i)}, second = {.r = seeded(i)};
        set_family(&first, i % 3 ? repeat_among_breaks : several_repeats, 1);
        matcher *m = &first.matcher;
        REQUIRE(dulse_analyze(&m->ring, first.s, first.pattern, first.k, &m->analysis));
        const string pattern = {(uint8_t *)first.memory + MAX_VECTOR_BYTES,
                                (size_t)length_of(first.pattern)};
        string text = random_string(&first.r, ONE_OF(&first.r, 0, 1, 30), "ACGT");
        append(&text, spoiled(&first, pattern));
        set_scene(&second, slice(pattern, 0, pattern.length), text, literal(""), first.k);
        scene *const x = i % 4 ? &second : &first;
        m = &x->matcher;
        REQUIRE(dulse_analyze(&m->ring, x->s, x->pattern, x->k, &m->analysis));
        if (m->analysis.structure != HAS_PERIOD) {
            judge j;
            REQUIRE(dulse_voted_matches(m, ask(x, &j)) == DULSE_OK);
            occurring[m->analysis.structure] += verdict(&j);
        }
        scene_free(&first);
        scene_free(&second);
    }
    assert_true(occurring[HAS_BREAKS] > 20 && occurring[HAS_REGIONS] > 5);
}

static bool same_digests(digest a, digest b)
{
    return a.starts == b.starts && a.checksum == b.checksum;
}

static void the_method_of_cuts_is_exact_for_any_period(void **state)
{
    (void)state;
    for (uint64_t i = 0; i < rounds_of(500); i++) {
        scene x = {.r = seeded(i)};
        set_periodic_case(&x);
        int64_t *const costs = start_costs(x.s, x.pattern, x.text);
        digest wanted = {0};
        const start_sink sink = digest_sink(&wanted);
        for (int64_t v = 0; v <= length_of(x.text); v++) {
            const costed_start found = {x.text.begin + v, costs[v]};
            if (found.cost <= x.k) sink.take(sink.context, &(start_block){&found, 1, 0, 0});
        }
        const int64_t period = i % 8 ? x.q : drawn(&x.r, 1, 9);
        REQUIRE(same_digests(match_by_cuts(x.s, x.pattern, x.text, x.k, period), wanted));
        free(costs);
        scene_free(&x);
    }
}

static void long_patterns_agree_with_the_method_of_cuts(void **state)
{
    (void)state;
    uint64_t starts = 0;
    for (uint64_t i = 0; i < rounds_of(100); i++) {
        scene x = {.r = seeded(i)};
        const int64_t q = (int64_t)ONE_OF(&x.r, 1, 2, 6, 13, 40, 171, 700);
        set_repeats(&x, q, i % 8 ? 30000 : 1000000, drawn(&x.r, 0, q < 100 ? 24 : 6));
        digest got = {0};
        REQUIRE(!dulse_matcher_prepare(&x.matcher, DULSE_ENGINE_PILLAR, x.pattern, x.k));
        REQUIRE(!dulse_match(&x.matcher, x.text, x.text.begin, x.text.end, digest_sink(&got)));
        expect_period(x.s, q);
        REQUIRE(same_digests(got, match_by_cuts(x.s, x.pattern, x.text, x.k, q)));
        starts += got.starts;
        scene_free(&x);
    }
    assert_true(starts > 100000);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(verify_has_no_preconditions),
        cmocka_unit_test(the_relevant_fragment_holds_every_occurrence),
        cmocka_unit_test(marks_bound_the_costs),
        cmocka_unit_test(periodic_matches_are_exact_at_any_length),
        cmocka_unit_test(no_start_is_lost_between_relevant_fragments),
        cmocka_unit_test(votes_lose_no_occurrence),
        cmocka_unit_test(the_method_of_cuts_is_exact_for_any_period),
        cmocka_unit_test(long_patterns_agree_with_the_method_of_cuts),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
