/* What dulse.h promises besides the right rows. */
#include "check.h"

#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/resources.h"

typedef struct batch {
    dulse_patterns *patterns;
    dulse_texts *texts;
    dulse_rows *rows;
    dulse_options options;
} batch;

static int make_batch(void **state)
{
    batch *const b = allocate(1, sizeof *b);
    *b = (batch){dulse_patterns_new(DULSE_ALPHABET_DNA), dulse_texts_new(), dulse_rows_new(),
                 DULSE_OPTIONS_INIT};
    *state = b;
    return dulse_patterns_add(b->patterns, "GATTACA", 7, 1) != DULSE_OK;
}

static int free_batch(void **state)
{
    batch *const b = *state;
    dulse_patterns_free(b->patterns);
    dulse_texts_free(b->texts);
    dulse_rows_free(b->rows);
    free(b);
    return 0;
}

static dulse_status search(batch *b)
{
    return dulse_search(b->patterns, b->texts, &b->options, dulse_collect, b->rows);
}

static void the_example_in_the_header(void **state)
{
    batch *const b = *state;
    assert_int_equal(dulse_texts_add(b->texts, "CCGATCACACC", 11, "demo"), DULSE_OK);
    assert_int_equal(dulse_search(b->patterns, b->texts, NULL, dulse_collect, b->rows), DULSE_OK);
    assert_int_equal(b->rows->hit_count, 1);
    const dulse_hit hit = b->rows->hits[0];
    assert_true(hit.start == 2 && hit.end == 9 && hit.cost == 1 && hit.strand == '+');
    assert_string_equal(hit.cigar, "3=1X3=");
    assert_string_equal(hit.text_name, "demo");
}

static void batches_can_be_emptied_and_used_again(void **state)
{
    batch *const b = *state;
    assert_int_equal(search(b), DULSE_OK);
    assert_int_equal(dulse_texts_add(b->texts, "GATTACA", 7, NULL), DULSE_OK);
    dulse_texts_clear(b->texts);
    assert_int_equal(dulse_texts_add(b->texts, "CCCCGG", 6, NULL), DULSE_OK);
    dulse_patterns_clear(b->patterns);
    assert_int_equal(search(b), DULSE_OK);
    assert_int_equal(b->rows->hit_count, 0);

    assert_int_equal(dulse_patterns_add(b->patterns, "CCGG", 4, 0), DULSE_OK);
    assert_int_equal(search(b), DULSE_OK);
    assert_int_equal(b->rows->hit_count, 2); /* a palindrome is on both strands */
    assert_true(b->rows->hits[1].pattern == 0 && b->rows->hits[1].text == 0);
    assert_string_equal(b->rows->hits[1].text_name, "");
}

/* Long enough to be worth a table, which must not outlive the batch that it was made for. */
static void preparation_follows_the_patterns(void **state)
{
    batch *const b = *state;
    rng r = {1};
    const string text = random_string(&r, 100000, "ACGT");
    assert_int_equal(dulse_texts_add(b->texts, text.letters, text.length, NULL), DULSE_OK);
    dulse_patterns_clear(b->patterns);
    uint64_t counts[3];
    b->options.counts = counts;
    for (size_t added = 0; added < LENGTH_OF(counts); added++) {
        assert_int_equal(dulse_patterns_add(b->patterns, text.letters + 999 * added, 90, 2),
                         DULSE_OK);
        for (size_t round = 0; round < 36; round++) {
            b->options.engine = (dulse_engine)(round / 12);
            b->options.strands = (dulse_strands)(round / 3 % 4);
            assert_int_equal(search(b), DULSE_OK);
            for (size_t i = 0; i <= added; i++)
                assert_int_equal(counts[i], b->options.strands != DULSE_STRANDS_REVERSE);
        }
    }
    free(text.letters);
}

