/* Fails the n-th allocation of the library, for every n. Each call must then return
 * DULSE_ERROR_MEMORY or the right answer. Leaks are for `./dev sanitize` to find. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "../library/answers.h"
#include "../library/check.h"
#include "../library/handles.h"
#include "../library/repeats.h"
#include "dulse/seaweed.h"
#include "failing_heap.h"

/* Makes a call unless an earlier one has failed. */
#define TRY(v, call) ((v).status = (v).status == DULSE_OK ? (call) : (v).status)
#define MADE(pointer) ((pointer) ? DULSE_OK : DULSE_ERROR_MEMORY)

typedef verdict (*attempt)(const void *context);

static uint64_t failures;

/* Returns the verdict without failures. */
static verdict fail_each_allocation(attempt run_it, const void *context, const char *name)
{
    const verdict right = run_it(context);
    assert_int_equal(right.status, DULSE_OK);
    size_t refusals = 0;
    for (int lasting = 0; lasting < 2; lasting++) {
        for (uint64_t n = 0, failed = true; failed; n++) {
            heap_fail_after(n, lasting);
            const verdict got = run_it(context);
            failed = heap_recover();
            failures += failed;
            refusals += got.status == DULSE_ERROR_MEMORY;
            if (got.status == DULSE_OK ? got.digest != right.digest
                                       : got.status != DULSE_ERROR_MEMORY || !failed)
                fail_msg("%s: status %d after failing allocation %zu%s", name, got.status,
                         (size_t)n, lasting ? " and the rest" : "");
        }
    }
    assert_true(refusals > 0);
    return right;
}

/* ---- Searches ---- */

typedef enum source {
    IN_MEMORY,
    STREAMED,
    INDEXED,
    FRAGMENTS,
    STRINGS,
    ARCHIVED,
    SOURCE_COUNT
} source;

typedef struct search {
    problem problem;
    dulse_index *index; /* of the texts, and then the patterns */
    dulse_archive *archive;
    dulse_string *strings[2 * MOST_SUMMARISED];
    source source;
    question question;
} search;

typedef struct stream {
    const problem *problem;
    size_t text, offset;
} stream;

static dulse_status read_piece(void *context, dulse_piece *piece)
{
    stream *const s = context;
    if (s->text == s->problem->text_count) return DULSE_OK;
    const string text = s->problem->texts[s->text];
    piece->length = min_size(piece->capacity, text.length - s->offset);
    memcpy(piece->letters, text.letters + s->offset, piece->length);
    s->offset = s->offset + piece->length < text.length ? s->offset + piece->length : 0;
    piece->kind = s->offset ? DULSE_PIECE_MORE : DULSE_PIECE_LAST;
    s->text += s->offset == 0;
    return DULSE_OK;
}

static dulse_status add_one_pattern(const search *s, size_t i, dulse_patterns *patterns)
{
    const problem *const p = &s->problem;
    const size_t number = p->text_count + i, length = p->patterns[i].length;
    if (s->source == FRAGMENTS)
        return dulse_patterns_add_fragment(patterns, s->index, number, 0, length, p->ks[i]);
    if (s->source >= STRINGS)
        return dulse_patterns_add_string(patterns, s->strings[number], p->ks[i]);
    return dulse_patterns_add(patterns, p->patterns[i].letters, length, p->ks[i]);
}

static dulse_status add_one_text(const search *s, size_t i, dulse_texts *texts, stream *reader)
{
    const string text = s->problem.texts[i];
    const dulse_string *handle = s->strings[i];
    if (s->source == ARCHIVED) dulse_archive_get(s->archive, i, &handle, NULL);
    switch (s->source) {
    case IN_MEMORY: return dulse_texts_add(texts, text.letters, text.length, "name");
    case STREAMED: return i ? DULSE_OK : dulse_texts_stream(texts, read_piece, reader);
    case INDEXED: return i ? DULSE_OK : dulse_texts_add_index(texts, s->index);
    case FRAGMENTS: return dulse_texts_add_fragment(texts, s->index, i, 0, text.length);
    default: return dulse_texts_add_string(texts, handle, NULL);
    }
}

