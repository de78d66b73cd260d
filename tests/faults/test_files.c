/* dulse/files.h where the command cannot reach: wrong calls, failures, callbacks and threads. */
#include <errno.h>
#include <ftw.h>
#include <pthread.h>
#include <setjmp.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <cmocka.h>
#include <dulse/files.h>

#include "failing_heap.h"

#define SITE "GATTACAGGTCC"
#define WITH_SITE "@a\nCC" SITE "\n+\nIIIIIIIIIIIIII\n"
#define WITHOUT "@b\nCCCCCCCCCCCCCC\n+\nIIIIIIIIIIIIII\n"

enum {
    MANY = 20000 /* copies of those two: several batches */
};

static void write_file(const char *path, const char *content, size_t copies)
{
    FILE *const file = fopen(path, "w");
    assert_non_null(file);
    for (size_t i = 0; i < copies; i++)
        assert_true(fputs(content, file) >= 0);
    assert_int_equal(fclose(file), 0);
}

static bool holds(const char *path, const char *content, size_t copies)
{
    FILE *const file = fopen(path, "r");
    if (!file) return false;
    bool same = true;
    for (size_t i = 0, length = strlen(content); same && i < copies * length; i++)
        same = fgetc(file) == content[i % length];
    same = same && fgetc(file) == EOF;
    (void)fclose(file);
    return same;
}

static dulse_job *job_for(const dulse_job_options *options, const char *input, const char *output)
{
    dulse_job *const job = dulse_job_new(options);
    dulse_job_add(job, DULSE_ROLE_PATTERN, SITE);
    if (input) dulse_job_add(job, DULSE_ROLE_INPUT, input);
    if (output) dulse_job_add(job, DULSE_ROLE_OUTPUT, output);
    return job;
}

/* Frees the job. No test lets a job that writes to "never" succeed. */
static void assert_failed(dulse_job *job, dulse_status status, const char *phrase)
{
    const dulse_result *const result = dulse_job_result(job);
    if (result->status != status || !strstr(result->message, phrase))
        fail_msg("wanted %d and '%s', got %d and '%s'", status, phrase, result->status,
                 result->message);
    assert_int_equal(dulse_job_add(job, DULSE_ROLE_INPUT, "reads"), status);
    assert_int_equal(dulse_job_index(job), status);
    dulse_job_free(job);
    assert_int_not_equal(access("never", F_OK), 0);
}

static void assert_search_refused(dulse_job *job, const dulse_search_options *options,
                                  const char *phrase)
{
    assert_int_equal(dulse_job_search(job, options), DULSE_ERROR_ARGUMENT);
    assert_failed(job, DULSE_ERROR_ARGUMENT, phrase);
}

static void assert_filter_refused(dulse_job *job, const dulse_filter_options *options,
                                  const char *phrase)
{
    assert_int_equal(dulse_job_filter(job, options), DULSE_ERROR_ARGUMENT);
    assert_failed(job, DULSE_ERROR_ARGUMENT, phrase);
}

/* ---- Wrong calls ---- */

static void nulls(void **state)
{
    (void)state;
    const dulse_status statuses[] = {dulse_job_search(NULL, NULL),
                                     dulse_job_filter(NULL, NULL),
                                     dulse_job_compress(NULL),
                                     dulse_job_decompress(NULL),
                                     dulse_job_read_patterns(NULL, NULL, NULL),
                                     dulse_texts_add_file(NULL, NULL, NULL)};
    for (size_t i = 0; i < sizeof statuses / sizeof *statuses; i++)
        assert_int_equal(statuses[i], DULSE_ERROR_MEMORY);
    dulse_job_abandon(NULL);
    assert_int_equal(dulse_job_result(NULL)->stats->rows, 0);
    assert_failed(NULL, DULSE_ERROR_MEMORY, dulse_status_message(DULSE_ERROR_MEMORY));

    dulse_job *job = dulse_job_new(NULL);
    assert_string_equal(dulse_job_result(job)->message, "");
    dulse_job_add(job, DULSE_ROLE_INPUT, NULL);
    assert_failed(job, DULSE_ERROR_ARGUMENT, "NULL");
    dulse_job_read_patterns(job = job_for(NULL, NULL, NULL), NULL, NULL);
    assert_failed(job, DULSE_ERROR_ARGUMENT, "NULL");
    dulse_texts_add_file(NULL, job = dulse_job_new(NULL), "reads");
    assert_failed(job, DULSE_ERROR_ARGUMENT, "NULL");
}

