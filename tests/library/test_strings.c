/* The PILLAR operations, the toolbox on top of them, and the folding of starts into ranges. */
#include "brute.h"
#include "core/engines/pillar/toolbox.h"
#include "core/report/folding.h"
#include "core/strings/wavelet.h"
#include "repeats.h"

typedef enum shortcut {
    NO_SHORTCUT,
    PERIOD_MAP,
    SUFFIX_TABLES
} shortcut;

typedef struct sample {
    rng r;
    strings s;
    string letters;
    fragment whole;
    int64_t q;
} sample;

/* A repeat with a few edits and one long clean stretch, sometimes followed by a copy of itself. */
static string drawn_repeat(rng *r, size_t q)
{
    const string unit = drawn_unit(r, q), clean = repeated(unit, between(r, q, 1200));
    string s = mutated(r, clean, ONE_OF(r, 0, 1, 3, 20), "ACGT");
    append(&s, repeated(unit, between(r, 700, 900)));
    if (between(r, 0, 1)) append(&s, mutated(r, s, 2, "AC"));
    free(unit.letters);
    free(clean.letters);
    return s;
}

/* Shortcuts are built only once comparisons have cost as much. */
static void pay_for(sample *x, shortcut wanted)
{
    plain_strings *const plain = &x->s.plain;
    plain->table_price = wanted == SUFFIX_TABLES ? 1 : INT32_MAX;
    if (wanted == PERIOD_MAP || (wanted == SUFFIX_TABLES && between(&x->r, 0, 1)))
        expect_period(&x->s, between(&x->r, 0, 3) ? x->q : drawn(&x->r, 1, 70));
    for (int i = 0; i < 20; i++)
        REQUIRE(lcp(&x->s, x->whole, x->whole, i % 2 ? FORWARD : BACKWARD) == x->whole.end);
    if (wanted != SUFFIX_TABLES) REQUIRE((plain->map.period > 0) == (wanted == PERIOD_MAP));
}

static void for_each_sample(uint64_t rounds, void (*check)(sample *x))
{
    uint64_t tables = 0;
    for (uint64_t i = 0; i < rounds_of(rounds); i++) {
        for (const dulse_isa *isa = available_isas(); *isa != DULSE_ISA_AUTO; isa++) {
            for (shortcut wanted = NO_SHORTCUT; wanted <= SUFFIX_TABLES; wanted++) {
                sample x = {.r = seeded(i)};
                x.q = (int64_t)ONE_OF(&x.r, 1, 2, 3, 7, 8, 9, 31, 64, 65, 300);
                x.letters = drawn_repeat(&x.r, (size_t)x.q);
                void *const memory = lay_out(&x.s, *isa, &x.letters, 1, &x.whole);
                pay_for(&x, wanted);
                check(&x);
                REQUIRE(wanted == SUFFIX_TABLES || x.s.plain.tables_built == 0);
                tables += x.s.plain.tables_built;
                dulse_plain_free(&x.s.plain);
                free(memory);
                free(x.letters.letters);
            }
        }
    }
    assert_true(tables >= rounds);
}

/* Often at either end. */
static fragment placed(sample *x, int64_t length)
{
    const int64_t spare = x->whole.end - length;
    const int64_t at = min64(max64(drawn(&x->r, -spare / 8, spare + spare / 8), 0), spare);
    return (fragment){at, at + length};
}

static int64_t drawn_length(sample *x, int64_t most)
{
    return drawn(&x->r, 1, min64((int64_t)ONE_OF(&x->r, 4, 20, 150, 9000, 9000), most));
}

static void check_lcp(sample *x)
{
    for (int64_t i = 0; i < x->whole.end; i++)
        REQUIRE(access_letter(&x->s, skip(x->whole, i / 2, FORWARD), i - i / 2) ==
                x->letters.letters[i]);
    for (int i = 0; i < 300; i++) {
        const direction d = i % 2 ? FORWARD : BACKWARD;
        const fragment a = placed(x, drawn_length(x, x->whole.end) - 1);
        fragment b = placed(x, drawn_length(x, x->whole.end));
        const int64_t apart = d == FORWARD ? a.begin - b.begin : b.end - a.end;
        if (i % 8 > 1) b = skip(b, min64(modulo(apart, x->q), length_of(b)), d);
        REQUIRE(lcp(&x->s, a, b, d) == brute_lcp(&x->s, a, b, d));
    }
}

