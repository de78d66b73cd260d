/* Ranges of starts, the table of engines, failures and explanations. */
#include "check.h"

#include <stdio.h>
#include <unistd.h>

#include "dulse/strings.h"

#define ASSERT_OK(call) assert_int_equal((call), DULSE_OK)

static dulse_patterns *patterns_of(const problem *p)
{
    dulse_patterns *const patterns = dulse_patterns_new(p->alphabet);
    for (size_t i = 0; i < p->pattern_count; i++)
        ASSERT_OK(
            dulse_patterns_add(patterns, p->patterns[i].letters, p->patterns[i].length, p->ks[i]));
    return patterns;
}

static string repetition(const char *unit, size_t length)
{
    return repeated((string){(uint8_t *)unit, strlen(unit)}, length);
}

/* ---- Ranges of starts ---- */

/* Runs of A give plateaus of any width, which end in a rise or in a fall. */
static problem plateaus(uint64_t seed, rng *r)
{
    problem p = {.seed = seed, .modes = between(r, 0, 4) ? 0 : DULSE_MISMATCHES};
    add_pattern(&p, literal("AAAACAAAA"), between(r, 1, 2));
    add_pattern(&p, random_string(r, 6, "ACGT"), 1);
    string text = literal("");
    for (size_t i = between(r, 1, 6); i > 0; i--) {
        append(&text, repetition("A", ONE_OF(r, 5, 260, 270, 600, 5000)));
        append(&text,
               between(r, 0, 2) ? random_string(r, between(r, 0, 40), "ACGT") : literal("C"));
    }
    add_text(&p, text);
    return p;
}

/* The rows of the whole text, which has been held to the oracle, that start in the range. */
static void check_range(const problem *p, const dulse_rows *whole, dulse_options o, tuning limits,
                        size_t from, size_t to)
{
    dulse_patterns *const patterns = patterns_of(p);
    dulse_texts *const texts = dulse_texts_new();
    dulse_rows *const got = dulse_rows_new();
    ASSERT_OK(dulse_texts_add(texts, "", 0, NULL));
    ASSERT_OK(dulse_texts_add_range(texts, p->texts->letters, p->texts->length, "t", from, to));
    ASSERT_OK(dulse_texts_add(texts, "", 0, NULL));
    ASSERT_OK(dulse_search_tuned(patterns, texts, &o, limits, dulse_collect, got));
    size_t seen = 0;
    uint64_t wanted[2] = {0}, counts[2], in_ranges[2] = {0};
    for (size_t i = 0; i < whole->hit_count; i++) {
        const dulse_hit *h = &whole->hits[i];
        if (h->start < from || h->start >= to) continue;
        wanted[h->pattern]++;
        assert_true(seen < got->hit_count);
        const dulse_hit g = got->hits[seen++];
        assert_true(g.text == 1 && g.pattern == h->pattern && g.start == h->start &&
                    g.end == h->end && g.cost == h->cost && g.strand == h->strand);
        assert_string_equal(g.cigar, h->cigar);
    }
    assert_int_equal(seen, got->hit_count);
    if (o.report == DULSE_REPORT_ALL) {
        o.report = DULSE_REPORT_RANGES;
        ASSERT_OK(dulse_search_tuned(patterns, texts, &o, limits, dulse_collect, got));
        for (size_t i = 0; i < got->range_count; i++) {
            const dulse_range *r = &got->ranges[i];
            assert_true(r->first >= from && r->first + (r->count - 1) * r->step < to);
            in_ranges[r->pattern] += r->count;
        }
        assert_memory_equal(in_ranges, wanted, sizeof wanted);
    }
    o.counts = counts;
    ASSERT_OK(dulse_search_tuned(patterns, texts, &o, limits, NULL, NULL));
    assert_memory_equal(counts, wanted, sizeof wanted);
    dulse_rows_free(got);
    dulse_texts_free(texts);
    dulse_patterns_free(patterns);
}