static void sizes_of_other_releases(void **state)
{
    (void)state;
    assert_failed(dulse_job_new(&(dulse_job_options){0}), DULSE_ERROR_ARGUMENT, "size");
    const dulse_job_options unsized = {sizeof unsized, .search = &(dulse_options){0}};
    assert_failed(dulse_job_new(&unsized), DULSE_ERROR_ARGUMENT, "size");
    assert_search_refused(job_for(NULL, "reads", "never"), &(dulse_search_options){.size = 8},
                          "size");
    assert_filter_refused(job_for(NULL, "reads", "never"),
                          &(dulse_filter_options){.size = SIZE_MAX}, "size");

    struct {
        dulse_job_options known;
        uint64_t unknown;
    } later = {{.size = sizeof later}, 1};
    assert_failed(dulse_job_new(&later.known), DULSE_ERROR_ARGUMENT, "size");
    later.unknown = 0;
    const dulse_options earlier = {offsetof(dulse_options, failure),
                                   .failure = &(dulse_failure){0}};
    later.known.search = &earlier;
    dulse_job *const job = job_for(&later.known, "reads", "out");
    assert_int_equal(dulse_job_filter(job, NULL), DULSE_OK);
    assert_true(holds("out", WITH_SITE, 1));
    dulse_job_free(job);
}