/* After a failure it asks again, since what the batches keep must still be sound. */
static verdict run_search(const void *context)
{
    const search *const s = context;
    dulse_patterns *const patterns = dulse_patterns_new(s->problem.alphabet);
    dulse_texts *const texts = dulse_texts_new();
    stream reader = {&s->problem, 0, 0};
    verdict v = {.status = MADE(patterns && texts)};
    for (size_t i = 0; i < s->problem.pattern_count; i++)
        TRY(v, add_one_pattern(s, i, patterns));
    for (size_t i = 0; i < s->problem.text_count; i++)
        TRY(v, add_one_text(s, i, texts, &reader));
    for (int tries = v.status == DULSE_OK ? 2 : 0; tries > 0; tries--) {
        reader.text = reader.offset = 0;
        v = put_question(patterns, texts, s->question);
        if (v.status != DULSE_ERROR_MEMORY) break;
    }
    dulse_patterns_free(patterns);
    dulse_texts_free(texts);
    return v;
}

static void store(search *s)
{
    const problem *const p = &s->problem;
    dulse_strings *const collection = dulse_strings_new();
    dulse_texts *const all = dulse_texts_new();
    for (size_t i = 0; i < p->text_count + p->pattern_count; i++) {
        const string letters = i < p->text_count ? p->texts[i] : p->patterns[i - p->text_count];
        s->strings[i] = made_of(collection, letters);
        assert_ok(dulse_texts_add(all, letters.letters, letters.length, NULL));
    }
    s->archive = archive_of(all);
    assert_ok(dulse_index_write(all, p->alphabet, archive_path()));
    assert_ok(dulse_index_open(archive_path(), &s->index));
    unlink(archive_path());
    dulse_texts_free(all);
    dulse_strings_free(collection);
}

static void discard(search *s)
{
    for (size_t i = 0; i < LENGTH_OF(s->strings); i++)
        dulse_string_free(s->strings[i]);
    dulse_archive_close(s->archive);
    dulse_index_close(s->index);
    problem_free(&s->problem);
}

/* Each engine meets each source, while reports, summaries and threads take turns. */
static dulse_stats search_in_every_way(search *s, dulse_engine first, dulse_engine last, rng *r)
{
    dulse_stats sum = {0};
    store(s);
    for (dulse_engine engine = first; engine <= last; engine++) {
        for (s->source = IN_MEMORY; s->source < SOURCE_COUNT; s->source++) {
            if (s->source == INDEXED && s->problem.modes & DULSE_PAIRS) continue;
            s->question = (question){
                (dulse_report)between(r, 0, DULSE_REPORT_BEST_PER_TEXT),
                engine,
                s->problem.strands,
                s->problem.modes,
                ONE_OF(r, 1, 1, 3),
                {ONE_OF(r, 0, 2000), ONE_OF(r, 0, 4000), ONE_OF(r, 0, 500),
                 .table_price = (int64_t)ONE_OF(r, 0, 0, 1),
                 .periodic.eta = (int64_t)ONE_OF(r, 0, 2), .always_covers = between(r, 0, 3) > 0},
                (wanted_answer)ONE_OF(r, 0, 0, 0, 1, 2, s->source == STREAMED ? 1 : 3)};
            char name[64];
            (void)snprintf(name, sizeof name, "engine %d, source %d, report %d, answer %d", engine,
                           s->source, s->question.report, s->question.wanted);
            const verdict v = fail_each_allocation(run_search, s, name);
            sum.rows += v.rows;
            sum.puzzle_queries += v.stats.puzzle_queries;
            sum.index_queries += v.stats.index_queries;
        }
    }
    discard(s);
    assert_true(sum.rows > 0);
    return sum;
}

