/* Searches of strings that cannot be expanded, against arithmetic and the method of cuts. */
#include <inttypes.h>

#include "core/grammar/node.h"
#include "core/strings/parsed.h"
#include "cuts.h"
#include "handles.h"

#define TERA UINT64_C(1000000000000)

static const dulse_engine engines[] = {DULSE_ENGINE_AUTO, DULSE_ENGINE_PILLAR,
                                       DULSE_ENGINE_SEAWEED};

/* One pattern, and some copies of one text. */
typedef struct giant {
    dulse_string *pattern, *text;
    uint64_t k;
    size_t copies;
} giant;

static dulse_status search(giant g, dulse_options o, dulse_rows *rows)
{
    dulse_patterns *const patterns = dulse_patterns_new(DULSE_ALPHABET_DNA);
    dulse_texts *const texts = dulse_texts_new();
    assert_ok(dulse_patterns_add_string(patterns, g.pattern, g.k));
    for (size_t i = 0; i < g.copies; i++)
        assert_ok(dulse_texts_add_string(texts, g.text, NULL));
    o.size = sizeof o;
    const dulse_status status = dulse_search(patterns, texts, &o, dulse_collect, rows);
    dulse_patterns_free(patterns);
    dulse_texts_free(texts);
    return status;
}

static uint64_t count_of(giant g, dulse_report report, dulse_engine engine, dulse_strands strands)
{
    uint64_t count = 0;
    assert_ok(search(g, (dulse_options){0, report, strands, engine, .counts = &count}, NULL));
    return count;
}

static void forget(giant g)
{
    dulse_string_free(g.pattern);
    dulse_string_free(g.text);
}

static dulse_string *edited(rng *r, dulse_strings *c, dulse_string *s, size_t edits)
{
    for (; edits > 0; edits--) {
        const uint64_t n = dulse_string_length(s);
        const uint64_t at = ONE_OF(r, between(r, 0, 9), n - 1 - between(r, 0, 9),
                                   n / 1024 * between(r, 0, 1023), n / 1024 * between(r, 0, 1023));
        const size_t kind = between(r, n == DULSE_LONGEST_STRING, 2);
        const string put = random_string(r, kind < 2, "ACGT");
        s = replaced(s, at, kind > 0, made_of(c, put));
        free(put.letters);
    }
    return s;
}

static uint64_t starts_by_cuts(giant g, size_t period)
{
    strings s = {.parsed = dulse_parsed_new()};
    dulse_parsed_open(s.parsed, g.pattern->root, g.text->root);
    const digest d =
        match_by_cuts(&s, (fragment){-g.pattern->root->length, 0},
                      (fragment){0, g.text->root->length}, (int64_t)g.k, (int64_t)period);
    free(s.parsed);
    return d.starts;
}

static void check_rows(giant g, dulse_engine engine, uint64_t starts)
{
    dulse_options o = {0, DULSE_REPORT_RANGES, DULSE_STRANDS_FORWARD, engine, .threads = 1};
    dulse_rows *const rows = dulse_rows_new();
    assert_ok(search(g, o, rows));
    assert_in_range(rows->range_count, 0, 2000);
    uint64_t listed = 0;
    for (size_t i = 0; i < rows->range_count; i++)
        listed += rows->ranges[i].count;
    assert_int_equal(listed, starts);
    static const dulse_report reports[] = {DULSE_REPORT_HITS, DULSE_REPORT_BEST,
                                           DULSE_REPORT_BEST_PER_TEXT};
    uint64_t counts[LENGTH_OF(reports)];
    for (size_t i = 0; i < LENGTH_OF(reports); i++) {
        o.report = reports[i];
        counts[i] = count_of(g, o.report, engine, o.strands);
        assert_in_range(counts[i], starts > 0, i ? counts[0] : starts);
        const size_t before = rows->hit_count;
        if (counts[i] > 300) continue;
        assert_ok(search(g, o, rows));
        assert_int_equal(rows->hit_count - before, counts[i]);
    }
    assert_int_equal(counts[1], counts[2]);
    dulse_rows_free(rows);
}

