/* What breaks filters: occurrences that leave them one seed, and texts that flood them. */
#include "check.h"
#include "core/engines/scan/probe.h"
#include "simd/alphabet.h"

#define DNA "ACGT"

/* Every way for the seed engine to run this shape. */
static void check_shape(problem *p, seed_shape shape, size_t least_hits)
{
    setup setups[2 * DULSE_ISA_NEON];
    size_t count = 0;
    for (const dulse_isa *isa = available_isas(); *isa; isa++) {
        setups[count] = (setup){.engine = DULSE_ENGINE_SEED, .isa = *isa};
        setups[count].limits.seed_shape = shape;
        setups[count + 1] = setups[count];
        setups[count + 1].indexed = true;
        count += 2;
    }
    check_report(p, DULSE_REPORT_ALL, setups, count);
    assert_true(check_report(p, DULSE_REPORT_HITS, setups, count) >= least_hits);
    assert_true(last_stats.index_queries > 0);
    problem_free(p);
}

typedef enum edit {
    CHANGE,
    DROP,
    ADD
} edit;

/* Appends the pattern, with the edit at each position that is set. */
static void append_edited(string *text, string pattern, const bool *at, edit kind)
{
    for (size_t i = 0; i < pattern.length; i++) {
        if (at[i] && kind != DROP) append(text, literal(pattern.letters[i] == 'A' ? "C" : "A"));
        if (!at[i] || kind == ADD) append(text, slice(pattern, i, i + 1));
    }
}

/* For each seed and each place within the others, k edits that spare that seed alone. The copies
 * are texts of their own too, so that each touches both ends of one. */
static void one_exact_seed_survives(void **state)
{
    (void)state;
    const size_t k = 3, length = 21, m = (k + 1) * length;
    for (unsigned stride = 1; stride <= MAX_STRIDE; stride *= 2) {
        rng r = {stride};
        problem p = {.seed = stride};
        add_pattern(&p, random_string(&r, m, DNA), k);
        string all = literal("");
        size_t copies = 0;
        for (size_t spared = 0; spared <= k; spared++) {
            for (size_t within = 0; within < 3 * length; within++, copies++) {
                bool at[84] = {false};
                for (size_t seed = 0; seed <= k; seed++)
                    at[seed * length + within / 3] = seed != spared;
                string copy = literal("");
                append_edited(&copy, p.patterns[0], at, (edit)(within % 3));
                append(&all, copies % 2 ? reverse_complement(copy) : slice(copy, 0, copy.length));
                append(&all, random_string(&r, between(&r, 10, 41), DNA));
                add_text(&p, copy);
            }
        }
        add_text(&p, all);
        const unsigned q = (unsigned)min_size(length + 1 - stride, 16);
        check_shape(&p, (seed_shape){{length, false}, q, stride, .checks_seeds = stride != 2},
                    2 * copies);
    }
}

/* The shortest occurrences there are, with a letter dropped from each of k blocks, at every phase.
 * Some then have just as many intact blocks as are asked for. */
static void few_blocks_survive(void **state)
{
    (void)state;
    const unsigned strides[] = {4, 8, 11, 16, 32};
    for (size_t i = 0; i < 4 * LENGTH_OF(strides); i++) {
        rng r = {i};
        problem p = {.seed = i, .alphabet = i % 2 ? DULSE_ALPHABET_IUPAC : DULSE_ALPHABET_TEXT};
        const seed_shape shape = block_shape(strides[i / 4], i % 2 ? 16 : 8);
        const size_t k = 2, shortest = (k + 1) * shape.stride + k + shape.q - 1;
        const size_t m = shortest + (i % 4 < 2 ? 0 : 2 * shape.stride - 1);
        add_pattern(&p, random_string(&r, m, i % 2 ? DNA : "ACDEFGHIKLMNO"), k);
        string text = literal("");
        for (size_t phase = 0; phase < 2 * SAMPLE_PERIOD; phase++) {
            append(&text, random_string(&r, 64 - text.length % 32 + phase, "-"));
            bool at[192] = {false};
            for (size_t j = 0, sample = next_sample(text.length, shape.stride); j < k;
                 j++, sample = next_sample(sample + 1, shape.stride))
                at[sample - text.length + shape.q / 2 + j] = true;
            append_edited(&text, p.patterns[0], at, DROP);
            if (i % 2 && phase >= SAMPLE_PERIOD) text.letters[text.length - 1 - phase % m] = 'N';
        }
        add_text(&p, text);
        check_shape(&p, shape, 2 * SAMPLE_PERIOD);
    }
}

