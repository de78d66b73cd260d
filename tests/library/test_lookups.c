/* The seed engine with an index, on texts that are like genomes: with repeats, runs of little
 * complexity, gaps and ambiguity codes. Every path is forced, and held to the oracle. */
#include "check.h"

#define DNA "ACGT"

/* Diverged copies of a few families, among unique letters. */
static string genome(rng *r, size_t length, bool has_codes)
{
    const char *const letters = between(r, 0, 1) ? DNA : "AAAATTTTCG";
    const string families[] = {random_string(r, 300, letters), random_string(r, 120, letters)};
    string text = literal("");
    while (text.length < length) {
        const string family = families[between(r, 0, 1)];
        const string unit = random_string(r, between(r, 1, 6), letters);
        const string run = repeated(unit, between(r, 20, 280));
        switch (between(r, 0, has_codes ? 7 : 5)) {
        case 0: append(&text, mutated(r, run, between(r, 0, 5), DNA)); break;
        case 1:
        case 2: append(&text, mutated(r, family, between(r, 0, 14), DNA)); break;
        case 3: append(&text, random_string(r, between(r, 1, 90), "acgt")); break;
        case 6: append(&text, random_string(r, between(r, 1, 140), "N")); break;
        case 7: append(&text, mutated(r, family, between(r, 1, 6), "NRYK-")); break;
        default: append(&text, random_string(r, between(r, 1, 400), letters));
        }
        free(unit.letters);
        free(run.letters);
    }
    free(families[0].letters);
    free(families[1].letters);
    return text;
}

/* A read from anywhere, also across the end of a text, with up to a few edits too many. */
static void add_read(problem *p, rng *r, string all, size_t length, size_t k)
{
    const size_t from = between(r, 0, all.length - length);
    const string cut = slice(all, from, from + length);
    for (size_t i = 0; i < length; i++)
        if (cut.letters[i] == '-') cut.letters[i] = 'N';
    const string read = mutated(r, cut, between(r, 0, k + 1), between(r, 0, 5) ? DNA : "ACGTNR");
    add_pattern(p, between(r, 0, 1) ? reverse_complement(read) : slice(read, 0, read.length), k);
    free(cut.letters);
    free(read.letters);
}

static string add_texts(problem *p, rng *r)
{
    const string all = genome(r, 6000, between(r, 0, 1));
    for (size_t from = 0, to = 0; from < all.length; from = to) {
        to = min_size(from + ONE_OF(r, 0, 170, 2500, 2500, 9000), all.length);
        add_text(p, slice(all, from, to));
    }
    return all;
}

static void check_paths(problem *p, rng *r)
{
    for (dulse_report report = DULSE_REPORT_HITS; report <= DULSE_REPORT_BEST_PER_TEXT; report++) {
        setup setups[6];
        for (size_t i = 0; i < LENGTH_OF(setups); i++) {
            const bool in_memory = i >= 4;
            setups[i] = (setup){.engine = i < 2 ? DULSE_ENGINE_SEED : DULSE_ENGINE_AUTO,
                                .isa = drawn_isa(r),
                                .threads = ONE_OF(r, 1, 3),
                                .longest_piece = i == 5 ? ONE_OF(r, 9, 100000) : 0,
                                .indexed = !in_memory};
            setups[i].limits.cuts_by_counts = i % 2;
            setups[i].limits.held_hits = ONE_OF(r, 0, 0, 40);
            setups[i].limits.chunk_letters = ONE_OF(r, 0, 900);
            setups[i].limits.volume_letters = i >= 2 ? ONE_OF(r, 1, 3000, 100000) : 0;
        }
        check_report(p, report, setups, LENGTH_OF(setups));
        dulse_rows_free(run(p, report, setups[1], NULL));
        assert_true(last_stats.index_queries > 0);
    }
    problem_free(p);
}

static problem drawn_problem(rng *r)
{
    problem p = {.seed = r->state};
    p.alphabet = between(r, 0, 3) ? DULSE_ALPHABET_DNA : DULSE_ALPHABET_IUPAC;
    p.modes = between(r, 0, 5) ? 0 : DULSE_MISMATCHES;
    return p;
}