static void edited_repeats_agree_with_cuts(void **state)
{
    (void)state;
    for (uint64_t seed = first_seed(); seed < first_seed() + rounds_of(45); seed++) {
        rng r = {seed};
        dulse_strings *const c = dulse_strings_new();
        const string unit = random_string(&r, ONE_OF(&r, 1, 2, 3, 7, 64, 171), "ACGT");
        const uint64_t n = ONE_OF(&r, 3 * TERA, 1000 * TERA, DULSE_LONGEST_STRING);
        const uint64_t m = ONE_OF(&r, 1100, 100000, TERA, n / 2, n - between(&r, 0, 500));
        giant g = {.k = between(&r, 0, 4), .copies = 1};
        g.pattern = edited(&r, c, power_of(made_of(c, unit), m), between(&r, 0, g.k + 1));
        g.text = edited(&r, c, power_of(made_of(c, unit), n), between(&r, 0, 4));
        const dulse_engine engine = engines[seed % LENGTH_OF(engines)];
        const uint64_t starts = starts_by_cuts(g, unit.length);
        if (count_of(g, DULSE_REPORT_ALL, engine, DULSE_STRANDS_FORWARD) != starts)
            fail_msg("a wrong count: seed %" PRIu64, seed);
        check_rows(g, engine, starts);
        forget(g);
        free(unit.letters);
        dulse_strings_free(c);
    }
}

static void both_strands_are_counted_up_to_2_to_the_64(void **state)
{
    (void)state;
    const uint64_t n = DULSE_LONGEST_STRING;
    dulse_strings *const c = dulse_strings_new();
    for (size_t i = 0; i < 2 * LENGTH_OF(engines); i++) {
        const uint64_t m = i % 2 ? TERA : 20, each = (n - m) / 2 + 1;
        giant g = {power_of(spelt(c, "AT"), m), power_of(spelt(c, i < 2 ? "au" : "AT"), n), 0, 4};
        for (dulse_report report = DULSE_REPORT_HITS; report <= DULSE_REPORT_BEST_PER_TEXT;
             report++) {
            uint64_t count = 0;
            const dulse_options o = {0, report, .engine = engines[i / 2], .counts = &count};
            g.copies = 4;
            assert_int_equal(count_of(g, report, o.engine, DULSE_STRANDS_BOTH), 8 * each);
            g.copies = 5;
            assert_int_equal(search(g, o, NULL), DULSE_ERROR_LIMIT);
        }
        forget(g);
    }
    assert_int_equal(dulse_strings_size(c), 0);
    dulse_strings_free(c);
}

/* Each stretch of A is one valley of cost 1. */
static void wide_valleys_are_counted_without_listing(void **state)
{
    (void)state;
    dulse_strings *const c = dulse_strings_new();
    dulse_string *const unit = joined(power_of(spelt(c, "A"), 990), power_of(spelt(c, "G"), 10));
    const giant g = {spelt(c, "AAAAACAAAAA"), power_of(unit, 1000 * TERA), 1, 2};
    for (size_t i = 0; i < LENGTH_OF(engines); i++) {
        assert_int_equal(count_of(g, DULSE_REPORT_HITS, engines[i], 0), 2 * TERA);
        assert_int_equal(count_of(g, DULSE_REPORT_BEST, engines[i], 0), 2 * TERA);
        assert_int_equal(count_of(g, DULSE_REPORT_BEST_PER_TEXT, engines[i], 0), 2 * TERA);
    }
    forget(g);
    dulse_strings_free(c);
}

static void every_turn_of_a_cycle_has_its_valley(void **state)
{
    (void)state;
    dulse_strings *const c = dulse_strings_new();
    for (uint64_t k = 1; k <= 3; k++) {
        dulse_string *const pure = power_of(spelt(c, "ACGTTGA"), TERA);
        const giant g = {replaced(pure, TERA / 14 * 7, 1, spelt(c, "T")),
                         power_of(spelt(c, "ACGTTGA"), 8 * TERA), k, 1};
        assert_int_equal(count_of(g, DULSE_REPORT_HITS, DULSE_ENGINE_AUTO, DULSE_STRANDS_FORWARD),
                         TERA + 1);
        forget(g);
    }
    dulse_strings_free(c);
}

/* Any number of the pattern's first letters may be left out at the same cost. So every period of
 * the text has a wide valley, and those recur within one window. */
static void wide_valleys_recur_in_a_cycle(void **state)
{
    (void)state;
    rng r = {1};
    dulse_strings *const c = dulse_strings_new();
    const string unit = random_string(&r, 640, "ACT");
    const size_t k = NARROW_VALLEY + 1, periods = 5000;
    const giant g = {joined(power_of(spelt(c, "G"), k), power_of(made_of(c, unit), TERA)),
                     power_of(made_of(c, unit), TERA + periods * unit.length), k, 1};
    assert_int_equal(count_of(g, DULSE_REPORT_HITS, DULSE_ENGINE_AUTO, DULSE_STRANDS_FORWARD),
                     periods + 1);
    forget(g);
    free(unit.letters);
    dulse_strings_free(c);
}