/* Every edit lies between the two intact blocks, and moves them one diagonal further apart. */
static void votes_are_k_diagonals_apart(void **state)
{
    (void)state;
    rng r = {1};
    problem p = {.seed = 1};
    const seed_shape shape = block_shape(16, 16);
    add_pattern(&p, random_string(&r, 5 * 16 + 3 + 15, DNA), 3);
    assert_int_equal(intact_blocks((needle){NULL, p.patterns[0].length, 3}, shape), 2);
    bool at[98] = {false};
    at[39] = at[56] = at[73] = true;
    string text = literal("-");
    append_edited(&text, p.patterns[0], at, DROP);
    add_text(&p, text);
    check_shape(&p, shape, 1);
}

/* One wide band is spread over the lanes. Whole words of it lack a letter of the pattern, so that
 * carries cross them. */
static void a_lone_band_is_wide(void **state)
{
    (void)state;
    for (size_t seed = 0; seed < 6; seed++) {
        rng r = {seed};
        problem p = {.seed = seed, .strands = DULSE_STRANDS_FORWARD};
        const string pattern = random_string(&r, 2400, seed % 2 ? DNA : "AAAAAAAAAAAAAAACG");
        const size_t gap = between(&r, 130, 200), at = seed < 4 ? between(&r, 1, 2300) : 10;
        string text = random_string(&r, between(&r, 0, 300), "T");
        append(&text, slice(pattern, 0, at));
        append(&text, random_string(&r, gap, "T"));
        append(&text, slice(pattern, at, pattern.length));
        add_pattern(&p, pattern, 230);
        add_text(&p, text);
        check_shape(&p, (seed_shape){{10, false}, 10, 1, .checks_seeds = false}, 1);
    }
}

/* In a compressed text, nodes without a seed are left out. Only the last seed survives here, and
 * another pattern has longer ones, so a node may end before there is room to look for it. */
static void the_surviving_seed_ends_a_node(void **state)
{
    (void)state;
    rng r = {1};
    problem p = {.seed = 1, .strands = DULSE_STRANDS_FORWARD};
    add_pattern(&p, random_string(&r, 200, DNA), 9);
    add_pattern(&p, random_string(&r, 60, DNA), 0);
    bool at[200] = {false};
    for (size_t seed = 0; seed < 9; seed++)
        at[20 * seed + 10] = true;
    string text = literal("");
    for (size_t copy = 0; copy < 200; copy++) {
        append(&text, random_string(&r, 400, DNA));
        append_edited(&text, p.patterns[0], at, ADD);
    }
    add_text(&p, text);
    const setup compressed = {.compressed = true, .limits.always_covers = true};
    assert_true(check_report(&p, DULSE_REPORT_ALL, &compressed, 1) >= 200);
    problem_free(&p);
}

