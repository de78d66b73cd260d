/* Many callers at once on shared handles, and searches that are told to stop. `./dev races` runs
 * this under ThreadSanitizer. */
#include <omp.h>
#include <pthread.h>
#include <stdatomic.h>
#include <string.h>
#include <unistd.h>

#include "../library/answers.h"
#include "../library/check.h"
#include "../library/handles.h"
#include "../library/repeats.h"
#include "dulse/seaweed.h"

#define CALLERS 4
#define QUESTIONS 48

enum {
    PLAIN,
    INDEXED,
    FRAGMENTS,
    STRINGS,
    ARCHIVED,
    SOURCES
};

/* Nothing has been searched before the callers begin, so they race to fill every cache. */
typedef struct world {
    problem problem;
    dulse_patterns *patterns[SOURCES];
    dulse_texts *texts[SOURCES];
    dulse_index *index;
    dulse_archive *archive;
    dulse_string *string;
    dulse_distances *distances;
    verdict verdicts[CALLERS][QUESTIONS];
    _Atomic size_t callers, mistakes;
} world;

static void add_patterns(world *w)
{
    const problem *const p = &w->problem;
    w->patterns[PLAIN] = dulse_patterns_new(DULSE_ALPHABET_DNA);
    for (size_t i = 0; i < p->pattern_count; i++)
        assert_ok(dulse_patterns_add(w->patterns[PLAIN], p->patterns[i].letters,
                                     p->patterns[i].length, p->ks[i]));
    w->patterns[FRAGMENTS] = dulse_patterns_new(DULSE_ALPHABET_DNA);
    assert_ok(dulse_patterns_add_fragment(w->patterns[FRAGMENTS], w->index, 0, 500, 1200, 3));
}

static int make_world(void **state)
{
    world *const w = *state = allocate(1, sizeof *w);
    rng r = {first_seed()};
    equal_bursts(&r, &w->problem, 1);
    string *const text = &w->problem.texts[0];
    append(text, random_string(&r, 3000, "ACGT"));
    for (size_t i = 0; i < 3; i++)
        add_pattern(&w->problem,
                    slice(*text, text->length - 900 * (i + 1), text->length - 900 * i - 860), 2);
    append(text, slice(*text, 0, text->length));

    dulse_strings *const collection = dulse_strings_new();
    const dulse_string *archived = NULL;
    dulse_seaweed *matrix = NULL;
    for (size_t i = 0; i < SOURCES; i++)
        w->texts[i] = dulse_texts_new();
    assert_ok(dulse_texts_add(w->texts[PLAIN], text->letters, text->length, NULL));
    w->archive = archive_of(w->texts[PLAIN]);
    w->string = made_of(collection, *text);
    assert_ok(dulse_index_write(w->texts[PLAIN], DULSE_ALPHABET_DNA, archive_path()));
    assert_ok(dulse_index_open(archive_path(), &w->index));
    assert_ok(dulse_archive_get(w->archive, 0, &archived, NULL));
    assert_ok(dulse_texts_add_index(w->texts[INDEXED], w->index));
    assert_ok(dulse_texts_add_fragment(w->texts[FRAGMENTS], w->index, 0, 0, 2000));
    assert_ok(dulse_texts_add_string(w->texts[STRINGS], w->string, NULL));
    assert_ok(dulse_texts_add_string(w->texts[ARCHIVED], archived, NULL));
    add_patterns(w);
    assert_ok(dulse_seaweed_comb("CCGATCACACC", 11, "GATTACA", 7, NULL, &matrix));
    assert_ok(dulse_distances_new(matrix, DULSE_METRIC_EDITS, 7, DULSE_ISA_AUTO, &w->distances));
    dulse_seaweed_free(matrix);
    dulse_strings_free(collection);
    return unlink(archive_path());
}

static int free_world(void **state)
{
    world *const w = *state;
    for (size_t i = 0; i < SOURCES; i++) {
        dulse_patterns_free(w->patterns[i]);
        dulse_texts_free(w->texts[i]);
    }
    dulse_distances_free(w->distances);
    dulse_string_free(w->string);
    dulse_archive_close(w->archive);
    dulse_index_close(w->index);
    problem_free(&w->problem);
    free(w);
    return 0;
}

/* Only the number decides the answer; `rng` picks the way to it. */
static verdict ask_question(const world *w, size_t number, rng *r)
{
    const size_t source = number % SOURCES;
    const question q = {
        .report = (dulse_report)(number / SOURCES % 5),
        .engine = r ? (dulse_engine)between(r, 0, DULSE_ENGINE_SEAWEED) : DULSE_ENGINE_SCAN,
        .threads = r ? between(r, 1, 3) : 1,
        .limits = {r ? 2500 : 0, r ? ONE_OF(r, 0, 9000) : 0, .table_price = 1, .always_covers = r},
        .wanted = number < 5 * SOURCES ? WANTS_ROWS : (wanted_answer)(1 + number % 3)};
    return put_question(w->patterns[source == FRAGMENTS ? FRAGMENTS : PLAIN], w->texts[source], q);
}