static void check_lcp_endless(sample *x)
{
    for (int i = 0; i < 200; i++) {
        const direction d = i % 2 ? FORWARD : BACKWARD;
        const fragment unit = placed(x, i % 8 > 1 ? x->q : drawn(&x->r, 1, 9));
        const fragment f = placed(x, drawn_length(x, x->whole.end) - 1);
        const int64_t q = length_of(unit);
        const int64_t in_phase = modulo(d == FORWARD ? f.begin - unit.begin : unit.end - f.end, q);
        const int64_t phase = i % 3 ? in_phase : drawn(&x->r, 0, q - 1);
        int64_t run = 0;
        while (run < length_of(f) &&
               letter_along(&x->s, f, run, d) == letter_along(&x->s, unit, (phase + run) % q, d))
            run++;
        REQUIRE(lcp_endless(&x->s, f, unit, phase, d) == run);
    }
}

/* The progression has exactly the occurrences that start in from..to - 1. */
static void require_occurrences(const sample *x, fragment pattern, int64_t from, int64_t to,
                                progression found)
{
    int64_t count = 0;
    for (int64_t at = from; at < to; at++)
        if (brute_occurs(&x->s, pattern, at)) REQUIRE(at == found.first + count++ * found.step);
    REQUIRE(count == found.count && found.step >= 1);
}

static void check_ipm(sample *x)
{
    for (int i = 0; i < 40; i++) {
        const int64_t m = drawn_length(x, x->whole.end / 4);
        const fragment pattern = placed(x, m);
        const fragment text = placed(x, i % 2 ? 2 * m : drawn(&x->r, m - 1, 2 * m));
        require_occurrences(x, pattern, text.begin, text.end - m + 1,
                            dulse_ipm(&x->s, pattern, text));
    }
}

static void check_exact_matches(sample *x)
{
    for (int i = 0; i < 8; i++) {
        const int64_t m = drawn_length(x, x->whole.end / 4);
        const fragment pattern = placed(x, m);
        fragment text = placed(x, drawn(&x->r, 0, x->whole.end));
        const int64_t last = text.end - m;
        for (progression found = {.count = 1}; found.count > 0;) {
            const int64_t from = text.begin;
            found = dulse_next_matches(&x->s, pattern, &text);
            require_occurrences(x, pattern, from, found.count ? text.begin : last + 1, found);
        }
    }
}

static void check_period(sample *x)
{
    for (int i = 0; i < 40; i++) {
        const int64_t near_two_periods = 2 * x->q + drawn(&x->r, -2, 2);
        const fragment f = placed(x, i % 4 ? drawn_length(x, 700) : near_two_periods);
        const int64_t period = brute_period(&x->s, f);
        REQUIRE(dulse_period(&x->s, f) == (2 * period <= length_of(f) ? period : 0));
    }
}

#define ON_SAMPLES(name, check)                                                                    \
    static void name(void **state)                                                                 \
    {                                                                                              \
        (void)state;                                                                               \
        for_each_sample(20, check);                                                                \
    }

ON_SAMPLES(access_and_lcp, check_lcp)
ON_SAMPLES(lcp_against_a_repetition, check_lcp_endless)
ON_SAMPLES(internal_pattern_matching, check_ipm)
ON_SAMPLES(exact_matches, check_exact_matches)
ON_SAMPLES(periods, check_period)

