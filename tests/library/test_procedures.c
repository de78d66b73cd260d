/* The paper's procedures that study one string, each against its contract. */
#include "repeats.h"
#include "scene.h"

static void set_small_repeats(scene *x)
{
    const int64_t q = (int64_t)ONE_OF(&x->r, 1, 2, 3, 5, 8, 13, 22, 40);
    const int64_t m = q * drawn(&x->r, 0, 24) + drawn(&x->r, 1, 30);
    set_repeats(x, q, m, drawn(&x->r, 0, 7));
}

static int64_t longest_within(const int64_t *costs, int64_t q, int64_t length, int64_t budget)
{
    while (least_cost(costs, q, length) > budget)
        length--;
    return length;
}

static void the_generator_finds_each_longest_prefix(void **state)
{
    (void)state;
    for (uint64_t i = 0; i < rounds_of(1000); i++) {
        scene x = {.r = seeded(i)};
        set_small_repeats(&x);
        ring *const r = &x.matcher.ring;
        const direction d = i % 2 ? FORWARD : BACKWARD;
        const int64_t phase = drawn(&x.r, 0, x.q - 1), budget = drawn(&x.r, 0, 16);
        int64_t *const costs = ring_costs(x.s, x.pattern, x.unit, d, phase);
        REQUIRE(dulse_ring_start(r, x.s, x.pattern, x.unit, d, phase, budget));
        for (int64_t e = 0; e <= budget; e++) {
            if (e > 0) dulse_ring_step(r);
            REQUIRE(r->edits == e);
            REQUIRE(r->reach == longest_within(costs, x.q, length_of(x.pattern), e));
            REQUIRE(costs[r->reach * x.q + r->end_phase] <= e);
        }
        free(costs);
        scene_free(&x);
    }
}

/* Only the vote calls IPM. */
static void a_witness_is_found_with_and_without_the_vote(void **state)
{
    (void)state;
    uint64_t found[2] = {0};
    for (uint64_t i = 0; i < rounds_of(2000); i++) {
        scene x = {.r = seeded(i)};
        const int64_t budget = drawn(&x.r, 0, 4), q = drawn(&x.r, 1, 6 * budget + 20);
        set_repeats(&x, q, q * (2 * budget + drawn(&x.r, 1, 3)), max64(budget - 1, 0));
        const direction d = i % 2 ? FORWARD : BACKWARD;
        int64_t *const costs = ring_costs(x.s, x.text, x.unit, d, ANY_PHASE);
        const int64_t n = length_of(x.text), longest = longest_within(costs, q, n, budget);
        const int64_t needed = i % 4 < 2 ? longest : drawn(&x.r, 0, n);
        int64_t length = 0;
        REQUIRE(dulse_longest_periodic(&x.matcher.ring, x.s, x.text, x.unit, d, budget, needed,
                                       &length));
        REQUIRE(longest >= needed ? length == longest : length < needed);
        found[x.s->ipm_calls > 0] += longest >= needed;
        free(costs);
        scene_free(&x);
    }
    assert_true(found[0] > 200 && found[1] > 200);
}

/* Between its edits, the alignment matches letter for letter. */
static void replay(const scene *x, fragment f, const periodic_alignment *a)
{
    const edit *const edits = a->edits.data;
    int64_t at = 0, phase = a->first_phase, least = 0, most = 0;
    REQUIRE(phase >= 0 && phase < x->q);
    for (int64_t i = 0; i <= cost_of(a); i++) {
        const edit e = i < cost_of(a) ? edits[i] : (edit){length_of(f), a->last_phase, 0, 0};
        for (; at < e.position; at++, phase++)
            REQUIRE(access_letter(x->s, f, at) == access_letter(x->s, x->unit, phase % x->q));
        REQUIRE(at == e.position && phase == e.phase);
        REQUIRE((e.letters | e.phases) == (i < cost_of(a)));
        at += e.letters;
        phase += e.phases;
        least = min64(least, at - (phase - a->first_phase));
        most = max64(most, at - (phase - a->first_phase));
    }
    REQUIRE(least == a->least_drift && most == a->most_drift);
}