static void a_range_has_the_rows_of_the_whole_text(void **state)
{
    (void)state;
    for (uint64_t seed = first_seed(); seed < first_seed() + rounds_of(150); seed++) {
        rng r = {seed};
        problem p = plateaus(seed, &r);
        dulse_options o = DULSE_OPTIONS_INIT;
        o.report = between(&r, 0, 3) ? DULSE_REPORT_HITS : DULSE_REPORT_ALL;
        o.modes = p.modes;
        o.engine = (dulse_engine)between(&r, DULSE_ENGINE_AUTO, DULSE_ENGINE_SEAWEED);
        o.threads = between(&r, 1, 3);
        check_report(&p, o.report, &(setup){.threads = 1}, 1);
        dulse_rows *const whole = run(&p, o.report, (setup){.threads = 1}, NULL);
        const size_t starts = p.texts->length + 1;
        for (size_t from = 0, to = 0; from < starts; from = to) {
            to = min_size(from + ONE_OF(&r, 0, 1, 7, 200, 300, 3000), starts);
            check_range(&p, whole, o, (tuning){.chunk_letters = ONE_OF(&r, 0, 600)}, from, to);
        }
        dulse_rows_free(whole);
        problem_free(&p);
    }
}

static void a_range_is_never_ignored(void **state)
{
    (void)state;
    dulse_patterns *const patterns = dulse_patterns_new(DULSE_ALPHABET_DNA);
    dulse_texts *const texts = dulse_texts_new();
    dulse_rows *const rows = dulse_rows_new();
    ASSERT_OK(dulse_patterns_add(patterns, "GATTACA", 7, 0));
    assert_int_equal(dulse_texts_add_range(texts, "ACGT", 4, NULL, 3, 2), DULSE_ERROR_ARGUMENT);
    assert_int_equal(dulse_texts_add_range(texts, "ACGT", 4, NULL, 0, 6), DULSE_ERROR_ARGUMENT);
    assert_int_equal(dulse_texts_add_range(NULL, "ACGT", 4, NULL, 0, 1), DULSE_ERROR_ARGUMENT);
    ASSERT_OK(dulse_texts_add_range(texts, "GATTACAGATTACA", 14, NULL, 1, 15));
    ASSERT_OK(dulse_search(patterns, texts, NULL, dulse_collect, rows));
    assert_true(rows->hit_count == 1 && rows->hits->start == 7);

    const dulse_options refused[] = {{sizeof *refused, .report = DULSE_REPORT_BEST},
                                     {sizeof *refused, .report = DULSE_REPORT_BEST_PER_TEXT},
                                     {sizeof *refused, .modes = DULSE_PAIRS},
                                     {sizeof *refused, .modes = DULSE_GLOBAL},
                                     {sizeof *refused, .costs = &(uint32_t){0}},
                                     {sizeof *refused, .texts_hit = &(uint8_t){0}}};
    for (size_t i = 0; i < LENGTH_OF(refused); i++)
        assert_int_equal(dulse_search(patterns, texts, &refused[i], dulse_collect, rows),
                         DULSE_ERROR_ARGUMENT);
    assert_int_equal(dulse_index_write(texts, DULSE_ALPHABET_DNA, "range.index"),
                     DULSE_ERROR_ARGUMENT);
    assert_int_equal(dulse_archive_write(texts, "range.archive"), DULSE_ERROR_ARGUMENT);
    dulse_texts_clear(texts);
    ASSERT_OK(dulse_search(patterns, texts, &refused[0], dulse_collect, rows));
    dulse_rows_free(rows);
    dulse_texts_free(texts);
    dulse_patterns_free(patterns);
}

/* ---- Failures ---- */

static void expect_failure(const dulse_patterns *patterns, const dulse_texts *texts,
                           dulse_options o, dulse_status status, dulse_failure wanted)
{
    uint64_t counts[3];
    dulse_failure got = {sizeof got, 77, 77, DULSE_CAUSE_COUNT};
    o.size = sizeof o;
    o.counts = counts;
    o.failure = &got;
    assert_int_equal(dulse_search(patterns, texts, &o, NULL, NULL), status);
    assert_int_equal(got.pattern, wanted.pattern);
    assert_int_equal(got.text, wanted.text);
    assert_int_equal(got.cause, wanted.cause);
}

static dulse_failure of_pattern(uint64_t pattern, dulse_cause cause)
{
    return (dulse_failure){0, pattern, DULSE_NO_NUMBER, cause};
}

static dulse_failure of_text(uint64_t text)
{
    return (dulse_failure){0, DULSE_NO_NUMBER, text, DULSE_CAUSE_STATUS};
}