/* With enough needles for several tables, a wide valley, and wildcards on both sides. */
static void filters(void **state)
{
    (void)state;
    rng r = {first_seed()};
    for (dulse_alphabet alphabet = DULSE_ALPHABET_DNA; alphabet <= DULSE_ALPHABET_IUPAC;
         alphabet++) {
        search s = {.problem.alphabet = alphabet};
        string text = random_string(&r, 2500, "ACGT");
        for (size_t i = 0; i < (alphabet == DULSE_ALPHABET_DNA ? 70 : 3); i++)
            add_pattern(&s.problem, slice(text, 30 * i, 30 * i + (i % 2 ? 24 : 60)), 2);
        add_pattern(&s.problem, literal("AAAAAAAAAAACAAAAAAAAAAAA"), 1);
        add_pattern(&s.problem, literal("GATTACANGATTRCAGATTACA"), 1);
        append(&text, random_string(&r, 400, "A"));
        append(&text, literal("CGATTACATGATTACAGATNACA"));
        add_text(&s.problem, text);
        add_text(&s.problem, slice(text, 0, 100));
        assert_true(
            search_in_every_way(&s, DULSE_ENGINE_AUTO, DULSE_ENGINE_SEED, &r).index_queries);
    }
}

static void modes(void **state)
{
    (void)state;
    rng r = {first_seed()};
    for (uint64_t m = DULSE_PAIRS; m <= (DULSE_PAIRS | DULSE_MISMATCHES); m++) {
        search s = {.problem.modes = m};
        for (size_t i = 0; i < 3; i++) {
            add_pattern(&s.problem, random_string(&r, 40 + 50 * i, "ACGT"), 3 + 25 * i);
            add_text(&s.problem, mutated(&r, s.problem.patterns[i], i, "ACGT"));
        }
        search_in_every_way(&s, DULSE_ENGINE_AUTO, DULSE_ENGINE_LV, &r);
    }
}

static void tandem_repeats(void **state)
{
    (void)state;
    void (*const families[])(rng *, problem *, size_t) = {equal_bursts, several_repeats,
                                                          repeat_among_breaks};
    rng r = {first_seed()};
    uint64_t queries = 0;
    for (size_t i = 0; i < LENGTH_OF(families); i++) {
        search s = {.problem.strands = DULSE_STRANDS_FORWARD};
        families[i](&(rng){3}, &s.problem, 1);
        add_text(&s.problem, slice(s.problem.patterns[0], 0, s.problem.patterns[0].length));
        queries += search_in_every_way(&s, i ? DULSE_ENGINE_PILLAR : DULSE_ENGINE_LV,
                                       DULSE_ENGINE_SEAWEED, &r)
                       .puzzle_queries;
    }
    assert_true(queries > 0);
}

/* It stays a string until an engine needs its letters. */
static void a_long_string_as_pattern(void **state)
{
    (void)state;
    const string unit = literal("TTAGGG");
    search s = {.problem.strands = DULSE_STRANDS_BOTH};
    add_pattern(&s.problem, repeated(unit, 66000), 1);
    add_text(&s.problem, repeated(unit, 66100));
    s.problem.texts[0].letters[30000] = 'C';
    store(&s);
    for (s.source = STRINGS; s.source <= ARCHIVED; s.source++) {
        for (dulse_report report = DULSE_REPORT_HITS; report <= DULSE_REPORT_RANGES; report += 3) {
            s.question =
                (question){report, report ? DULSE_ENGINE_AUTO : DULSE_ENGINE_PILLAR, .threads = 1};
            assert_true(fail_each_allocation(run_search, &s, "a long string").rows > 0);
        }
    }
    discard(&s);
    free(unit.letters);
}

/* ---- All else ---- */