static void alignments_are_optimal(void **state)
{
    (void)state;
    for (uint64_t i = 0; i < rounds_of(1500); i++) {
        scene x = {.r = seeded(i)};
        set_small_repeats(&x);
        periodic_alignment *const a = &x.matcher.periodic.pattern.alignment;
        const int64_t distance = ring_distance(x.s, x.pattern, x.unit, ANY_PHASE);
        for (int64_t budget = max64(distance - 1, 0); budget <= distance + 1; budget++) {
            REQUIRE(dulse_align_periodic(&x.matcher.ring, x.s, x.pattern, x.unit, budget, a) ==
                    (budget >= distance));
            if (budget < distance) continue;
            REQUIRE(cost_of(a) == distance);
            replay(&x, x.pattern, a);
        }
        scene_free(&x);
    }
}

/* Two substitutions turn the first block into another rotation. It leads the vote with the help of
 * blocks that have drifted towards it, and yet is further than the budget from the true phase. */
static void a_spoiled_block_may_lead_the_vote(void **state)
{
    (void)state;
    const size_t q = 60, budget = 6, drift = budget - 2;
    for (size_t moved_by = 1; moved_by <= budget + drift; moved_by++) {
        scene x = {.r = {moved_by}};
        const string unit = random_string(&x.r, q, "A");
        unit.letters[q / 2] = 'C';
        string s = repeated(unit, 20 * q);
        s.letters[q / 2] = 'A';
        s.letters[q / 2 + moved_by] = 'C';
        splice(&s, 5 * q, 0, random_string(&x.r, drift, "A"));
        set_scene(&x, s, literal(""), unit, 0);
        periodic_alignment *const a = &x.matcher.periodic.pattern.alignment;
        assert_true(
            dulse_align_periodic(&x.matcher.ring, x.s, x.pattern, x.unit, (int64_t)budget, a));
        assert_int_equal(cost_of(a), ring_distance(x.s, x.pattern, x.unit, ANY_PHASE));
        assert_true(x.s->ipm_calls > 0);
        scene_free(&x);
    }
}

/* Some optimal alignment begins and ends with a copy of Q, but at the string's own ends. */
static void require_locked(const scene *x, locked_fragment l)
{
    const fragment f = extract(x->pattern, l.from, l.to);
    REQUIRE(l.cost == ring_distance(x->s, f, x->unit, ANY_PHASE));
    int64_t *const costs = ring_costs(x->s, f, x->unit, FORWARD, l.from == 0 ? ANY_PHASE : 0);
    REQUIRE(l.cost == (f.end == x->pattern.end ? least_cost(costs, x->q, length_of(f))
                                               : costs[length_of(f) * x->q]));
    free(costs);
}

static void require_h_locked(const scene *x, locked_fragment first, int64_t h, int64_t others)
{
    const int64_t m = length_of(x->pattern), q = x->q;
    const fragment f = extract(x->pattern, 0, first.to);
    /* Going backward, one table has the cost from every first phase. */
    int64_t *const free_end = ring_costs(x->s, f, x->unit, BACKWARD, ANY_PHASE);
    int64_t *const whole_copy = ring_costs(x->s, f, x->unit, BACKWARD, 0);
    int64_t *const all = ring_costs(x->s, x->pattern, x->unit, BACKWARD, ANY_PHASE);
    for (int64_t p = 0; p < q && first.to < m; p++) {
        const int64_t cost = free_end[first.to * q + p];
        if (cost <= h)
            REQUIRE(cost == whole_copy[first.to * q + p] && all[m * q + p] == cost + others);
    }
    free(free_end);
    free(whole_copy);
    free(all);
}