static void each_engine_serves_what_it_says(void **state)
{
    (void)state;
    static const char *const names[] = {"auto", "scan", "seed", "lv", "pillar", "seaweed"};
    dulse_patterns *const patterns = dulse_patterns_new(DULSE_ALPHABET_DNA);
    dulse_texts *const texts = dulse_texts_new();
    ASSERT_OK(dulse_patterns_add(patterns, "GATTACA", 7, 1));
    ASSERT_OK(dulse_patterns_add(patterns, "GATNACA", 7, 1));
    dulse_engine id = DULSE_ENGINE_AUTO;
    for (const dulse_engine_info *e; (e = dulse_engine_describe(id)); id++) {
        if (id < LENGTH_OF(names)) assert_string_equal(e->name, names[id]);
        const bool serves = e->serves_ambiguity_codes;
        expect_failure(patterns, texts, (dulse_options){.engine = id},
                       serves ? DULSE_OK : DULSE_ERROR_ENGINE,
                       of_pattern(serves ? DULSE_NO_NUMBER : 1, DULSE_CAUSE_STATUS));
    }
    assert_true(id >= LENGTH_OF(names));
    expect_failure(patterns, texts, (dulse_options){.engine = id}, DULSE_ERROR_ARGUMENT,
                   of_text(DULSE_NO_NUMBER));
    dulse_texts_free(texts);
    dulse_patterns_free(patterns);
}

static dulse_status read_empty_texts(void *left, dulse_piece *piece)
{
    if ((*(int *)left)-- > 0) piece->kind = DULSE_PIECE_LAST;
    return DULSE_OK;
}

static void a_failure_names_what_has_no_partner(void **state)
{
    (void)state;
    dulse_patterns *const patterns = dulse_patterns_new(DULSE_ALPHABET_DNA);
    ASSERT_OK(dulse_patterns_add(patterns, "ACG", 3, 1));
    ASSERT_OK(dulse_patterns_add(patterns, "ACG", 3, 1));
    for (int round = 0; round < 8; round++) {
        dulse_texts *const texts = dulse_texts_new();
        const int count = round & 1 ? 5 : 1;
        int left = count;
        for (; round & 2 && left > 0; left--)
            ASSERT_OK(dulse_texts_add(texts, "ACG", 3, NULL));
        if (left > 0) ASSERT_OK(dulse_texts_stream(texts, read_empty_texts, &left));
        const dulse_options o = {.modes = DULSE_PAIRS, .engine = round & 4 ? DULSE_ENGINE_LV : 0};
        expect_failure(patterns, texts, o, DULSE_ERROR_PAIRS,
                       count == 1 ? of_pattern(1, DULSE_CAUSE_STATUS) : of_text(2));
        dulse_texts_free(texts);
    }
    dulse_patterns_free(patterns);
}

static dulse_string *doubled(dulse_strings *c, const char *letters, int times)
{
    dulse_string *s = NULL, *longer = NULL;
    ASSERT_OK(dulse_string_make(c, letters, strlen(letters), &s));
    for (; times > 0; times--, s = longer) {
        ASSERT_OK(dulse_string_concat(s, s, &longer));
        dulse_string_free(s);
    }
    return s;
}

static void a_failure_names_the_limit(void **state)
{
    (void)state;
    dulse_strings *const c = dulse_strings_new();
    dulse_string *const giant = doubled(c, "AC", 30), *const ambiguous = doubled(c, "AN", 30),
                        *const longest = doubled(c, "A", 62);
    dulse_patterns *const patterns = dulse_patterns_new(DULSE_ALPHABET_DNA);
    dulse_texts *const texts = dulse_texts_new();
    ASSERT_OK(dulse_patterns_add(patterns, "GG", 2, 0));
    ASSERT_OK(dulse_patterns_add(patterns, "A", 1, 0));
    for (int i = 0; i < 4; i++)
        ASSERT_OK(dulse_texts_add_string(texts, longest, NULL));
    expect_failure(patterns, texts, (dulse_options){0}, DULSE_ERROR_LIMIT,
                   of_pattern(1, DULSE_CAUSE_COUNT));

    dulse_patterns_clear(patterns);
    ASSERT_OK(dulse_patterns_add(patterns, "GG", 2, 0));
    ASSERT_OK(dulse_patterns_add_string(patterns, giant, 1));
    expect_failure(patterns, texts, (dulse_options){.modes = DULSE_MISMATCHES}, DULSE_ERROR_LIMIT,
                   of_pattern(1, DULSE_CAUSE_MODES));
    expect_failure(patterns, texts, (dulse_options){.engine = DULSE_ENGINE_SEED}, DULSE_ERROR_LIMIT,
                   of_pattern(1, DULSE_CAUSE_ENGINE));
    ASSERT_OK(dulse_patterns_add_string(patterns, ambiguous, 1));
    expect_failure(patterns, texts, (dulse_options){0}, DULSE_ERROR_LIMIT,
                   of_pattern(1, DULSE_CAUSE_AMBIGUITY));
    dulse_texts_free(texts);
    dulse_patterns_free(patterns);
    dulse_string_free(giant);
    dulse_string_free(ambiguous);
    dulse_string_free(longest);
    dulse_strings_free(c);
}

