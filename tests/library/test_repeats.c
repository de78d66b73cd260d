/* The engines on the PILLAR operations, end to end on tandem repeats. */
#include <stdio.h>
#include <unistd.h>

#include "check.h"
#include "repeats.h"

typedef struct family {
    const char *name;
    void (*make)(rng *r, problem *p, size_t scale);
    size_t rounds;
    size_t counter; /* the offset in dulse_stats of the case that the family must reach */
} family;

#define CASE(counter) offsetof(dulse_stats, counter)

static family families[] = {
    {"scattered_edits", scattered_edits, 30, CASE(periodic_cases)},
    {"equal_bursts", equal_bursts, 60, CASE(periodic_cases)},
    {"slipped_phase", slipped_phase, 30, CASE(periodic_cases)},
    {"long_period", long_period, 6, CASE(periodic_cases)},
    {"several_repeats", several_repeats, 16, CASE(repetitive_cases)},
    {"repeat_among_breaks", repeat_among_breaks, 16, CASE(break_cases)},
};

static const setup pillar = {.engine = DULSE_ENGINE_PILLAR, .threads = 1};
static const setup seaweed = {.engine = DULSE_ENGINE_SEAWEED, .threads = 1};

static void agrees_with_the_oracle(void **state)
{
    const family *const f = *state;
    uint64_t starts = 0, reached = 0, queries = 0;
    for (uint64_t i = 0; i < rounds_of(f->rounds); i++) {
        problem p = {.seed = first_seed() + i, .strands = DULSE_STRANDS_FORWARD};
        rng r = {p.seed};
        f->make(&r, &p, 1);
        const size_t letters = 4 * p.texts[0].length;
        starts += check_report(&p, DULSE_REPORT_ALL, &pillar, 1);
        reached += *(const uint64_t *)((const char *)&last_stats + f->counter);
        const setup puzzles[] = {{DULSE_ENGINE_SEAWEED, drawn_isa(&r),
                                  .limits.periodic.eta = (int64_t)between(&r, 1, 6)},
                                 seaweed};
        check_report(&p, DULSE_REPORT_ALL, puzzles, LENGTH_OF(puzzles));
        queries += last_stats.puzzle_queries;
        const setup others[] = {pillar,
                                drawn_setup(&r, &p, DULSE_ENGINE_SEAWEED, drawn_isa(&r), letters),
                                drawn_setup(&r, &p, DULSE_ENGINE_PILLAR, drawn_isa(&r), letters),
                                drawn_setup(&r, &p, DULSE_ENGINE_LV, drawn_isa(&r), letters),
                                {.engine = DULSE_ENGINE_AUTO}};
        check_report(&p, DULSE_REPORT_RANGES, others, LENGTH_OF(others));
        check_report(&p, (dulse_report)ONE_OF(&r, DULSE_REPORT_HITS, DULSE_REPORT_BEST), others + 1,
                     1);
        problem_free(&p);
    }
    assert_true(starts > f->rounds);
    assert_true(reached > f->rounds / 4);
    assert_true(queries > 0 || f->counter == CASE(break_cases));
}

static void assert_same_ranges(const dulse_rows *a, const dulse_rows *b)
{
    assert_int_equal(a->range_count, b->range_count);
    for (size_t i = 0; i < a->range_count; i++) {
        assert_int_equal(a->ranges[i].pattern, b->ranges[i].pattern);
        assert_int_equal(a->ranges[i].strand, b->ranges[i].strand);
        assert_int_equal(a->ranges[i].first, b->ranges[i].first);
        assert_int_equal(a->ranges[i].step, b->ranges[i].step);
        assert_int_equal(a->ranges[i].count, b->ranges[i].count);
    }
}

/* Beyond the oracle's reach, Verify on all starts is the reference. Several patterns and both
 * strands test the order of the ranges too. */
static void long_patterns_agree_with_lv(void **state)
{
    (void)state;
    size_t ranges = 0;
    for (uint64_t i = 0; i < rounds_of(12); i++) {
        problem p = {.seed = first_seed() + i};
        for (size_t copy = 0; copy < 2; copy++)
            families[i % LENGTH_OF(families)].make(&(rng){p.seed}, &p, 20 + copy);
        dulse_rows *const wanted =
            run(&p, DULSE_REPORT_RANGES, (setup){.engine = DULSE_ENGINE_LV}, NULL);
        dulse_rows *const got = run(&p, DULSE_REPORT_RANGES, pillar, NULL);
        assert_same_ranges(got, wanted);
        ranges += got->range_count;
        dulse_rows_free(got);
        dulse_rows_free(wanted);
        problem_free(&p);
    }
    assert_true(ranges > 12);
}