static void locked_fragments_keep_their_contract(void **state)
{
    (void)state;
    uint64_t inner = 0;
    for (uint64_t i = 0; i < rounds_of(2000); i++) {
        scene x = {.r = seeded(i)};
        const int64_t q = (int64_t)ONE_OF(&x.r, 1, 2, 3, 5, 8, 13, 20), h = drawn(&x.r, -1, 8);
        const int64_t copies = drawn(&x.r, 1, 50);
        set_repeats(&x, q, q * copies, drawn(&x.r, 0, 6));
        const int64_t m = length_of(x.pattern);
        locked_string *const p = &x.matcher.periodic.pattern;
        if (h >= 0 && h <= m / 8) {
            const pattern_part whole = {x.pattern, x.unit, m};
            REQUIRE(dulse_periodic_prepare(&x.matcher.periodic, &whole, h));
        } else {
            REQUIRE(
                dulse_align_periodic(&x.matcher.ring, x.s, x.pattern, x.unit, m, &p->alignment));
            REQUIRE(dulse_lock(&p->alignment, m, q, h, &p->locked));
        }
        const locked_fragment *const l = p->locked.data;
        const size_t count = COUNT_OF(p->locked, locked_fragment);
        REQUIRE(count > 0 && l[0].from == 0 && l[count - 1].to == m);
        int64_t cost = 0, letters = 0;
        for (size_t j = 0; j < count; j++) {
            require_locked(&x, l[j]);
            cost += l[j].cost;
            letters += l[j].to - l[j].from;
            if (j == 0) continue;
            REQUIRE(l[j].cost > 0 || j == count - 1);
            REQUIRE(l[j].from > l[j - 1].to && (l[j].from - l[j - 1].to) % q == 0);
            for (int64_t at = l[j - 1].to; at < l[j].from; at += q)
                REQUIRE(brute_occurs(x.s, x.unit, x.pattern.begin + at));
        }
        REQUIRE(cost == cost_of(&p->alignment));
        REQUIRE(letters <= (3 * q + 1) * cost + (h + 3) * q);
        require_h_locked(&x, l[0], h, cost - l[0].cost);
        inner += count > 2;
        scene_free(&x);
    }
    assert_true(inner > 100);
}

static void require_part(const scene *x, structure kind, pattern_part part)
{
    const int64_t m = length_of(x->pattern), k = x->k, length = length_of(part.letters);
    if (kind == HAS_BREAKS) {
        REQUIRE(length == m / (8 * k) && brute_period(x->s, part.letters) * 128 * k > m);
        return;
    }
    REQUIRE(length_of(part.unit) * 128 * k <= m && is_primitive(x->s, part.unit));
    const int64_t distance = ring_distance(x->s, part.letters, part.unit, ANY_PHASE);
    REQUIRE(distance <= part.edits);
    if (kind == HAS_PERIOD) {
        REQUIRE(length == m && part.edits < 8 * k);
    } else {
        REQUIRE(length * 8 * k >= m);
        REQUIRE(distance == part.edits && distance == (8 * k * length + m - 1) / m);
    }
}

static void analyze_keeps_its_contract(void **state)
{
    (void)state;
    uint64_t outcomes[HAS_PERIOD + 1] = {0}, backward = 0;
    for (uint64_t i = 0; i < rounds_of(2000); i++) {
        scene x = {.r = seeded(i)};
        if (i % 4 == 0) {
            const int64_t q = drawn(&x.r, 1, 6), k = drawn(&x.r, 1, 3);
            set_repeats(&x, q, 128 * k * q + drawn(&x.r, -20, 200), 6 * k);
            x.k = k;
        } else {
            set_family(&x, i % 4 == 1 ? repeat_among_breaks : several_repeats, 1);
        }
        const int64_t m = length_of(x.pattern);
        if (i % 16 == 1) x.k = m / 8;
        analysis *const a = &x.matcher.analysis;
        REQUIRE(dulse_analyze(&x.matcher.ring, x.s, x.pattern, x.k, a));
        const pattern_part *const parts = a->parts.data;
        const int64_t count = (int64_t)COUNT_OF(a->parts, pattern_part);
        int64_t covered = 0, end = x.pattern.begin;
        for (int64_t j = 0; j < count; end = parts[j++].letters.end) {
            REQUIRE(parts[j].letters.begin >= end && parts[j].letters.end <= x.pattern.end);
            require_part(&x, a->structure, parts[j]);
            covered += length_of(parts[j].letters);
        }
        REQUIRE(a->structure == HAS_BREAKS ? count == 2 * x.k : 8 * covered >= 3 * m);
        outcomes[a->structure]++;
        backward += a->structure == HAS_REGIONS && x.matcher.ring.direction == BACKWARD;
        scene_free(&x);
    }
    assert_true(outcomes[HAS_BREAKS] > 100 && outcomes[HAS_PERIOD] > 100);
    assert_true(backward > 20 && outcomes[HAS_REGIONS] > backward + 100);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_generator_finds_each_longest_prefix),
        cmocka_unit_test(a_witness_is_found_with_and_without_the_vote),
        cmocka_unit_test(alignments_are_optimal),
        cmocka_unit_test(a_spoiled_block_may_lead_the_vote),
        cmocka_unit_test(locked_fragments_keep_their_contract),
        cmocka_unit_test(analyze_keeps_its_contract),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