static void a_failure_names_the_damaged_index(void **state)
{
    (void)state;
    char path[] = "damaged-XXXXXX";
    close(mkstemp(path));
    dulse_patterns *const patterns = dulse_patterns_new(DULSE_ALPHABET_DNA);
    dulse_texts *const texts = dulse_texts_new();
    ASSERT_OK(dulse_patterns_add(patterns, "GATTACA", 7, 1));
    ASSERT_OK(dulse_texts_add(texts, "CCGATCACACC", 11, NULL));
    ASSERT_OK(dulse_index_write(texts, DULSE_ALPHABET_DNA, path));
    FILE *const file = fopen(path, "r+b"); /* the letters follow the header, records and names */
    assert_true(fseek(file, 3L * 1024, SEEK_SET) == 0 && fputc('T', file) == 'T' && !fclose(file));
    dulse_index *index = NULL;
    ASSERT_OK(dulse_index_open(path, &index));
    unlink(path);
    ASSERT_OK(dulse_texts_add_index(texts, index));
    expect_failure(patterns, texts, (dulse_options){0}, DULSE_ERROR_DAMAGED, of_text(1));
    dulse_index_close(index);
    dulse_texts_free(texts);
    dulse_patterns_free(patterns);
}

/* ---- Explanations ---- */

static void keep_line(void *lines, const char *line)
{
    append(lines, literal(line));
    append(lines, literal("\n"));
}

static void expect_explanation(const problem *p, tuning limits, const char *wanted,
                               const char *unwanted)
{
    dulse_patterns *const patterns = patterns_of(p);
    dulse_texts *const texts = dulse_texts_new();
    ASSERT_OK(dulse_texts_add(texts, p->texts->letters, p->texts->length, NULL));
    dulse_rows *const rows = dulse_rows_new();
    string lines = literal("");
    const dulse_options o = {sizeof o, .explain = keep_line, .explain_context = &lines};
    ASSERT_OK(dulse_search_tuned(patterns, texts, &o, limits, dulse_collect, rows));
    assert_non_null(memmem(lines.letters, lines.length, wanted, strlen(wanted)));
    assert_null(memmem(lines.letters, lines.length, unwanted, strlen(unwanted)));
    free(lines.letters);
    dulse_rows_free(rows);
    dulse_texts_free(texts);
    dulse_patterns_free(patterns);
}

static void an_explanation_tells_what_ran(void **state)
{
    (void)state;
    rng r = {1};
    const tuning seeded = {.seed_shape = {{16, false}, 16, 1, .checks_seeds = false}};
    problem p = {0};
    add_pattern(&p, repetition("AC", 48), 2);
    add_text(&p, random_string(&r, 100, "ACGT"));
    expect_explanation(&p, (tuning){0}, "shortcut: one short text", "group");
    append(p.texts, random_string(&r, 100000, "ACGT"));
    expect_explanation(&p, seeded, "2 needles; seed, 16-letter seeds without edits", "fell back");
    expect_explanation(&p, seeded, "over 100100 letters", "shortcut");
    append(p.texts, repetition("AC", 100000));
    expect_explanation(&p, seeded, "fell back to scan", "fell back to pillar");
    problem_free(&p);

    p = (problem){0};
    for (size_t i = 0; i < 40; i++) /* too many to survey beforehand */
        add_pattern(&p, repetition("AACGT", 5000), 2);
    add_text(&p, repetition("AACGT", 20000));
    expect_explanation(&p, seeded, "fell back to pillar", "shortcut");
    problem_free(&p);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_range_has_the_rows_of_the_whole_text),
        cmocka_unit_test(a_range_is_never_ignored),
        cmocka_unit_test(each_engine_serves_what_it_says),
        cmocka_unit_test(a_failure_names_what_has_no_partner),
        cmocka_unit_test(a_failure_names_the_limit),
        cmocka_unit_test(a_failure_names_the_damaged_index),
        cmocka_unit_test(an_explanation_tells_what_ran),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