static void every_pair_of_letters(void **state)
{
    (void)state;
    for (dulse_alphabet alphabet = DULSE_ALPHABET_DNA; alphabet <= DULSE_ALPHABET_BYTES;
         alphabet++) {
        problem p = {.alphabet = alphabet};
        const string all = {allocate(256, 1), 256};
        dulse_patterns *const refusing = dulse_patterns_new(alphabet);
        for (size_t c = 0; c < 256; c++) {
            all.letters[c] = (uint8_t)c;
            if (oracle_letters_match(alphabet, (uint8_t)c, (uint8_t)c))
                add_pattern(&p, slice(all, c, c + 1), 0);
            else
                assert_int_equal(dulse_patterns_add(refusing, all.letters + c, 1, 0),
                                 DULSE_ERROR_LETTER);
        }
        assert_int_equal(p.pattern_count, alphabet <= DULSE_ALPHABET_IUPAC ? 32 : 256);
        add_text(&p, repeated(all, 1500));
        check_everything(&p);
        dulse_patterns_free(refusing);
        free(all.letters);
    }
}

static void a_refused_pattern_leaves_no_trace(void **state)
{
    batch *const b = *state;
    char letters[200];
    for (size_t bad = 0; bad < sizeof letters; bad++) {
        memset(letters, 'A', sizeof letters);
        letters[bad] = 'E';
        assert_int_equal(dulse_patterns_add(b->patterns, letters, sizeof letters, 0),
                         DULSE_ERROR_LETTER);
    }
    assert_int_equal(dulse_patterns_add(b->patterns, letters, ((size_t)1 << 28) + 1, 0),
                     DULSE_ERROR_LIMIT);
    assert_int_equal(dulse_patterns_add(b->patterns, "CCC", 3, 0), DULSE_OK);
    assert_int_equal(dulse_texts_add(b->texts, "TCCCT", 5, NULL), DULSE_OK);
    assert_int_equal(search(b), DULSE_OK);
    assert_int_equal(b->rows->hit_count, 1);
    assert_int_equal(b->rows->hits[0].pattern, 1);
}

static void wrong_arguments(void **state)
{
    batch *const b = *state;
    assert_null(dulse_patterns_new((dulse_alphabet)4));
    assert_int_equal(dulse_patterns_add(NULL, "A", 1, 0), DULSE_ERROR_ARGUMENT);
    assert_int_equal(dulse_patterns_add(b->patterns, NULL, 1, 0), DULSE_ERROR_ARGUMENT);
    assert_int_equal(dulse_texts_add(b->texts, NULL, 1, NULL), DULSE_ERROR_ARGUMENT);
    assert_int_equal(dulse_search(NULL, b->texts, NULL, dulse_collect, b->rows),
                     DULSE_ERROR_ARGUMENT);
    assert_int_equal(dulse_search(b->patterns, b->texts, NULL, NULL, NULL), DULSE_ERROR_ARGUMENT);

    const size_t size = sizeof(dulse_options);
    dulse_stats unsized = {0};
    const dulse_options wrong[] = {{.size = 0},
                                   {.size = size, .report = (dulse_report)99},
                                   {.size = size, .strands = (dulse_strands)4},
                                   {.size = size, .engine = (dulse_engine)99},
                                   {.size = size, .stats = &unsized}};
    for (size_t i = 0; i < LENGTH_OF(wrong); i++) {
        b->options = wrong[i];
        assert_int_equal(search(b), DULSE_ERROR_ARGUMENT);
    }
    b->options = (dulse_options){.size = size, .isa = DULSE_ISA_NEON};
    if (dulse_isa_available(DULSE_ISA_NEON)) b->options.isa = DULSE_ISA_AVX2;
    assert_int_equal(search(b), DULSE_ERROR_ISA);

    dulse_patterns_free(b->patterns);
    b->patterns = dulse_patterns_new(DULSE_ALPHABET_TEXT);
    b->options = (dulse_options){.size = size, .strands = DULSE_STRANDS_BOTH};
    assert_int_equal(search(b), DULSE_ERROR_ARGUMENT);
}

static dulse_status read_empty_texts(void *left, dulse_piece *piece)
{
    if (*(size_t *)left == 0) return DULSE_OK;
    --*(size_t *)left;
    piece->kind = DULSE_PIECE_LAST;
    return DULSE_OK;
}