/* One seed has one edit, of each kind at each place, and the other has two. */
static void one_inexact_seed_survives(void **state)
{
    (void)state;
    for (size_t seed = 0; seed < 21; seed++) {
        rng r = {seed};
        const bool in_halves = seed >= 12, bases = in_halves || seed % 4 < 2;
        const size_t length = in_halves ? seed - 4 : bases ? 11 : 7;
        problem p = {.seed = seed, .alphabet = (dulse_alphabet)(in_halves ? 0 : seed % 4)};
        add_pattern(&p, random_string(&r, 2 * length, bases ? DNA : "ACDEFGHIK"), 3);
        for (size_t i = 0; i < 3 * 2 * length; i++) {
            bool at[32] = {false};
            const size_t other = i / 3 < length ? length : 0;
            at[i / 3] = at[other + 1] = at[other + length - 2] = true;
            string copy = literal("");
            append_edited(&copy, p.patterns[0], at, (edit)(i % 3));
            add_text(&p, copy);
        }
        check_shape(&p, (seed_shape){{length, true}, (unsigned)length, 1, .in_halves = in_halves},
                    p.text_count);
    }
}

/* The only intact seed holds codes, in the pattern or in the text, up to too many to try. */
static void the_surviving_seed_is_ambiguous(void **state)
{
    (void)state;
    for (size_t seed = 0; seed < 48; seed++) {
        rng r = {seed};
        const bool in_text = seed % 2;
        problem p = {.seed = seed, .alphabet = in_text ? DULSE_ALPHABET_IUPAC : DULSE_ALPHABET_DNA};
        const string pattern = random_string(&r, 60, DNA), copy = slice(pattern, 0, 60);
        copy.letters[between(&r, 0, 19)] = copy.letters[between(&r, 40, 59)] = '-';
        for (size_t i = 0; i <= seed / 4; i++) {
            const size_t at = between(&r, 20, 39);
            (in_text ? copy : pattern).letters[at] = 'N';
            if (seed % 4 == 2) copy.letters[at] = (uint8_t) "RYN"[i % 3];
        }
        add_pattern(&p, pattern, 2);
        string text = random_string(&r, between(&r, 500, 600), DNA);
        append(&text, copy);
        append(&text, random_string(&r, 500, DNA));
        add_text(&p, text);
        check_shape(&p, (seed_shape){{20, false}, 16, 4, .checks_seeds = true}, 1);
    }
}

/* A text in which only the last of the pattern's three seeds is intact, but for some codes. */
static string with_codes_in_last_seed(rng *r, string pattern, size_t at, size_t count, char code)
{
    const string copy = slice(pattern, 0, pattern.length);
    copy.letters[5] = copy.letters[18] = 'G';
    memset(copy.letters + 24 + at, code, count);
    string text = random_string(r, 50, DNA);
    append(&text, copy);
    return text;
}

/* The seed is one q-gram, and has each code at each place, or else too many codes to try. */
static void the_text_has_codes_anywhere_in_the_seed(void **state)
{
    (void)state;
    const char *const pattern = "GATTACAGGCTCTGACCGTAAGCACACGTTGCATGT";
    const seed_shape shape = {{12, false}, 12, .stride = 1};
    rng r = {1};
    problem one = {.seed = 1, .alphabet = DULSE_ALPHABET_IUPAC}, many = one;
    add_pattern(&one, literal(pattern), 2);
    for (const char *code = "RYSWKMBDHVN"; *code; code++)
        for (size_t at = 0; at < 12; at++)
            add_text(&one, with_codes_in_last_seed(&r, one.patterns[0], at, 1, *code));
    check_shape(&one, shape, 84); /* each base is in seven codes */
    add_pattern(&many, literal(pattern), 2);
    add_text(&many, with_codes_in_last_seed(&r, many.patterns[0], 7, 5, 'N'));
    check_shape(&many, shape, 1);
}

static void duplicates_and_palindromes(void **state)
{
    (void)state;
    rng r = {1};
    problem p = {.seed = 1};
    string palindrome = random_string(&r, 30, DNA);
    append(&palindrome, reverse_complement(palindrome));
    for (size_t copy = 0; copy < 20; copy++)
        add_pattern(&p, slice(palindrome, 0, 60), copy % 4);
    string text = random_string(&r, 300, DNA);
    append(&text, slice(palindrome, 0, 30));
    add_text(&p, text);
    add_text(&p, slice(palindrome, 30, 60)); /* these two halves make no occurrence */
    add_text(&p, palindrome);
    check_shape(&p, (seed_shape){{15, false}, 12, 4, .checks_seeds = true}, 40);
    assert_int_equal(last_stats.rows, 40);
}