static void short_reads_in_stages_and_strata(void **state)
{
    (void)state;
    for (uint64_t round = 0; round < rounds_of(24); round++) {
        rng r = {first_seed() + round};
        problem p = drawn_problem(&r);
        const string all = add_texts(&p, &r);
        add_read(&p, &r, all, 100, 2);
        for (size_t i = round % 6 ? 8 : 40; i > 0; i--) {
            const size_t k = ONE_OF(&r, 0, 1, 2, 4, 6, 7, 15);
            add_read(&p, &r, all, (k + 1) * between(&r, k > 6 ? 7 : 10, k > 6 ? 14 : 30), k);
        }
        free(all.letters);
        check_paths(&p, &r);
    }
}

static void long_reads_by_votes(void **state)
{
    (void)state;
    for (uint64_t round = 0; round < rounds_of(12); round++) {
        rng r = {first_seed() + round};
        problem p = drawn_problem(&r);
        const string all = add_texts(&p, &r);
        add_read(&p, &r, all, 400, 16);
        for (size_t i = 0; i < 2; i++) {
            const size_t k = between(&r, 16, 70);
            add_read(&p, &r, all, k * between(&r, 2, 12), k);
        }
        free(all.letters);
        check_paths(&p, &r);
    }
}

/* All k edits lie in a few long gaps, or spoil all the seeds but those that must vote. Either way
 * the chain is as short as it can be. */
static void the_fewest_votes_suffice(void **state)
{
    (void)state;
    const size_t k = 20, seeds = k + votes_for(k), length = 12;
    for (uint64_t round = 0; round < rounds_of(60); round++) {
        rng r = {first_seed() + round};
        problem p = {.seed = r.state, .strands = DULSE_STRANDS_FORWARD};
        const string pattern = random_string(&r, seeds * length, DNA);
        size_t edits[40] = {0};
        for (size_t left = k; left > 0;) {
            const size_t seed = between(&r, 0, seeds - 1),
                         some = round % 2 ? 1 : between(&r, 1, left);
            if (edits[seed] > 0) continue;
            edits[seed] = some;
            left -= some;
        }
        string text = random_string(&r, between(&r, 0, 200), DNA);
        for (size_t seed = 0; seed < seeds; seed++) {
            append(&text, slice(pattern, seed * length, seed * length + length / 2));
            append(&text, random_string(&r, edits[seed], "-"));
            append(&text, slice(pattern, seed * length + length / 2, (seed + 1) * length));
        }
        add_pattern(&p, pattern, k);
        add_text(&p, text);
        const setup indexed = {.engine = DULSE_ENGINE_SEED, .indexed = true};
        assert_true(check_report(&p, DULSE_REPORT_ALL, &indexed, 1) > 0);
        problem_free(&p);
    }
}

/* A copy with one edit in each of its first `count` seeds, save the intact one. */
static string with_spoilt_seeds(string pattern, size_t seed_length, size_t count, size_t intact)
{
    const string copy = slice(pattern, 0, pattern.length);
    for (size_t seed = 0; seed < count; seed++)
        if (seed != intact) copy.letters[seed * seed_length + seed_length / 2] = '-';
    return copy;
}

/* Of the seeds that a stratum tries, each in turn is the only one to show the best occurrence. */
static void any_one_seed_suffices(void **state)
{
    (void)state;
    const size_t length = 16;
    rng r = {first_seed()};
    for (size_t k = 0; k <= 7; k++) {
        problem p = {.seed = r.state, .strands = DULSE_STRANDS_FORWARD};
        string text = random_string(&r, 30, DNA);
        for (size_t cost = 0; cost <= k; cost++) {
            for (size_t intact = 0; intact <= cost; intact++) {
                const string pattern = random_string(&r, (k + 1) * length, DNA);
                append(&text, with_spoilt_seeds(pattern, length, cost + 1, intact));
                append(&text, random_string(&r, 30, DNA));
                add_pattern(&p, pattern, k);
            }
        }
        add_text(&p, text);
        const setup indexed = {.engine = DULSE_ENGINE_SEED, .indexed = true};
        assert_true(check_report(&p, DULSE_REPORT_HITS, &indexed, 1) >= p.pattern_count);
        assert_true(check_report(&p, DULSE_REPORT_BEST, &indexed, 1) >= p.pattern_count);
        problem_free(&p);
    }
}