/* Edits the collection that others are searching. */
static bool edits_go_well(const world *w, uint64_t at)
{
    dulse_string *left = NULL, *right = NULL, *again = NULL;
    uint64_t common = 0, least = 0;
    const bool ok = dulse_string_split(w->string, at, &left, &right) == DULSE_OK &&
                    dulse_string_concat(left, right, &again) == DULSE_OK &&
                    dulse_fragment_lcp(whole(again), whole(w->string), &common) == DULSE_OK &&
                    dulse_distances_minima(w->distances, 2, 3, 2, 11, &least) == DULSE_OK;
    dulse_string_free(left);
    dulse_string_free(right);
    dulse_string_free(again);
    return ok && common == dulse_string_length(w->string) && least == 1;
}

static void *call(void *context)
{
    world *const w = context;
    const size_t caller = w->callers++;
    rng r = {caller};
    for (size_t i = 0; i < QUESTIONS; i++) {
        w->verdicts[caller][i] = ask_question(w, i, &r);
        w->mistakes += !edits_go_well(w, between(&r, 0, 3000));
    }
    return NULL;
}

static void check_verdicts(const world *w)
{
    assert_int_equal(w->callers, CALLERS);
    assert_int_equal(w->mistakes, 0);
    for (size_t i = 0; i < QUESTIONS; i++) {
        const verdict alone = ask_question(w, i, NULL);
        assert_true(alone.rows > 0);
        for (size_t caller = 0; caller < CALLERS; caller++) {
            assert_ok(w->verdicts[caller][i].status);
            assert_int_equal(w->verdicts[caller][i].digest, alone.digest);
        }
    }
}

static void callers_on_their_own_threads(void **state)
{
    pthread_t threads[CALLERS];
    for (size_t i = 0; i < CALLERS; i++)
        assert_int_equal(pthread_create(&threads[i], NULL, call, *state), 0);
    for (size_t i = 0; i < CALLERS; i++)
        assert_int_equal(pthread_join(threads[i], NULL), 0);
    check_verdicts(*state);
}

static void call_within_region(world *w, int levels)
{
    omp_set_max_active_levels(levels);
#pragma omp parallel for num_threads(CALLERS)
    for (size_t i = 0; i < CALLERS; i++)
        call(w);
    check_verdicts(w);
    uint32_t most_threads = 0;
    for (size_t i = 0; i < QUESTIONS; i++)
        if (w->verdicts[0][i].stats.threads > most_threads)
            most_threads = w->verdicts[0][i].stats.threads;
    assert_int_equal(most_threads, levels == 1 ? 1 : 3);
}

static void callers_in_an_openmp_region(void **state)
{
    call_within_region(*state, 1);
}

static void callers_in_a_region_that_may_nest(void **state)
{
    call_within_region(*state, 2);
}

/* Enough patterns for threads to share the building of tables, the lookups and the pairs. */
static void large_batches(void **state)
{
    const world *const w = *state;
    const string text = w->problem.texts[0];
    dulse_patterns *const patterns = dulse_patterns_new(DULSE_ALPHABET_DNA);
    dulse_texts *const windows = dulse_texts_new();
    for (size_t i = 0; i < MOST_SUMMARISED; i++) {
        const uint8_t *const letters = text.letters + text.length - 100 - 9 * i;
        assert_ok(dulse_patterns_add(patterns, letters, i % 2 ? 30 : 90, 2));
        assert_ok(dulse_texts_add(windows, letters, 91, NULL));
    }
    const dulse_texts *const texts[] = {w->texts[PLAIN], w->texts[INDEXED], windows};
    for (size_t i = 0; i < LENGTH_OF(texts); i++) {
        question q = {.engine = texts[i] == windows ? DULSE_ENGINE_AUTO : DULSE_ENGINE_SEED,
                      .modes = texts[i] == windows ? DULSE_PAIRS : 0,
                      .threads = 4,
                      .limits.chunk_letters = 2000,
                      .wanted = WANTS_COSTS};
        const verdict shared = put_question(patterns, texts[i], q);
        q.threads = 1;
        assert_int_equal(shared.rows, MOST_SUMMARISED);
        assert_int_equal(shared.digest, put_question(patterns, texts[i], q).digest);
    }
    dulse_patterns_free(patterns);
    dulse_texts_free(windows);
}

/* ---- Stopping. Work is measured in calls of the watch, which come at a steady rate. ---- */