/* A pattern with a seed of poly-A, and a text in which that seed is everywhere. */
static void a_chunk_that_overflows_moves_to_the_scan(void **state)
{
    (void)state;
    rng r = {1};
    problem p = {.seed = 1};
    string pattern = random_string(&r, 30, "A");
    append(&pattern, random_string(&r, 170, DNA));
    add_pattern(&p, pattern, 9);
    string text = random_string(&r, 300000, DNA);
    append(&text, random_string(&r, 300000, "A"));
    append(&text, mutated(&r, pattern, 9, DNA));
    add_text(&p, text);

    const setup automatic = {.threads = 1}, forced = {.engine = DULSE_ENGINE_SEED};
    assert_true(check_report(&p, DULSE_REPORT_HITS, &automatic, 1) > 0);
    assert_int_equal(last_stats.patterns_by_engine[DULSE_ENGINE_SEED], 1);
    assert_true(last_stats.handovers > 0);
    check_report(&p, DULSE_REPORT_HITS, &forced, 1);
    assert_int_equal(last_stats.handovers, 0);

    const setup indexed = {.indexed = true};
    check_report(&p, DULSE_REPORT_HITS, &indexed, 1);
    assert_true(last_stats.index_queries > 0);
    problem_free(&p);
}

/* So many sightings that the job must be split before any is verified. */
static void a_scattered_repeat_splits_the_slice(void **state)
{
    (void)state;
    rng r = {1};
    const size_t copies = 200, patterns = 1000;
    const string element = random_string(&r, 40, DNA);
    problem p = {.seed = 1, .strands = DULSE_STRANDS_FORWARD};
    string text = literal("");
    for (size_t i = 0; i < copies; i++) {
        append(&text, slice(element, 0, element.length));
        append(&text, random_string(&r, 1100, "-"));
    }
    add_text(&p, text);
    for (size_t i = 0; i < patterns; i++)
        add_pattern(&p, slice(element, 0, element.length), 1);
    uint64_t *const counts = allocate(patterns, sizeof *counts);
    dulse_rows_free(
        run(&p, DULSE_REPORT_HITS, (setup){.engine = DULSE_ENGINE_SEED, .threads = 1}, counts));
    for (size_t i = 0; i < patterns; i++)
        assert_int_equal(counts[i], copies);
    free(counts);
    free(element.letters);
    problem_free(&p);
}

static string with_wildcards(string s, size_t spacing)
{
    for (size_t i = 0; i < s.length; i += spacing)
        s.letters[i] = 'N';
    return s;
}

/* Hardly a q-gram passes the filter, but each stands for 256. */
static void scattered_wildcards_overflow(void **state)
{
    (void)state;
    rng r = {1};
    problem p = {.seed = 1, .alphabet = DULSE_ALPHABET_IUPAC};
    const string text = random_string(&r, 200000, DNA);
    add_pattern(&p, slice(text, 150000, 150100), 3);
    add_text(&p, with_wildcards(text, 4));
    const setup automatic = {.threads = 1};
    assert_true(check_report(&p, DULSE_REPORT_HITS, &automatic, 1) > 0);
    assert_int_equal(last_stats.patterns_by_engine[DULSE_ENGINE_SEED], 1);
    assert_true(last_stats.handovers > 0);
    problem_free(&p);
}