static void summaries_and_pairs_are_checked(void **state)
{
    batch *const b = *state;
    uint64_t count = 0;
    uint32_t cost = 0;
    uint8_t flag = 0;
    const size_t size = sizeof(dulse_options);
    b->options = (dulse_options){.size = size, .counts = &count, .costs = &cost};
    assert_int_equal(search(b), DULSE_ERROR_ARGUMENT);
    b->options = (dulse_options){.size = size, .modes = UINT32_C(1) << 31}; /* unknown */
    assert_int_equal(search(b), DULSE_ERROR_ARGUMENT);
    b->options.modes = DULSE_PAIRS;
    assert_int_equal(search(b), DULSE_ERROR_PAIRS);

    size_t left = 0;
    assert_int_equal(dulse_texts_stream(b->texts, read_empty_texts, &left), DULSE_OK);
    for (size_t i = 0; i < 9; i++) {
        left = i % 3;
        b->options.engine = (dulse_engine)(i / 3);
        assert_int_equal(search(b), i % 3 == 1 ? DULSE_OK : DULSE_ERROR_PAIRS);
    }
    b->options = (dulse_options){.size = size, .texts_hit = &flag};
    assert_int_equal(search(b), DULSE_ERROR_ARGUMENT);
}

static void a_text_is_left_at_its_first_hit(void **state)
{
    batch *const b = *state;
    const string unit = literal("GATTACACCCCCCCCCCCCC"), text = repeated(unit, 2000000);
    assert_int_equal(dulse_texts_add(b->texts, text.letters, text.length, NULL), DULSE_OK);
    uint8_t flag = 0;
    dulse_stats stats = DULSE_STATS_INIT;
    b->options = (dulse_options){
        .size = sizeof b->options, .threads = 1, .texts_hit = &flag, .stats = &stats};
    assert_int_equal(search(b), DULSE_OK);
    assert_int_equal(flag, 1);
    assert_in_range(stats.candidates, 1, 100);
    free(unit.letters);
    free(text.letters);
}

static void a_global_alignment_of_unequal_lengths_takes_linear_work(void **state)
{
    batch *const b = *state;
    const string unit = literal("C"), many = repeated(unit, 20000);
    dulse_patterns_clear(b->patterns);
    assert_int_equal(dulse_patterns_add(b->patterns, "CCAC", 4, UINT64_MAX), DULSE_OK);
    assert_int_equal(dulse_texts_add(b->texts, many.letters, many.length, NULL), DULSE_OK);
    assert_int_equal(dulse_patterns_add(b->patterns, many.letters, many.length, UINT64_MAX),
                     DULSE_OK);
    assert_int_equal(dulse_texts_add(b->texts, "CCAC", 4, NULL), DULSE_OK);
    dulse_stats stats = DULSE_STATS_INIT;
    b->options = (dulse_options){.size = sizeof b->options,
                                 .strands = DULSE_STRANDS_FORWARD,
                                 .modes = DULSE_PAIRS | DULSE_GLOBAL,
                                 .stats = &stats};
    assert_int_equal(search(b), DULSE_OK);
    assert_int_equal(b->rows->hit_count, 2);
    assert_string_equal(b->rows->hits[0].cigar, "19996D2=1X1=");
    assert_string_equal(b->rows->hits[1].cigar, "19996I2=1X1=");
    assert_in_range(stats.lcp_calls, 1, 50 * many.length);
    free(unit.letters);
    free(many.letters);
}

/* Gives one text of as many Cs as are left. */
static dulse_status read_into_modest_room(void *letters_left, dulse_piece *piece)
{
    size_t *const left = letters_left;
    if (piece->capacity > (size_t)1 << 24) return DULSE_ERROR_MEMORY;
    if (*left == 0) return DULSE_OK;
    piece->length = min_size(*left, piece->capacity);
    memset(piece->letters, 'C', piece->length);
    *left -= piece->length;
    piece->kind = *left ? DULSE_PIECE_MORE : DULSE_PIECE_LAST;
    return DULSE_OK;
}

static void a_stream_takes_memory_for_its_letters_not_for_k(void **state)
{
    batch *const b = *state;
    const size_t length = 5000000;
    size_t left = length;
    dulse_patterns_clear(b->patterns);
    assert_int_equal(dulse_patterns_add(b->patterns, "CA", 2, UINT64_MAX), DULSE_OK);
    assert_int_equal(dulse_texts_stream(b->texts, read_into_modest_room, &left), DULSE_OK);
    uint32_t cost = 0;
    b->options = (dulse_options){.size = sizeof b->options,
                                 .strands = DULSE_STRANDS_FORWARD,
                                 .modes = DULSE_PAIRS | DULSE_GLOBAL,
                                 .costs = &cost};
    assert_int_equal(search(b), DULSE_OK);
    assert_int_equal(cost, length - 1);
}