/* Substitutions at fixed shares of the length, the same at every size. */
static string telomere(size_t length, size_t edits)
{
    const string unit = literal("TTAGGG"), s = repeated(unit, length);
    for (size_t i = 1; i <= edits; i++)
        s.letters[length / 6 / (edits * edits + 2) * i * i * 6] = 'C';
    free(unit.letters);
    return s;
}

static problem telomere_problem(size_t m, size_t n)
{
    problem p = {.strands = DULSE_STRANDS_FORWARD};
    add_pattern(&p, telomere(m, 3), 8);
    add_text(&p, telomere(n, 4));
    return p;
}

static void work_does_not_grow_with_the_length(void **state)
{
    (void)state;
    uint64_t calls[2], ranges[2], counts[2];
    for (size_t i = 0, m = 60000; i < 2; i++, m *= 50) {
        problem p = telomere_problem(m, m * 3 / 2);
        dulse_rows_free(run(&p, DULSE_REPORT_ALL, pillar, &counts[i]));
        dulse_rows_free(run(&p, DULSE_REPORT_RANGES, pillar, NULL));
        calls[i] = last_stats.lcp_calls;
        ranges[i] = last_stats.rows;
        assert_true(counts[i] > m / 4);
        problem_free(&p);
    }
    assert_in_range(calls[1], calls[0] * 9 / 10, calls[0] * 11 / 10);
    assert_in_range(ranges[1], 1, ranges[0] + 5);
}

static void ranges_merge_across_chunks(void **state)
{
    (void)state;
    problem p = {.strands = DULSE_STRANDS_FORWARD};
    const string unit = literal("ACACACGACACT"); /* a period has several runs of starts */
    add_pattern(&p, repeated(unit, 1200), 2);
    add_text(&p, repeated(unit, 600000));
    const setup cut = {.engine = DULSE_ENGINE_PILLAR, .threads = 2, .limits.chunk_letters = 5000};
    dulse_rows *const wanted =
        run(&p, DULSE_REPORT_RANGES, (setup){.engine = DULSE_ENGINE_SCAN}, NULL);
    dulse_rows *const got = run(&p, DULSE_REPORT_RANGES, cut, NULL);
    assert_same_ranges(got, wanted);
    assert_in_range(got->range_count, 3, 12);
    dulse_rows_free(got);
    dulse_rows_free(wanted);
    free(unit.letters);
    problem_free(&p);
}

static void auto_sends_periodic_patterns_to_pillar(void **state)
{
    (void)state;
    rng r = {1};
    const string monomer = random_string(&r, 171, "ACGT"); /* far above m / 128k */
    problem p = telomere_problem(30000, 50000);
    add_pattern(&p, repeated(monomer, 200000), 20);
    add_pattern(&p, random_string(&r, 30000, "ACGT"), 8);
    uint64_t counts[3];
    dulse_rows_free(run(&p, DULSE_REPORT_ALL, (setup){0}, counts));
    assert_int_equal(last_stats.patterns_by_engine[DULSE_ENGINE_PILLAR], 2);
    free(monomer.letters);
    problem_free(&p);
}

static void many_periodic_patterns_share_a_filter(void **state)
{
    (void)state;
    rng r = {4};
    problem p = {0};
    for (size_t i = 0; i < 100; i++)
        add_pattern(&p, telomere(3000, 3), 4);
    add_text(&p, random_string(&r, 1000000, "ACGT"));
    dulse_rows_free(run(&p, DULSE_REPORT_HITS, (setup){0}, NULL));
    assert_int_equal(last_stats.patterns_by_engine[DULSE_ENGINE_SEED], 100);
    assert_int_equal(last_stats.lcp_calls, 0);
    problem_free(&p);
}

/* An edit just before the occurrence spends the budget, so that the fragment which is relevant to
 * the starts before it ends one letter short of the occurrence's own end. */