static verdict collect_rows(const void *context)
{
    const char *const text = context;
    dulse_patterns *const patterns = dulse_patterns_new(DULSE_ALPHABET_DNA);
    dulse_texts *const texts = dulse_texts_new();
    dulse_rows *const rows = dulse_rows_new();
    verdict v = {.status = MADE(patterns && texts && rows)};
    TRY(v, dulse_patterns_add(patterns, "GATTACA", 7, 1));
    TRY(v, dulse_texts_add(texts, text, strlen(text), "name"));
    TRY(v, dulse_search(patterns, texts, NULL, dulse_collect, rows));
    TRY(v, dulse_search(patterns, texts,
                        &(dulse_options){sizeof(dulse_options), .report = DULSE_REPORT_RANGES},
                        dulse_collect, rows));
    if (v.status == DULSE_OK) v.digest = v.rows = rows->hit_count * rows->range_count;
    dulse_patterns_free(patterns);
    dulse_texts_free(texts);
    dulse_rows_free(rows);
    return v;
}

static dulse_status digest_string(const dulse_string *s, verdict *v)
{
    uint8_t letters[4000];
    const dulse_status status = dulse_fragment_read(whole(s), letters);
    digest_bytes(&v->digest, letters, dulse_string_length(s));
    return status;
}

/* A failed write must leave no file. */
static verdict write_and_open(const void *context)
{
    const string *const text = context;
    dulse_texts *const texts = dulse_texts_new();
    dulse_index *index = NULL;
    dulse_archive *archive = NULL;
    const dulse_string *s = NULL;
    verdict v = {.status = MADE(texts)};
    TRY(v, dulse_texts_add(texts, text->letters, text->length, "name"));
    TRY(v, dulse_index_write(texts, DULSE_ALPHABET_DNA, archive_path()));
    const bool written = v.status == DULSE_OK;
    TRY(v, dulse_index_open(archive_path(), &index));
    if ((unlink(archive_path()) == 0) != written) v.status = DULSE_ERROR_FILE;
    TRY(v, dulse_texts_add_index(texts, index));
    TRY(v, dulse_archive_write(texts, archive_path()));
    TRY(v, dulse_archive_open(archive_path(), &archive));
    unlink(archive_path());
    TRY(v, dulse_archive_get(archive, 1, &s, NULL));
    TRY(v, digest_string(s, &v));
    dulse_texts_free(texts);
    dulse_archive_close(archive);
    dulse_index_close(index);
    return v;
}

/* Whatever fails, freeing the strings must empty their collection. */
static verdict edit_strings(const void *context)
{
    const string *const text = context;
    const uint32_t pairs[] = {'A', 'C', 256, 256, 257, 'G', 258, 258, 259, 257},
                   sequence[] = {260, 'T', 260};
    dulse_strings *const c = dulse_strings_new(), *const other = dulse_strings_new();
    dulse_string *s[6] = {0};
    dulse_progression found = {0};
    verdict v = {.status = MADE(c && other)};
    TRY(v, dulse_string_make(c, text->letters, text->length, &s[0]));
    TRY(v, dulse_string_split(s[0], text->length / 3, &s[1], &s[2]));
    TRY(v, dulse_string_concat(s[2], s[1], &s[3]));
    TRY(v, dulse_string_copy(other, s[3], &s[4]));
    TRY(v,
        dulse_string_from_rules(other, 256, pairs, LENGTH_OF(pairs) / 2, sequence, 3, &s[5], NULL));
    TRY(v, dulse_fragment_ipm(whole(s[2]), whole(s[0]), &found));
    TRY(v, dulse_fragment_lcp(whole(s[2]), whole(s[3]), &v.digest));
    v.digest += found.count;
    for (size_t i = 0; i < LENGTH_OF(s); i++) {
        TRY(v, digest_string(s[i], &v));
        dulse_string_free(s[i]);
    }
    if (dulse_strings_size(c) + dulse_strings_size(other) > 0) v.status = DULSE_ERROR_LIMIT;
    dulse_strings_free(c);
    dulse_strings_free(other);
    return v;
}