static void options_from_a_later_release(void **state)
{
    batch *const b = *state;
    struct {
        dulse_options known;
        uint64_t added;
    } later = {{.size = sizeof later}, 0};
    assert_int_equal(dulse_search(b->patterns, b->texts, &later.known, dulse_collect, b->rows),
                     DULSE_OK);
    later.added = 1;
    assert_int_equal(dulse_search(b->patterns, b->texts, &later.known, dulse_collect, b->rows),
                     DULSE_ERROR_ARGUMENT);
}

/* One text of GATTACA after GATTACA, which ends in `last_status` after `letters`. */
typedef struct endless {
    uint64_t letters, read;
    dulse_status last_status;
} endless;

static dulse_status read_endless(void *context, dulse_piece *piece)
{
    endless *const e = context;
    if (e->read >= e->letters) return e->last_status;
    for (; piece->length < piece->capacity; e->read++)
        ((char *)piece->letters)[piece->length++] = "GATTACA"[e->read % 7];
    piece->kind = DULSE_PIECE_MORE;
    return DULSE_OK;
}

static dulse_status stop_at_third_block(void *context, const dulse_rows *rows)
{
    (void)rows;
    return ++*(int *)context == 3 ? DULSE_STOPPED : DULSE_OK;
}

static void a_sink_stops_the_search(void **state)
{
    batch *const b = *state;
    endless source = {UINT64_MAX, 0, DULSE_OK};
    assert_int_equal(dulse_texts_stream(b->texts, read_endless, &source), DULSE_OK);
    for (b->options.threads = 1; b->options.threads <= 3; b->options.threads++) {
        int calls = 0;
        assert_int_equal(
            dulse_search(b->patterns, b->texts, &b->options, stop_at_third_block, &calls),
            DULSE_STOPPED);
        assert_int_equal(calls, 3);
    }
}

static void a_reader_that_fails_or_leaves_a_text_open(void **state)
{
    batch *const b = *state;
    endless source = {1000000, 0, DULSE_ERROR_INPUT};
    assert_int_equal(dulse_texts_stream(b->texts, read_endless, &source), DULSE_OK);
    assert_int_equal(search(b), DULSE_ERROR_INPUT);
    source = (endless){1000, 0, DULSE_OK};
    assert_int_equal(search(b), DULSE_ERROR_ARGUMENT);
}

static void best_hits_without_a_temporary_folder(void **state)
{
    batch *const b = *state;
    assert_int_equal(dulse_texts_add(b->texts, "GATTACAGATTACA", 14, NULL), DULSE_OK);
    b->options.report = DULSE_REPORT_BEST;
    setenv("TMPDIR", "/dev/null/none", 1);
    const dulse_status small = search(b);
    const dulse_status spilled = dulse_search_tuned(
        b->patterns, b->texts, &b->options, (tuning){.best_bytes = 1}, dulse_collect, b->rows);
    unsetenv("TMPDIR");
    assert_int_equal(small, DULSE_OK);
    assert_int_equal(spilled, DULSE_ERROR_TEMP_FILE);
}

static void a_tandem_repeat_takes_few_ranges(void **state)
{
    (void)state;
    const string unit = literal("TTAGGG");
    problem p = {.strands = DULSE_STRANDS_FORWARD};
    add_pattern(&p, repeated(unit, 60), 1);
    add_text(&p, repeated(unit, 1200000));
    dulse_rows *const rows = run(&p, DULSE_REPORT_RANGES, (setup){.threads = 2}, NULL);
    assert_int_equal(rows->range_count, 4); /* starts 0 and 1, then 5, 6 and 7 with their steps */
    assert_true(rows->ranges[1].first == 5 && rows->ranges[1].step == 6);
    assert_int_equal(rows->ranges[1].count, (1200000 - 60) / 6);
    dulse_rows_free(rows);
    problem_free(&p);
    free(unit.letters);
}