static void an_occurrence_outlasts_the_relevant_fragment(void **state)
{
    (void)state;
    for (size_t at = 300; at < 1300; at += 54) {
        problem p = {.seed = at, .strands = DULSE_STRANDS_FORWARD};
        const string pattern = telomere(1200, 0);
        string text = telomere(at + 600, 0);
        append(&text, literal("C"));
        append(&text, telomere(1800, 0));
        pattern.letters[1199] = text.letters[at + 1200] = text.letters[at - 1] = 'C';
        add_pattern(&p, pattern, 1);
        add_text(&p, text);
        assert_true(check_report(&p, DULSE_REPORT_ALL, &pillar, 1) > 0);
        assert_true(last_stats.periodic_cases > 0);
        problem_free(&p);
    }
}

/* The second text has a wildcard in it under `iupac`, which only the scan can serve. */
static void a_filter_that_overflows_hands_over_to_pillar(void **state)
{
    (void)state;
    const setup filtered = {.limits.seed_shape = {{16, false}, 16, 1, .checks_seeds = false}};
    for (dulse_alphabet a = DULSE_ALPHABET_DNA; a <= DULSE_ALPHABET_IUPAC; a++) {
        rng r = {2};
        problem p = {.alphabet = a, .strands = DULSE_STRANDS_FORWARD};
        string pattern = telomere(1200, 0), text = telomere(9000, 0);
        append(&pattern, random_string(&r, 60, "ACGT"));
        append(&text, slice(pattern, 0, pattern.length));
        add_pattern(&p, pattern, 1);
        add_text(&p, text);
        assert_true(check_report(&p, DULSE_REPORT_ALL, &filtered, 1) > 0);
        assert_true(last_stats.handovers > 0 && last_stats.repetitive_cases > 0);

        problem wild = {.alphabet = a, .strands = DULSE_STRANDS_FORWARD};
        add_pattern(&wild, slice(pattern, 0, pattern.length), 1);
        add_text(&wild, slice(text, 0, text.length));
        memset(wild.texts[0].letters + 10000, 'N', 3);
        assert_int_equal(check_report(&wild, DULSE_REPORT_ALL, &filtered, 1) > 0,
                         a == DULSE_ALPHABET_IUPAC);
        problem_free(&wild);
        problem_free(&p);
    }
}

static void suffix_tables_are_built_only_when_paid_for(void **state)
{
    (void)state;
    rng r = {3};
    problem p = {.strands = DULSE_STRANDS_FORWARD};
    string pattern = literal("");
    for (size_t i = 0; i < 2; i++) { /* two periods, of which a map can serve one */
        const string unit = random_string(&r, 2 + i, i ? "GT" : "AC");
        append(&pattern, repeated(unit, 1500));
        free(unit.letters);
    }
    add_text(&p, repeated(pattern, 7000));
    add_pattern(&p, pattern, 2);
    for (dulse_engine engine = DULSE_ENGINE_LV; engine <= DULSE_ENGINE_PILLAR; engine++) {
        for (int64_t price = 0; price <= 1; price++) {
            const setup s = {.engine = engine, .limits.table_price = price};
            assert_true(check_report(&p, DULSE_REPORT_ALL, &s, 1) > 0);
            assert_int_equal(last_stats.suffix_tables > 0, price == 1);
        }
    }
    problem_free(&p);
}

static dulse_index *index_of(const problem *p)
{
    char path[32];
    (void)snprintf(path, sizeof path, "repeats-%d.index", (int)getpid());
    dulse_texts *const texts = dulse_texts_new();
    dulse_index *index = NULL;
    dulse_texts_add(texts, p->patterns[0].letters, p->patterns[0].length, NULL);
    dulse_texts_add(texts, p->texts[0].letters, p->texts[0].length, "text");
    assert_int_equal(dulse_index_write(texts, p->alphabet, path), DULSE_OK);
    assert_int_equal(dulse_index_open(path, &index), DULSE_OK);
    unlink(path);
    dulse_texts_free(texts);
    return index;
}