static verdict multiply_seaweeds(const void *context)
{
    const string *const text = context;
    const dulse_comb_options skipping = {sizeof skipping, .method = DULSE_COMB_SKIPPING,
                                         .banded = 1, -9, 9};
    dulse_seaweed *m[5] = {0};
    dulse_distances *d = NULL;
    uint64_t minima[2][300];
    verdict v = {.status = DULSE_OK};
    TRY(v, dulse_seaweed_comb(text->letters, 900, text->letters + 50, 200, NULL, &m[0]));
    TRY(v, dulse_seaweed_comb(text->letters, 500, text->letters + 2, 500, &skipping, &m[1]));
    TRY(v, dulse_seaweed_multiply(m[0], m[1], DULSE_ISA_AUTO, &m[2]));
    TRY(v, dulse_seaweed_restrict(m[2], -300, 1000, &m[3]));
    TRY(v, dulse_seaweed_new(0, (uint32_t[]){1, 0}, 2, &m[4]));
    TRY(v, dulse_distances_new(m[3], DULSE_METRIC_EDITS, 200, DULSE_ISA_AUTO, &d));
    TRY(v, dulse_distances_minima(d, 0, 300, 300, 900, minima[0]));
    TRY(v, dulse_distances_minima(d, 48, 52, 248, 252, minima[1]));
    if (v.status == DULSE_OK) digest_bytes(&v.digest, minima, 304 * sizeof **minima);
    dulse_distances_free(d);
    for (size_t i = 0; i < LENGTH_OF(m); i++)
        dulse_seaweed_free(m[i]);
    return v;
}

/* A failed update leaves the sequence as it was, and so can be made again. */
static verdict update_a_puzzle(const void *context)
{
    (void)context;
    static const char *const pieces[] = {"ACACACACACACACAC", "ACACACGCACACACAC",
                                         "ACACACTTACACACAC"};
    dulse_puzzle *puzzle = NULL;
    verdict v = {.status = dulse_puzzle_new(2, 6, DULSE_ISA_AUTO, &puzzle)};
    for (size_t i = 0; i < LENGTH_OF(pieces); i++)
        TRY(v, dulse_puzzle_add_piece(puzzle, pieces[i], 16, &(uint64_t){0}));
    for (uint64_t i = 0; i < 12 && v.status == DULSE_OK; i++) {
        const dulse_puzzle_update batch[] = {{DULSE_PUZZLE_INSERT, i / 2, 0, 0},
                                             {DULSE_PUZZLE_INSERT, 0, i % 3, i % 2},
                                             {DULSE_PUZZLE_INSERT, 1, i % 3, i % 3},
                                             {DULSE_PUZZLE_DELETE, i, 0, 0},
                                             {DULSE_PUZZLE_SUBSTITUTE, 0, 1, 1}};
        const dulse_puzzle_start *starts = NULL;
        size_t count = 0;
        if (dulse_puzzle_apply(puzzle, batch, LENGTH_OF(batch)) != DULSE_OK)
            TRY(v, dulse_puzzle_apply(puzzle, batch, LENGTH_OF(batch)));
        TRY(v, dulse_puzzle_query(puzzle, &starts, &count));
        if (v.status == DULSE_OK) digest_bytes(&v.digest, starts, count * sizeof *starts);
        v.rows += count;
    }
    dulse_puzzle_free(puzzle);
    return v;
}

static void the_other_functions(void **state)
{
    (void)state;
    rng r = {first_seed()};
    string text = random_string(&r, 700, "ACGT");
    append(&text, repeated(text, 2000));
    append(&text, random_string(&r, 500, "A"));
    assert_true(fail_each_allocation(collect_rows, "CCGATCACACCGATTACA", "rows").rows > 0);
    fail_each_allocation(write_and_open, &text, "files");
    fail_each_allocation(edit_strings, &text, "strings");
    fail_each_allocation(multiply_seaweeds, &text, "seaweeds");
    assert_true(fail_each_allocation(update_a_puzzle, NULL, "a puzzle").rows > 0);
    free(text.letters);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(filters),
        cmocka_unit_test(modes),
        cmocka_unit_test(tandem_repeats),
        cmocka_unit_test(a_long_string_as_pattern),
        cmocka_unit_test(the_other_functions),
    };
    const int status = cmocka_run_group_tests(tests, NULL, NULL);
    printf("%zu runs met a failure\n", (size_t)failures);
    return status;
}