static void write_file(const char *path, const char *text)
{
    FILE *const file = fopen(path, "w");
    assert_non_null(file);
    assert_true(fputs(text, file) >= 0 && fclose(file) == 0);
}

static void cgroup_quotas(void **state)
{
    (void)state;
    char root[] = "cgroups-XXXXXX";
    assert_true(mkdtemp(root) && chdir(root) == 0);
    const char *const folders[] = {"jobs", "jobs/one", "cpu"};
    const char *const files[][2] = {{"jobs/cpu.max", "250000 100000\n"},
                                    {"jobs/one/cpu.max", "max 100000\n"},
                                    {"cpu/cpu.cfs_quota_us", "500000\n"},
                                    {"cpu/cpu.cfs_period_us", "100000\n"},
                                    {"version2", "0::/jobs/one\n"},
                                    {"version1", "5:cpuset:/\n4:cpu,cpuacct:/outside\n"},
                                    {"free", "0::/\n"}};
    for (size_t i = 0; i < LENGTH_OF(folders); i++)
        assert_int_equal(mkdir(folders[i], 0700), 0);
    for (size_t i = 0; i < LENGTH_OF(files); i++)
        write_file(files[i][0], files[i][1]);

    assert_int_equal(dulse_cgroup_cpus("version2", "."), 3);
    assert_int_equal(dulse_cgroup_cpus("version1", "."), 5);
    assert_int_equal(dulse_cgroup_cpus("free", "."), SIZE_MAX);
    assert_int_equal(dulse_cgroup_cpus("missing", "."), SIZE_MAX);

    for (size_t i = 0; i < LENGTH_OF(files); i++)
        unlink(files[i][0]);
    for (size_t i = LENGTH_OF(folders); i-- > 0;)
        rmdir(folders[i]);
    assert_true(chdir("..") == 0 && rmdir(root) == 0);
}

static dulse_status stop_at_third_call(void *calls)
{
    return ++*(_Atomic size_t *)calls >= 3 ? DULSE_STOPPED : DULSE_OK;
}

static void a_watch_stops_a_search_that_finds_nothing(void **state)
{
    batch *const b = *state;
    const size_t length = (size_t)16 << 20;
    char *const letters = memset(allocate(length, 1), 'C', length);
    assert_int_equal(dulse_texts_add(b->texts, letters, length, NULL), DULSE_OK);
    for (int engine = DULSE_ENGINE_AUTO; engine <= DULSE_ENGINE_SEAWEED; engine++) {
        _Atomic size_t calls = 0;
        dulse_stats stats = DULSE_STATS_INIT;
        b->options = (dulse_options){
            sizeof b->options, .engine = (dulse_engine)engine, .threads = 2,
            .stats = &stats,   .watch = stop_at_third_call,    .watch_context = (void *)&calls};
        assert_int_equal(search(b), DULSE_STOPPED);
        assert_in_range(calls, 3, 4);
        assert_in_range(stats.text_letters, 0, length / 2);
    }
    free(letters);
}

#define WITH_BATCH(test) cmocka_unit_test_setup_teardown(test, make_batch, free_batch)

int main(void)
{
    const struct CMUnitTest tests[] = {
        WITH_BATCH(the_example_in_the_header),
        WITH_BATCH(batches_can_be_emptied_and_used_again),
        WITH_BATCH(preparation_follows_the_patterns),
        cmocka_unit_test(every_pair_of_letters),
        WITH_BATCH(a_refused_pattern_leaves_no_trace),
        WITH_BATCH(wrong_arguments),
        WITH_BATCH(summaries_and_pairs_are_checked),
        WITH_BATCH(a_text_is_left_at_its_first_hit),
        WITH_BATCH(a_global_alignment_of_unequal_lengths_takes_linear_work),
        WITH_BATCH(a_stream_takes_memory_for_its_letters_not_for_k),
        WITH_BATCH(options_from_a_later_release),
        WITH_BATCH(a_sink_stops_the_search),
        WITH_BATCH(a_watch_stops_a_search_that_finds_nothing),
        WITH_BATCH(a_reader_that_fails_or_leaves_a_text_open),
        WITH_BATCH(best_hits_without_a_temporary_folder),
        cmocka_unit_test(a_tandem_repeat_takes_few_ranges),
        cmocka_unit_test(cgroup_quotas),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