typedef struct stopper {
    atomic_bool stopped;
    _Atomic size_t looks_after, pieces_after, sink_calls;
    string text;
    size_t read;
} stopper;

static dulse_status count_looks(void *context)
{
    stopper *const s = context;
    if (s->stopped) {
        s->looks_after++;
        usleep(1000); /* lets the stopping thread get as far as saying so */
    }
    return DULSE_OK;
}

/* An endless text, which after the first chunks comes a letter at a time. */
static dulse_status read_slowly(void *context, dulse_piece *piece)
{
    stopper *const s = context;
    piece->length =
        s->read < s->text.length ? min_size(piece->capacity, s->text.length - s->read) : 1;
    memcpy(piece->letters, s->text.letters + s->read % s->text.length, piece->length);
    piece->kind = DULSE_PIECE_MORE;
    s->read += piece->length;
    s->pieces_after += s->stopped;
    if (s->read > s->text.length) usleep(1000);
    return DULSE_OK;
}

static dulse_status stop_at_once(void *context, const dulse_rows *rows)
{
    (void)rows;
    stopper *const s = context;
    s->sink_calls++;
    s->stopped = true;
    return DULSE_ERROR_OUTPUT;
}

/* When the first rows come, other threads are in the middle of a search or of reading a chunk. */
static void a_sink_is_obeyed_promptly(void **state)
{
    (void)state;
    rng r = {1};
    const string text = random_string(&r, 100000, "ACGT");
    dulse_patterns *const patterns = dulse_patterns_new(DULSE_ALPHABET_DNA);
    assert_ok(dulse_patterns_add(patterns, text.letters, 100, 20));
    for (dulse_engine engine = DULSE_ENGINE_SCAN; engine <= DULSE_ENGINE_SEAWEED; engine++) {
        stopper s = {.text = text};
        dulse_texts *const texts = dulse_texts_new();
        assert_ok(dulse_texts_stream(texts, read_slowly, &s));
        const dulse_options options = {sizeof options, .engine = engine, .threads = 3,
                                       .watch = count_looks, .watch_context = &s};
        assert_int_equal(dulse_search_tuned(patterns, texts, &options,
                                            (tuning){.chunk_letters = 70000}, stop_at_once, &s),
                         DULSE_ERROR_OUTPUT);
        assert_int_equal(s.sink_calls, 1);
        assert_in_range(s.looks_after + s.pieces_after, 0, 1000); /* of the chunk's 40,000 pieces */
        dulse_texts_free(texts);
    }
    dulse_patterns_free(patterns);
    free(text.letters);
}

static dulse_status stop_at_the_tenth_look(void *looks)
{
    return ++*(int *)looks == 10 ? DULSE_STOPPED : DULSE_OK;
}

/* One pattern in one chunk is one task, which is no reason to keep the caller waiting. */
static void a_watch_is_asked_within_a_task(void **state)
{
    (void)state;
    rng r = {1};
    const string text = random_string(&r, 200000, "A"), pattern = random_string(&r, 60, "AAAAAAAC");
    for (size_t i = 0; i < text.length; i += 70)
        memcpy(text.letters + i, pattern.letters, min_size(pattern.length, text.length - i));
    dulse_patterns *const patterns = dulse_patterns_new(DULSE_ALPHABET_DNA);
    dulse_texts *const texts = dulse_texts_new();
    assert_ok(dulse_patterns_add(patterns, pattern.letters, pattern.length, 12));
    assert_ok(dulse_texts_add(texts, text.letters, text.length, NULL));
    for (dulse_engine engine = DULSE_ENGINE_SCAN; engine <= DULSE_ENGINE_SEAWEED; engine++) {
        int looks = 0;
        uint32_t cost = 0;
        const dulse_options options = {
            sizeof options, .strands = DULSE_STRANDS_FORWARD, .engine = engine,       .threads = 1,
            .costs = &cost, .watch = stop_at_the_tenth_look,  .watch_context = &looks};
        assert_int_equal(dulse_search(patterns, texts, &options, NULL, NULL), DULSE_STOPPED);
        assert_int_equal(looks, 10);
    }
    dulse_patterns_free(patterns);
    dulse_texts_free(texts);
    free(text.letters);
    free(pattern.letters);
}

#define IN_WORLD(test) cmocka_unit_test_setup_teardown(test, make_world, free_world)

int main(void)
{
    const struct CMUnitTest tests[] = {
        IN_WORLD(callers_on_their_own_threads),
        IN_WORLD(callers_in_an_openmp_region),
        IN_WORLD(callers_in_a_region_that_may_nest),
        IN_WORLD(large_batches),
        cmocka_unit_test(a_sink_is_obeyed_promptly),
        cmocka_unit_test(a_watch_is_asked_within_a_task),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