static void values_out_of_range(void **state)
{
    (void)state;
    const size_t size = sizeof(dulse_job_options);
    const dulse_options engine = {sizeof engine, .engine = 99},
                        report = {sizeof report, .report = 99},
                        summary = {sizeof summary, .counts = &(uint64_t){0}};
    const struct {
        dulse_job_options options;
        const char *phrase;
    } cases[] = {{{size, .alphabet = 99}, "alphabet"},
                 {{size, .search = &engine}, "engine"},
                 {{size, .search = &report}, ""},
                 {{size, .search = &summary}, "summary"},
                 {{size, .error_rate = "5%"}, "decimal"},
                 {{size, .edits = 1, .error_rate = "0.1"}, "not both"},
                 {{size, .shard = 1}, "shard"},
                 {{size, .shard = 3, .shard_count = 3}, "shard"},
                 {{size, .shard_count = (uint64_t)1 << 32}, "shard"},
                 {{size, .sequence_column = "0"}, "from 1"},
                 {{size, .name_column = "1"}, "-f FILE"}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        assert_search_refused(job_for(&cases[i].options, "reads", "never"), NULL, cases[i].phrase);

    const dulse_options isa = {sizeof isa, .isa = 99};
    assert_failed(dulse_job_new(&(dulse_job_options){size, .search = &isa}), DULSE_ERROR_ISA, "");
    const dulse_search_options format = {sizeof format, .format = "xml"};
    assert_search_refused(job_for(NULL, "reads", "never"), &format, "'xml'");
    const dulse_filter_options mates = {sizeof mates, .mates = 3},
                               modes = {sizeof modes, .modes = 4};
    assert_filter_refused(job_for(NULL, "reads", "never"), &mates, "no such");
    assert_filter_refused(job_for(NULL, "reads", "never"), &modes, "no such");
}

static void nothing_is_ignored(void **state)
{
    (void)state;
    assert_search_refused(job_for(NULL, NULL, "never"), NULL, "needs an input");
    assert_search_refused(job_for(NULL, "reads", NULL), NULL, "needs an output");
    assert_search_refused(job_for(NULL, "reads", ""), NULL, "-o needs a file name");
    const struct {
        dulse_role role;
        const char *phrase;
    } extras[] = {
        {DULSE_ROLE_REST, "takes no --rest"}, {DULSE_ROLE_OUTPUT, "twice"}, {99, "unknown"}};
    for (size_t i = 0; i < sizeof extras / sizeof *extras; i++) {
        dulse_job *const job = job_for(NULL, "reads", "never");
        dulse_job_add(job, extras[i].role, "never");
        assert_search_refused(job, NULL, extras[i].phrase);
    }
    const dulse_options best = {sizeof best, .report = DULSE_REPORT_BEST};
    const dulse_job_options raw = {sizeof raw, .raw = 1}, report = {sizeof report, .search = &best};
    assert_filter_refused(job_for(&raw, "reads", "never"), NULL, "--raw");
    assert_filter_refused(job_for(&report, "reads", "never"), NULL, "--report");
    const dulse_options loci = {sizeof loci, .modes = DULSE_LOCI};
    const dulse_job_options sites = {sizeof sites, .search = &loci};
    assert_filter_refused(job_for(&sites, "reads", "never"), NULL, "--loci");
    const dulse_search_options mates = {sizeof mates, "sam", .mates = (dulse_mates)3};
    assert_search_refused(job_for(NULL, "reads", "never"), &mates, "kind of mates");

    dulse_job *const job = job_for(NULL, "reads", "out");
    assert_int_equal(dulse_job_search(job, NULL), DULSE_OK);
    assert_filter_refused(job, NULL, "only once");
}

static void a_job_that_does_not_search_refuses_the_options_of_one(void **state)
{
    (void)state;
    const size_t size = sizeof(dulse_job_options), search_size = sizeof(dulse_options);
    const dulse_job_options cases[] = {
        {size, .edits = 1},
        {size, .error_rate = "0.1"},
        {size, .sequence_column = "1"},
        {size, .name_column = "1"},
        {size, .search = &(dulse_options){search_size, .report = DULSE_REPORT_BEST}},
        {size, .search = &(dulse_options){search_size, .strands = DULSE_STRANDS_REVERSE}},
        {size, .search = &(dulse_options){search_size, .engine = DULSE_ENGINE_LV}},
        {size, .search = &(dulse_options){search_size, .modes = DULSE_GLOBAL}}};
    dulse_status (*const runs[])(dulse_job *) = {dulse_job_index, dulse_job_compress,
                                                 dulse_job_decompress};
    for (size_t i = 0; i < 3 * (sizeof cases / sizeof *cases); i++) {
        dulse_job *const job = dulse_job_new(&cases[i / 3]);
        dulse_job_add(job, DULSE_ROLE_INPUT, "reads");
        dulse_job_add(job, DULSE_ROLE_OUTPUT, "never");
        runs[i % 3](job);
        assert_failed(job, DULSE_ERROR_ARGUMENT, "takes no");
    }
}

/* ---- Failures ---- */

static void failures_say_what_kind_they_are(void **state)
{
    (void)state;
    dulse_job *job = job_for(NULL, "missing", "never");
    dulse_job_search(job, NULL);
    assert_int_equal(dulse_job_result(job)->error_number, ENOENT);
    assert_failed(job, DULSE_ERROR_FILE, "missing: cannot open");
    dulse_job_filter(job = job_for(NULL, "reads", "/dev/full"), NULL);
    assert_int_equal(dulse_job_result(job)->error_number, ENOSPC);
    assert_failed(job, DULSE_ERROR_FILE, "/dev/full: cannot write");
    dulse_job_filter(job = job_for(NULL, "cut", "never"), NULL);
    assert_int_equal(dulse_job_result(job)->error_number, 0);
    assert_failed(job, DULSE_ERROR_INPUT, "cut: line 5");
    const dulse_search_options counts = {sizeof counts, "bed", .count = 1};
    dulse_job_search(job = job_for(NULL, "reads", "never"), &counts);
    assert_failed(job, DULSE_ERROR_OUTPUT, "--count");

    int ends[2];
    char path[32];
    assert_int_equal(pipe(ends), 0);
    close(ends[0]);
    (void)snprintf(path, sizeof path, "/dev/fd/%d", ends[1]);
    dulse_job_search(job = job_for(NULL, "reads", path), NULL);
    assert_failed(job, DULSE_STOPPED, "pipe");
    close(ends[1]);
}

static dulse_status give_up(void *calls_left)
{
    return --*(_Atomic long *)calls_left < 0 ? DULSE_STOPPED : DULSE_OK;
}

static void a_watch_stops_a_job_at_any_point(void **state)
{
    (void)state;
    for (int filters = 0; filters < 2; filters++) {
        for (long calls = 0;; calls += 1 + calls / 2) {
            _Atomic long left = calls;
            const dulse_options search = {sizeof search, .threads = 3, .watch = give_up,
                                          .watch_context = (void *)&left};
            dulse_job *const job =
                job_for(&(dulse_job_options){sizeof(dulse_job_options), .search = &search}, "many",
                        "never");
            if ((filters ? dulse_job_filter(job, NULL) : dulse_job_search(job, NULL)) != DULSE_OK) {
                assert_failed(job, DULSE_STOPPED, "");
                continue;
            }
            assert_true(calls > 5 && unlink("never") == 0);
            dulse_job_free(job);
            break;
        }
    }
}

static void a_watch_stops_decompression(void **state)
{
    (void)state;
    dulse_job *job = dulse_job_new(NULL);
    dulse_job_add(job, DULSE_ROLE_INPUT, "many");
    dulse_job_add(job, DULSE_ROLE_OUTPUT, "archive");
    assert_int_equal(dulse_job_compress(job), DULSE_OK);
    dulse_job_free(job);

    _Atomic long left = 2;
    const dulse_options search = {sizeof search, .watch = give_up, .watch_context = (void *)&left};
    job = dulse_job_new(&(dulse_job_options){sizeof(dulse_job_options), .search = &search});
    dulse_job_add(job, DULSE_ROLE_INPUT, "archive");
    dulse_job_add(job, DULSE_ROLE_OUTPUT, "never");
    dulse_job_decompress(job);
    assert_failed(job, DULSE_STOPPED, "");
}

static void abandon_on_reading(void *job, const dulse_event *event)
{
    if (event->kind == DULSE_EVENT_READ) dulse_job_abandon(*(dulse_job **)job);
}

static void an_abandoned_job_cannot_finish(void **state)
{
    (void)state;
    dulse_job *job = NULL;
    const dulse_job_options options = {sizeof options, .listener = abandon_on_reading,
                                       .listener_context = (void *)&job};
    dulse_job_filter(job = job_for(&options, "many", "never"), NULL);
    assert_int_equal(dulse_job_result(job)->error_number, ECANCELED);
    assert_failed(job, DULSE_ERROR_FILE, "never");
}

/* ---- Callbacks ---- */

typedef struct heard {
    _Atomic uint64_t expected, read, warnings, lines;
} heard;

static void hear(void *context, const dulse_event *event)
{
    heard *const h = context;
    if (event->kind == DULSE_EVENT_EXPECT) h->expected += event->bytes;
    if (event->kind == DULSE_EVENT_READ) h->read += event->bytes;
    h->warnings +=
        event->kind == DULSE_EVENT_WARNING && strstr(event->message, "skipped 1 pattern");
}

static void hear_plan(void *context, const char *line)
{
    ((heard *)context)->lines += *line != '\0';
}

static void events_and_statistics(void **state)
{
    (void)state;
    heard h = {0};
    const dulse_options search = {sizeof search, .explain = hear_plan, .explain_context = &h};
    const dulse_job_options options = {sizeof options, .edits = 1, .search = &search,
                                       .listener = hear, .listener_context = &h};
    dulse_job *const job = job_for(&options, "many", "out");
    dulse_job_add(job, DULSE_ROLE_PATTERN_FILE, "table");
    assert_int_equal(dulse_job_filter(job, NULL), DULSE_OK);
    assert_true(h.read == h.expected && h.read > MANY * strlen(WITH_SITE WITHOUT));
    assert_true(h.warnings == 1 && h.lines > 0);
    const dulse_result *const result = dulse_job_result(job);
    assert_true(result->patterns == 3 && result->records == 2 * MANY && result->kept == MANY);
    assert_int_equal(result->stats->text_letters, 2 * MANY * 14);
    assert_true(result->wall_seconds > result->setup_seconds && result->setup_seconds > 0);
    dulse_job_free(job);
}

static void batches_side_by_side_are_each_explained(void **state)
{
    (void)state;
    char record[4000] = ">p\n";
    memset(record + 3, 'A', sizeof record - 5);
    record[sizeof record - 2] = '\n';
    write_file("batches", record, 2500);
    heard h = {0};
    const dulse_options search = {sizeof search, .threads = 2, .explain = hear_plan,
                                  .explain_context = &h};
    dulse_job *const job =
        job_for(&(dulse_job_options){sizeof(dulse_job_options), .search = &search}, "reads", "out");
    dulse_job_add(job, DULSE_ROLE_PATTERN_FILE, "batches");
    assert_int_equal(dulse_job_search(job, NULL), DULSE_OK);
    assert_true(h.lines >= 3 && dulse_job_result(job)->patterns == 2501);
    dulse_job_free(job);
}

static dulse_status list_pattern(void *list, const dulse_pattern *pattern)
{
    const size_t used = strlen(list);
    (void)snprintf((char *)list + used, 200 - used, "%s=%.*s/%d ", pattern->name,
                   (int)pattern->length, (const char *)pattern->letters, (int)pattern->k);
    return strcmp(pattern->name, "stop") == 0 ? DULSE_STOPPED : DULSE_OK;
}

/* Reads the table and searches the reads through the two ways of reading. */
static dulse_status read_both(char list[200], dulse_rows *rows)
{
    dulse_job *const reader =
        job_for(&(dulse_job_options){sizeof(dulse_job_options), .error_rate = "0.1"}, NULL, NULL);
    dulse_job_add(reader, DULSE_ROLE_PATTERN_FILE, "table");
    dulse_status status = dulse_job_read_patterns(reader, list_pattern, list);
    dulse_job_free(reader);

    dulse_job *const lender = dulse_job_new(NULL);
    dulse_patterns *const patterns = dulse_patterns_new(DULSE_ALPHABET_DNA);
    dulse_texts *const texts = dulse_texts_new();
    if (!patterns || !texts) status = DULSE_ERROR_MEMORY;
    if (status == DULSE_OK) status = dulse_patterns_add(patterns, SITE, strlen(SITE), 0);
    for (int i = 0; i < 2 && status == DULSE_OK; i++)
        status = dulse_texts_add_file(texts, lender, "reads");
    if (status == DULSE_OK) status = dulse_search(patterns, texts, NULL, dulse_collect, rows);
    dulse_texts_free(texts);
    dulse_patterns_free(patterns);
    dulse_job_free(lender);
    return status;
}

static void reading_while_allocations_fail(void **state)
{
    (void)state;
    for (uint64_t n = 0, failed = true; failed; n++) {
        char list[200] = "";
        dulse_rows *const rows = dulse_rows_new();
        heap_fail_after(n, n % 2);
        const dulse_status status = read_both(list, rows);
        failed = heap_recover();
        if (!failed || status != DULSE_ERROR_MEMORY) {
            assert_int_equal(status, DULSE_OK);
            assert_string_equal(list, SITE "=" SITE
                                           "/1 first=TTTTGGGGAAAA/1 short=A/0 last=AGAGAGTGTG/1 ");
            assert_true(rows->hit_count == 2 && rows->hits[1].text == 2);
        }
        dulse_rows_free(rows);
    }
}

static void a_sink_or_a_bad_file_ends_the_reading(void **state)
{
    (void)state;
    char list[200] = "";
    write_file("stopping", ">stop\nACGT\n", 2);
    dulse_job *job = dulse_job_new(NULL);
    dulse_job_add(job, DULSE_ROLE_PATTERN_FILE, "stopping");
    assert_int_equal(dulse_job_read_patterns(job, list_pattern, list), DULSE_STOPPED);
    assert_string_equal(list, "stop=ACGT/0 ");
    assert_failed(job, DULSE_STOPPED, "");

    dulse_texts *const texts = dulse_texts_new();
    assert_int_equal(dulse_texts_add_file(texts, job = dulse_job_new(NULL), "cut"), DULSE_OK);
    assert_int_equal(dulse_archive_write(texts, "never"), DULSE_ERROR_INPUT);
    dulse_texts_free(texts);
    assert_failed(job, DULSE_ERROR_INPUT, "cut: line 5");
}

static void every_listed_format_can_be_written(void **state)
{
    (void)state;
    assert_string_equal(dulse_format_describe(0)->name, "tsv");
    assert_null(dulse_format_describe(SIZE_MAX));
    for (size_t i = 0; dulse_format_describe(i); i++) {
        const dulse_search_options options = {sizeof options,
                                              .format = dulse_format_describe(i)->name};
        dulse_job *const job = job_for(NULL, "reads", "out");
        assert_int_equal(dulse_job_search(job, &options), DULSE_OK);
        assert_int_equal(dulse_job_result(job)->stats->rows, 1);
        assert_true(*dulse_format_describe(i)->summary && !holds("out", "", 0));
        dulse_job_free(job);
    }
}

/* ---- Threads ---- */

/* Each replaces two files of its own, in one folder, again and again. */
static void *filter_repeatedly(void *number)
{
    const int own = *(const int *)number;
    char kept[16], rest[16];
    (void)snprintf(kept, sizeof kept, "kept%d", own);
    (void)snprintf(rest, sizeof rest, "rest%d", own);
    const dulse_options search = {sizeof search, .threads = 1 + (size_t)own % 3};
    bool ok = true;
    for (int round = 0; ok && round < 4; round++) {
        const bool is_bad = round == 2;
        dulse_job *const job =
            job_for(&(dulse_job_options){sizeof(dulse_job_options), .search = &search},
                    is_bad ? "cut" : "many", kept);
        dulse_job_add(job, DULSE_ROLE_REST, rest);
        ok = dulse_job_filter(job, NULL) == (is_bad ? DULSE_ERROR_INPUT : DULSE_OK) &&
             holds(kept, WITH_SITE, MANY) && holds(rest, WITHOUT, MANY);
        dulse_job_free(job);
    }
    return ok ? number : NULL;
}

static void many_jobs_at_once(void **state)
{
    (void)state;
    pthread_t threads[8];
    int numbers[8];
    for (int i = 0; i < 8; i++) {
        numbers[i] = i;
        assert_int_equal(pthread_create(&threads[i], NULL, filter_repeatedly, &numbers[i]), 0);
    }
    bool ok = true;
    for (int i = 0; i < 8; i++) {
        void *result = NULL;
        ok &= pthread_join(threads[i], &result) == 0 && result;
    }
    assert_true(ok);
}

/* ---- A folder of their own ---- */

static char folder[] = "files-XXXXXX";

static int set_up(void **state)
{
    (void)state;
    if (!mkdtemp(folder) || chdir(folder) != 0) return -1;
    write_file("reads", WITH_SITE WITHOUT, 1);
    write_file("many", WITH_SITE WITHOUT, MANY);
    write_file("cut", WITH_SITE "@b\nAC", 1);
    write_file("table", "name,sequence\nfirst,5'-TTTT GGGG AAAA-3'\nshort,A\nlast,AGAGAGTGTG\n", 1);
    return 0;
}

static int remove_entry(const char *path, const struct stat *about, int kind, struct FTW *place)
{
    (void)about, (void)kind;
    return path[place->base] == '.' || remove(path); /* a hidden file is a draft left behind */
}

static int tear_down(void **state)
{
    (void)state;
    return chdir("..") || nftw(folder, remove_entry, 4, FTW_DEPTH | FTW_PHYS);
}

int main(void)
{
    (void)signal(SIGPIPE, SIG_IGN);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(nulls),
        cmocka_unit_test(sizes_of_other_releases),
        cmocka_unit_test(values_out_of_range),
        cmocka_unit_test(nothing_is_ignored),
        cmocka_unit_test(a_job_that_does_not_search_refuses_the_options_of_one),
        cmocka_unit_test(failures_say_what_kind_they_are),
        cmocka_unit_test(a_watch_stops_a_job_at_any_point),
        cmocka_unit_test(a_watch_stops_decompression),
        cmocka_unit_test(an_abandoned_job_cannot_finish),
        cmocka_unit_test(events_and_statistics),
        cmocka_unit_test(batches_side_by_side_are_each_explained),
        cmocka_unit_test(reading_while_allocations_fail),
        cmocka_unit_test(a_sink_or_a_bad_file_ends_the_reading),
        cmocka_unit_test(every_listed_format_can_be_written),
        cmocka_unit_test(many_jobs_at_once),
    };
    return cmocka_run_group_tests(tests, set_up, tear_down);
}