/* More q-grams pass the filter than a pass may hold at once. */
static void a_pass_looks_up_its_qgrams_in_turns(void **state)
{
    (void)state;
    rng r = {1};
    problem p = {.seed = 1, .alphabet = DULSE_ALPHABET_IUPAC, .strands = DULSE_STRANDS_FORWARD};
    const string text = random_string(&r, 40000, DNA);
    uint64_t counts[4000];
    for (size_t i = 0; i < LENGTH_OF(counts); i++)
        add_pattern(&p, slice(text, 9 * i, 9 * i + 64), 0);
    add_text(&p, with_wildcards(text, 2));
    const setup forced = {.engine = DULSE_ENGINE_SEED,
                          .threads = 1,
                          .limits.seed_shape = {{32, false}, 8, 1, .checks_seeds = true}};
    dulse_rows_free(run(&p, DULSE_REPORT_ALL, forced, counts));
    for (size_t i = 0; i < LENGTH_OF(counts); i++)
        assert_int_equal(counts[i], 1);
    problem_free(&p);
}

/* No part of a microsatellite is selective, but sweeping all of it would cost its length at every
 * letter of the text. */
static void a_long_repeat_gets_a_short_probe(void **state)
{
    (void)state;
    rng r = {1};
    problem p = {.seed = 1, .alphabet = DULSE_ALPHABET_BYTES};
    const string unit = literal("AC");
    string pattern = repeated(unit, 1500);
    append(&pattern, literal("GGG"));
    append(&pattern, repeated(unit, 300));
    add_pattern(&p, pattern, 2);
    string text = random_string(&r, 5000, DNA);
    append(&text, mutated(&r, pattern, 2, DNA));
    append(&text, repeated(unit, 3000));
    add_text(&p, text);
    free(unit.letters);

    const needle n = {pattern.letters, pattern.length, 2};
    const probe chosen = dulse_probe_choose(dulse_letter_rules(p.alphabet), n, 4);
    assert_in_range(chosen.length, 3, 600);
    assert_in_range(1502, chosen.offset, chosen.offset + chosen.length - 1);
    assert_in_range(dulse_probe_adjust(chosen, n, 1e9).length, 3, 600);
    const setup scan = {.engine = DULSE_ENGINE_SCAN};
    assert_true(check_report(&p, DULSE_REPORT_HITS, &scan, 1) > 0);
    problem_free(&p);
}

static void the_planner_divides_a_mixed_batch(void **state)
{
    (void)state;
    rng r = {1};
    problem p = {.seed = 1, .strands = DULSE_STRANDS_FORWARD};
    add_text(&p, random_string(&r, 200000, DNA));
    for (size_t i = 0; i < 5; i++)
        add_pattern(&p, slice(p.texts[0], 1000 * i, 1000 * i + 100), i < 3 ? 3 : 30);
    const setup automatic = {.threads = 1};
    assert_true(check_report(&p, DULSE_REPORT_HITS, &automatic, 1) >= 5);
    assert_int_equal(last_stats.patterns_by_engine[DULSE_ENGINE_SEED], 3);
    assert_int_equal(last_stats.patterns_by_engine[DULSE_ENGINE_SCAN], 2);
    problem_free(&p);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(one_exact_seed_survives),
        cmocka_unit_test(few_blocks_survive),
        cmocka_unit_test(votes_are_k_diagonals_apart),
        cmocka_unit_test(a_lone_band_is_wide),
        cmocka_unit_test(the_surviving_seed_ends_a_node),
        cmocka_unit_test(one_inexact_seed_survives),
        cmocka_unit_test(the_surviving_seed_is_ambiguous),
        cmocka_unit_test(the_text_has_codes_anywhere_in_the_seed),
        cmocka_unit_test(duplicates_and_palindromes),
        cmocka_unit_test(a_chunk_that_overflows_moves_to_the_scan),
        cmocka_unit_test(a_scattered_repeat_splits_the_slice),
        cmocka_unit_test(scattered_wildcards_overflow),
        cmocka_unit_test(a_pass_looks_up_its_qgrams_in_turns),
        cmocka_unit_test(a_long_repeat_gets_a_short_probe),
        cmocka_unit_test(the_planner_divides_a_mixed_batch),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