static void strata_stop_early(void **state)
{
    (void)state;
    rng r = {1};
    problem p = {.seed = 1};
    add_text(&p, random_string(&r, 9000, DNA));
    for (size_t i = 0; i < 200; i++)
        add_pattern(&p, slice(p.texts[0], 40 * i + 10, 40 * i + 160), 6);
    const setup indexed = {.engine = DULSE_ENGINE_SEED, .threads = 1, .indexed = true};
    dulse_rows_free(run(&p, DULSE_REPORT_HITS, indexed, NULL));
    assert_int_equal(last_stats.index_queries, 2 * 200 * 7);
    dulse_rows_free(run(&p, DULSE_REPORT_BEST, indexed, NULL));
    assert_int_equal(last_stats.index_queries, 2 * 200);
    dulse_rows_free(run(&p, DULSE_REPORT_BEST_PER_TEXT, indexed, NULL));
    assert_true(last_stats.index_queries < 200 * 7);
    problem_free(&p);
}

static void note_declined(void *declined, const char *line)
{
    const char *const words = "cut by counts and ", *const at = strstr(line, words);
    if (at) *(size_t *)declined = strtoul(at + strlen(words), NULL, 10);
}

static size_t count_declined(problem *p, size_t held_hits)
{
    const setup indexed = {
        .engine = DULSE_ENGINE_SEED, .limits.held_hits = held_hits, .indexed = true};
    check_report(p, DULSE_REPORT_ALL, &indexed, 1);
    dulse_patterns *const patterns = dulse_patterns_new(DULSE_ALPHABET_DNA);
    for (size_t i = 0; i < p->pattern_count; i++)
        assert_int_equal(
            dulse_patterns_add(patterns, p->patterns[i].letters, p->patterns[i].length, p->ks[i]),
            DULSE_OK);
    dulse_texts *const texts = dulse_texts_new();
    assert_int_equal(dulse_texts_add_index(texts, p->index), DULSE_OK);
    uint64_t counts[32];
    size_t declined = SIZE_MAX;
    const dulse_options options = {
        sizeof options,   .engine = DULSE_ENGINE_SEED, .threads = 1,
        .counts = counts, .explain = note_declined,    .explain_context = &declined};
    assert_int_equal(dulse_search_tuned(patterns, texts, &options, indexed.limits, NULL, NULL),
                     DULSE_OK);
    dulse_texts_free(texts);
    dulse_patterns_free(patterns);
    return declined;
}

/* No needle has too many hits by itself. A read from elsewhere is still looked up. */
static void needles_are_declined_once_a_thread_holds_too_much(void **state)
{
    (void)state;
    for (size_t has_votes = 0; has_votes < 2; has_votes++) {
        rng r = {1};
        problem p = {.seed = 1, .strands = DULSE_STRANDS_FORWARD};
        const string unit = random_string(&r, has_votes ? 20 : 3, DNA);
        string text = random_string(&r, 1000, DNA);
        append(&text, repeated(unit, has_votes ? 2000 : 3600));
        add_text(&p, text);
        for (size_t i = 0; i < (has_votes ? 1 : 8); i++)
            add_pattern(&p, repeated(unit, has_votes ? 400 : 30), has_votes ? 16 : 0);
        add_pattern(&p, slice(text, 100, 130), 1);
        assert_int_equal(count_declined(&p, 0), 0);
        assert_in_range(count_declined(&p, 1000), 1, p.pattern_count - 1);
        problem_free(&p);
        free(unit.letters);
    }
}

static void note_builds(void *builds, const char *line)
{
    *(size_t *)builds += strstr(line, "ms to index") != NULL;
}