/* At this price the index builds its tables in the first search; the searches build none. */
static void pattern_and_text_may_be_fragments_of_an_index(void **state)
{
    (void)state;
    for (uint64_t i = 0; i < rounds_of(12); i++) {
        problem whole = {.seed = first_seed() + i}, p = {0};
        families[i % LENGTH_OF(families)].make(&(rng){whole.seed}, &whole, 1);
        const size_t m = whole.patterns[0].length, n = whole.texts[0].length;
        add_pattern(&p, slice(whole.patterns[0], 1, m), whole.ks[0]);
        add_text(&p, slice(whole.texts[0], 2, n - 1));
        dulse_index *const index = index_of(&whole);
        dulse_patterns *const patterns = dulse_patterns_new(DULSE_ALPHABET_DNA);
        dulse_texts *const texts = dulse_texts_new();
        assert_int_equal(dulse_patterns_add_fragment(patterns, index, 0, 1, m, p.ks[0]), DULSE_OK);
        assert_int_equal(dulse_texts_add_fragment(texts, index, 1, 2, n - 1), DULSE_OK);
        assert_int_equal(dulse_texts_add_fragment(texts, index, 1, 2, n + 1), DULSE_ERROR_ARGUMENT);
        assert_int_equal(dulse_patterns_add_fragment(patterns, index, 2, 0, 0, 0),
                         DULSE_ERROR_ARGUMENT);

        dulse_stats stats = DULSE_STATS_INIT;
        const dulse_options options = {sizeof options, DULSE_REPORT_ALL, DULSE_STRANDS_FORWARD,
                                       DULSE_ENGINE_PILLAR, .stats = &stats};
        dulse_rows *const got = dulse_rows_new();
        assert_int_equal(dulse_search_tuned(patterns, texts, &options, (tuning){.table_price = 1},
                                            dulse_collect, got),
                         DULSE_OK);
        assert_int_equal(stats.suffix_tables, 0);
        p.strands = DULSE_STRANDS_FORWARD;
        dulse_rows *const wanted =
            run(&p, DULSE_REPORT_ALL, (setup){.engine = DULSE_ENGINE_SCAN}, NULL);
        assert_int_equal(got->hit_count, wanted->hit_count);
        for (size_t j = 0; j < got->hit_count; j++) {
            assert_int_equal(got->hits[j].start, wanted->hits[j].start);
            assert_string_equal(got->hits[j].cigar, wanted->hits[j].cigar);
            assert_string_equal(got->hits[j].text_name, "text");
        }
        dulse_rows_free(got);
        dulse_rows_free(wanted);
        dulse_patterns_free(patterns);
        dulse_texts_free(texts);
        dulse_index_close(index);
        problem_free(&p);
        problem_free(&whole);
    }
}

static void ambiguity_is_refused(void **state)
{
    (void)state;
    dulse_texts *const texts = dulse_texts_new();
    for (dulse_alphabet a = DULSE_ALPHABET_DNA; a <= DULSE_ALPHABET_TEXT; a++) {
        dulse_patterns *const patterns = dulse_patterns_new(a);
        dulse_patterns_add(patterns, a == DULSE_ALPHABET_IUPAC ? "ACGT" : "ACRT", 4, 1);
        uint64_t count;
        const dulse_options options = {sizeof options, .engine = DULSE_ENGINE_LV, .counts = &count};
        assert_int_equal(dulse_search(patterns, texts, &options, NULL, NULL),
                         a == DULSE_ALPHABET_TEXT ? DULSE_OK : DULSE_ERROR_ENGINE);
        dulse_patterns_free(patterns);
    }
    dulse_texts_free(texts);
}

int main(void)
{
    const struct CMUnitTest others[] = {
        cmocka_unit_test(long_patterns_agree_with_lv),
        cmocka_unit_test(work_does_not_grow_with_the_length),
        cmocka_unit_test(ranges_merge_across_chunks),
        cmocka_unit_test(auto_sends_periodic_patterns_to_pillar),
        cmocka_unit_test(many_periodic_patterns_share_a_filter),
        cmocka_unit_test(a_filter_that_overflows_hands_over_to_pillar),
        cmocka_unit_test(suffix_tables_are_built_only_when_paid_for),
        cmocka_unit_test(pattern_and_text_may_be_fragments_of_an_index),
        cmocka_unit_test(an_occurrence_outlasts_the_relevant_fragment),
        cmocka_unit_test(ambiguity_is_refused),
    };
    struct CMUnitTest tests[LENGTH_OF(families)];
    for (size_t i = 0; i < LENGTH_OF(families); i++)
        tests[i] = (struct CMUnitTest){.name = families[i].name,
                                       .test_func = agrees_with_the_oracle,
                                       .initial_state = &families[i]};
    return cmocka_run_group_tests(tests, NULL, NULL) + cmocka_run_group_tests(others, NULL, NULL);
}