static void rotations(void **state)
{
    (void)state;
    for (uint64_t i = 0; i < rounds_of(6000); i++) {
        rng r = seeded(i);
        const string unit = drawn_unit(&r, between(&r, 1, 6));
        const size_t n = between(&r, 1, 12) * unit.length + ONE_OF(&r, 0, 0, 1, 2);
        string parts[2];
        parts[0] = repeated(unit, n);
        if (between(&r, 0, 1)) parts[0].letters[between(&r, 0, n - 1)] = 'C';
        const size_t cut = between(&r, 0, n);
        parts[1] = slice(parts[0], cut, n);
        append(&parts[1], slice(parts[0], 0, cut));
        if (between(&r, 0, 2) == 0) parts[1].letters[between(&r, 0, n - 1)] = 'A';

        strings s = {0};
        fragment f[2];
        void *const memory = lay_out(&s, drawn_isa(&r), parts, 2, f);
        const progression found = dulse_rotations(&s, f[0], f[1]);
        int64_t count = 0;
        for (int64_t j = 0; j < (int64_t)n; j++)
            if (brute_occurs(&s, skip(f[0], j, FORWARD), f[1].begin) &&
                brute_occurs(&s, extract(f[0], 0, j), f[1].end - j))
                REQUIRE(j == found.first + count++ * found.step);
        REQUIRE(count == found.count);
        dulse_plain_free(&s.plain);
        free(memory);
        free(unit.letters);
        free(parts[0].letters);
        free(parts[1].letters);
    }
}

static void wavelet_successor(void **state)
{
    (void)state;
    for (uint64_t i = 0; i < rounds_of(200); i++) {
        rng r = seeded(i);
        const size_t count = ONE_OF(&r, 1, 2, 31, 32, 33, 64, 255, 256, between(&r, 1, 600));
        int32_t *const values = allocate(2 * count, sizeof *values);
        for (size_t j = 0; j < count; j++)
            values[j] = values[count + j] = (int32_t)between(&r, 0, count - 1);
        wavelet w;
        REQUIRE(dulse_wavelet_build(&w, values + count, count));
        for (int asked = 0; asked < 100; asked++) {
            const size_t from = between(&r, 0, count);
            const size_t to = asked % 4 ? between(&r, from, count) : count;
            const int64_t bound = (int64_t)between(&r, 0, count - 1);
            int64_t least = -1;
            for (size_t j = from; j < to; j++)
                if (values[j] >= bound && (least < 0 || values[j] < least)) least = values[j];
            REQUIRE(dulse_wavelet_successor(&w, from, to, bound) == least);
        }
        dulse_wavelet_free(&w);
        free(values);
    }
}

typedef struct folded_range {
    uint64_t cause, first, step, count;
} folded_range;

static dulse_status keep_range(void *ranges, uint64_t cause, uint64_t first, uint64_t step,
                               uint64_t count)
{
    const folded_range range = {cause, first, step, count};
    return buffer_append(ranges, &range, sizeof range) ? DULSE_OK : DULSE_ERROR_MEMORY;
}

#define LONGEST_CYCLE ((size_t)24)
#define MOST_TURNS ((size_t)40)
#define CYCLES ((size_t)4)
#define FOLDED_SPAN (CYCLES * LONGEST_CYCLE * (MOST_TURNS + 4))

/* The starts from `first` on that a mask has, which is read as a ring of `period` bits. */
static run_cycle cycle_of(uint64_t mask, uint64_t period, uint64_t first, uint64_t end,
                          start_run *runs)
{
    size_t count = 0;
    for (uint64_t at = first; at < end && (count == 0 || at < runs[0].first + period); at++) {
        if (!(mask >> at % period & 1)) continue;
        if (count == 0 || runs[count - 1].first + runs[count - 1].length < at)
            runs[count++] = (start_run){at, 0};
        runs[count - 1].length++;
    }
    return (run_cycle){runs, count, period, end};
}

/* Sometimes with a shorter period than its own. */
static uint64_t drawn_mask(rng *r, uint64_t period)
{
    const uint64_t bits = between(r, 1, UINT32_MAX), root = between(r, 1, period);
    uint64_t mask = 0;
    for (uint64_t i = 0; i < period; i++)
        mask |= (bits >> (period % root ? i : i % root) & 1) << i;
    return mask;
}