/* Half of each read is a microsatellite, as is half of the text. */
static void texts_in_memory_keep_an_index_until_they_change(void **state)
{
    (void)state;
    rng r = {1};
    const string unit = literal("AT");
    string text = literal("");
    dulse_patterns *const patterns = dulse_patterns_new(DULSE_ALPHABET_DNA);
    for (size_t i = 0; i < 1000; i++) {
        append(&text, repeated(unit, 70));
        append(&text, random_string(&r, 80, DNA));
        assert_int_equal(dulse_patterns_add(patterns, text.letters + 150 * i, 150, 3), DULSE_OK);
    }
    dulse_texts *const texts = dulse_texts_new();
    assert_int_equal(dulse_texts_add(texts, text.letters, text.length, "t"), DULSE_OK);
    size_t builds = 0;
    uint32_t costs[1000];
    const dulse_options options = {sizeof options, .costs = costs, .explain = note_builds,
                                   .explain_context = &builds};
    for (size_t round = 0; round < 4; round++) {
        if (round == 2) text.letters[100] = 'N';
        assert_int_equal(dulse_search(patterns, texts, &options, NULL, NULL), DULSE_OK);
        assert_int_equal(builds, 1 + round / 2);
        assert_int_equal(costs[0], round / 2);
    }
    dulse_texts_free(texts);
    dulse_patterns_free(patterns);
    free(text.letters);
    free(unit.letters);
}

static void note_samples(void *samples, const char *line)
{
    *(size_t *)samples += strstr(line, "sample:") != NULL;
}

static void cheap_searches_seldom_sample_their_texts(void **state)
{
    (void)state;
    rng r = {1};
    const string text = random_string(&r, 1000000, DNA);
    dulse_patterns *const patterns = dulse_patterns_new(DULSE_ALPHABET_DNA);
    assert_int_equal(dulse_patterns_add(patterns, text.letters + 5000, 10000, 500), DULSE_OK);
    dulse_texts *const texts = dulse_texts_new();
    assert_int_equal(dulse_texts_add(texts, text.letters, text.length, "t"), DULSE_OK);
    size_t samples = 0;
    uint32_t cost = 1;
    const dulse_options options = {sizeof options, .costs = &cost, .explain = note_samples,
                                   .explain_context = &samples};
    for (size_t round = 0; round < 40; round++) {
        assert_int_equal(dulse_search(patterns, texts, &options, NULL, NULL), DULSE_OK);
        assert_int_equal(cost, 0);
        assert_true(round > 0 || samples == 0);
    }
    assert_in_range(samples, 1, 20);
    dulse_texts_free(texts);
    dulse_patterns_free(patterns);
    free(text.letters);
}

static dulse_status fail_in_third_text(void *pieces, dulse_piece *piece)
{
    if (++*(size_t *)pieces > 5) return DULSE_ERROR_INPUT;
    piece->length = min_size(piece->capacity, 7);
    memcpy(piece->letters, "GATTACA", piece->length);
    piece->kind = *(size_t *)pieces % 2 ? DULSE_PIECE_MORE : DULSE_PIECE_LAST;
    return DULSE_OK;
}

static void a_volume_passes_on_the_failure_of_its_reader(void **state)
{
    (void)state;
    dulse_patterns *const patterns = dulse_patterns_new(DULSE_ALPHABET_DNA);
    assert_int_equal(dulse_patterns_add(patterns, "GATTACAGATTACA", 14, 0), DULSE_OK);
    for (size_t volume = 7; volume < 60; volume++) {
        size_t pieces = 0;
        dulse_texts *const texts = dulse_texts_new();
        dulse_rows *const rows = dulse_rows_new();
        assert_int_equal(dulse_texts_stream(texts, fail_in_third_text, &pieces), DULSE_OK);
        assert_int_equal(dulse_search_tuned(patterns, texts, NULL,
                                            (tuning){.volume_letters = volume}, dulse_collect,
                                            rows),
                         DULSE_ERROR_INPUT);
        assert_int_equal(pieces, 6);
        dulse_rows_free(rows);
        dulse_texts_free(texts);
    }
    dulse_patterns_free(patterns);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(short_reads_in_stages_and_strata),
        cmocka_unit_test(long_reads_by_votes),
        cmocka_unit_test(the_fewest_votes_suffice),
        cmocka_unit_test(any_one_seed_suffices),
        cmocka_unit_test(strata_stop_early),
        cmocka_unit_test(needles_are_declined_once_a_thread_holds_too_much),
        cmocka_unit_test(texts_in_memory_keep_an_index_until_they_change),
        cmocka_unit_test(cheap_searches_seldom_sample_their_texts),
        cmocka_unit_test(a_volume_passes_on_the_failure_of_its_reader),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