static dulse_string *fibonacci_word(dulse_strings *c, const char *a, const char *b, bool reversed)
{
    dulse_string *older = spelt(c, b), *newer = spelt(c, a);
    while (dulse_string_length(newer) < TERA) {
        dulse_string *const kept = copy_of(c, newer);
        newer = reversed ? joined(older, newer) : joined(newer, older);
        older = kept;
    }
    dulse_string_free(older);
    return newer;
}

static void a_giant_is_found_on_the_reverse_strand(void **state)
{
    (void)state;
    dulse_strings *const c = dulse_strings_new(), *const other = dulse_strings_new();
    giant g = {fibonacci_word(other, "t", "g", true), fibonacci_word(c, "A", "C", false), 1, 1};
    const uint64_t m = dulse_string_length(g.pattern);
    g.text = joined(power_of(spelt(c, "N"), TERA), replaced(g.text, 1000, 1, spelt(c, "G")));
    for (size_t i = 0; i < LENGTH_OF(engines); i++) {
        dulse_rows *const rows = dulse_rows_new();
        assert_ok(search(g, (dulse_options){.engine = engines[i]}, rows));
        assert_int_equal(rows->hit_count, 1);
        const dulse_hit h = rows->hits[0];
        assert_true(h.start == TERA && h.end == TERA + m && h.cost == 1 && h.strand == '-');
        assert_int_equal(strncmp(h.cigar, "1000=1X", 7), 0);
        assert_int_equal(strtoull(h.cigar + 7, NULL, 10), m - 1001);
        dulse_rows_free(rows);
    }
    uint64_t count = 0;
    assert_int_equal(
        search(g, (dulse_options){.engine = DULSE_ENGINE_SCAN, .counts = &count}, NULL),
        DULSE_ERROR_LIMIT);
    assert_int_equal(search(g, (dulse_options){.modes = DULSE_MISMATCHES, .counts = &count}, NULL),
                     DULSE_ERROR_LIMIT);
    g.copies = 0;
    assert_int_equal(count_of(g, DULSE_REPORT_ALL, 0, 0), 0);
    forget(g);
    dulse_strings_free(c);
    dulse_strings_free(other);
}

/* Plain texts are gathered into a collection for such a pattern. */
static void a_giant_is_not_in_plain_texts(void **state)
{
    (void)state;
    dulse_strings *const c = dulse_strings_new();
    dulse_string *const s = power_of(spelt(c, "AC"), TERA);
    dulse_patterns *const patterns = dulse_patterns_new(DULSE_ALPHABET_DNA);
    dulse_texts *const texts = dulse_texts_new();
    assert_ok(dulse_patterns_add_string(patterns, s, 2));
    assert_ok(dulse_patterns_add(patterns, "GATTACA", 7, 0));
    assert_ok(dulse_texts_add(texts, "", 0, "empty"));
    assert_ok(dulse_texts_add(texts, "ccgattaca", 9, "short"));
    assert_ok(dulse_texts_add_string(texts, s, "giant"));
    dulse_rows *const rows = dulse_rows_new();
    assert_ok(dulse_search(patterns, texts, NULL, dulse_collect, rows));
    assert_int_equal(rows->hit_count, 2);
    assert_true(rows->hits[0].start == 2 && rows->hits[1].text == 2 && rows->hits[1].end == TERA);
    assert_string_equal(rows->hits[0].text_name, "short");
    dulse_rows_free(rows);
    dulse_patterns_free(patterns);
    dulse_texts_free(texts);
    dulse_string_free(s);
    dulse_strings_free(c);
}

/* Every start is within k, in a text that has no long run. */
static void one_range_covers_a_giant(void **state)
{
    (void)state;
    dulse_strings *const c = dulse_strings_new();
    const giant g = {spelt(c, "AA"), fibonacci_word(c, "A", "C", false), 2, 1};
    for (size_t i = 0; i < LENGTH_OF(engines); i++) {
        dulse_rows *const rows = dulse_rows_new();
        assert_ok(search(g, (dulse_options){0, DULSE_REPORT_RANGES, .engine = engines[i]}, rows));
        assert_int_equal(rows->range_count, 2);
        assert_int_equal(rows->ranges[1].count, dulse_string_length(g.text) + 1);
        dulse_rows_free(rows);
    }
    forget(g);
    dulse_strings_free(c);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(edited_repeats_agree_with_cuts),
        cmocka_unit_test(both_strands_are_counted_up_to_2_to_the_64),
        cmocka_unit_test(wide_valleys_are_counted_without_listing),
        cmocka_unit_test(every_turn_of_a_cycle_has_its_valley),
        cmocka_unit_test(wide_valleys_recur_in_a_cycle),
        cmocka_unit_test(a_giant_is_found_on_the_reverse_strand),
        cmocka_unit_test(a_giant_is_not_in_plain_texts),
        cmocka_unit_test(one_range_covers_a_giant),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