static void require_exact_cover(const buffer *ranges, bool *is_start)
{
    const folded_range *const all = ranges->data;
    for (size_t i = 0; i < COUNT_OF(*ranges, folded_range); i++) {
        REQUIRE(all[i].count > 0 && (i == 0 || all[i - 1].cause <= all[i].cause));
        for (uint64_t j = 0, at = all[i].first; j < all[i].count; j++, at += all[i].step) {
            REQUIRE(at < FOLDED_SPAN && is_start[at]);
            is_start[at] = false;
        }
    }
    REQUIRE(!memchr(is_start, true, FOLDED_SPAN));
}

static void cycles_fold_as_their_starts_do(void **state)
{
    (void)state;
    for (uint64_t i = 0; i < rounds_of(3000); i++) {
        rng r = seeded(i);
        buffer ranges[2] = {{0}};
        folding foldings[2] = {{.spacing = 0}};
        const size_t most_runs = between(&r, 1, 8);
        const range_sink singly = {keep_range, &ranges[0], most_runs};
        const range_sink at_once = {keep_range, &ranges[1], most_runs};
        bool is_start[FOLDED_SPAN] = {false};
        uint64_t period = 0, mask = 0;
        for (uint64_t j = 0, at = 0; j < CYCLES; j++) {
            if (j == 0 || between(&r, 0, 2) == 0) period = between(&r, 1, LONGEST_CYCLE);
            if (j == 0 || between(&r, 0, 1)) mask = drawn_mask(&r, period);
            at += ONE_OF(&r, 0, 0, 1, period);
            const uint64_t end = at + between(&r, 1, period * ONE_OF(&r, 4, MOST_TURNS));
            start_run runs[LONGEST_CYCLE];
            const run_cycle cycle = cycle_of(mask, period, at, end, runs);
            uint64_t starts = 0;
            for (; at < end; at++) {
                is_start[at] = mask >> at % period & 1;
                starts += is_start[at];
                if (is_start[at])
                    REQUIRE(!dulse_fold_run(&foldings[0], (start_run){at, 1}, &singly));
            }
            REQUIRE(dulse_cycle_starts(cycle) == starts);
            if (starts > 0) REQUIRE(!dulse_fold_cycle(&foldings[1], cycle, &at_once));
        }
        REQUIRE(!dulse_fold_finish(&foldings[0], &singly));
        REQUIRE(!dulse_fold_finish(&foldings[1], &at_once));
        REQUIRE(ranges[0].size == ranges[1].size);
        REQUIRE(!ranges[0].size || !memcmp(ranges[0].data, ranges[1].data, ranges[0].size));
        require_exact_cover(&ranges[1], is_start);
        buffer_free(&ranges[0]);
        buffer_free(&ranges[1]);
    }
}

static void a_huge_cycle_folds_at_once(void **state)
{
    (void)state;
    for (uint64_t i = 0; i < rounds_of(300); i++) {
        rng r = seeded(i);
        const uint64_t period = between(&r, 1, LONGEST_CYCLE), mask = drawn_mask(&r, period) | 1;
        const uint64_t end = UINT64_C(1000000000000000) * period + between(&r, 0, period);
        start_run runs[LONGEST_CYCLE];
        const run_cycle cycle = cycle_of(mask, period, between(&r, 0, period), end, runs);
        buffer ranges = {0};
        folding f = {0};
        const range_sink sink = {keep_range, &ranges, cycle.count + between(&r, 0, 3)};
        REQUIRE(!dulse_fold_cycle(&f, cycle, &sink) && !dulse_fold_finish(&f, &sink));
        uint64_t starts = 0;
        for (size_t j = 0; j < COUNT_OF(ranges, folded_range); j++)
            starts += ((const folded_range *)ranges.data)[j].count;
        REQUIRE(starts == dulse_cycle_starts(cycle));
        REQUIRE(COUNT_OF(ranges, folded_range) <= 4 * period);
        buffer_free(&ranges);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(access_and_lcp),
        cmocka_unit_test(lcp_against_a_repetition),
        cmocka_unit_test(internal_pattern_matching),
        cmocka_unit_test(exact_matches),
        cmocka_unit_test(periods),
        cmocka_unit_test(rotations),
        cmocka_unit_test(wavelet_successor),
        cmocka_unit_test(cycles_fold_as_their_starts_do),
        cmocka_unit_test(a_huge_cycle_folds_at_once),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
