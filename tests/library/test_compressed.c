/* Searches of strings against those of their letters. */
#include <inttypes.h>
#include <unistd.h>

#include "handles.h"
#include "repeats.h"

#define MOST 6 /* patterns, and texts */

typedef enum summary {
    ROWS,
    COUNTS,
    COSTS,
    TEXTS_HIT
} summary;

typedef struct outcome {
    dulse_status status;
    dulse_rows *rows;
    dulse_stats stats;
    uint64_t counts[MOST];
    uint32_t costs[MOST];
    uint8_t texts_hit[MOST];
} outcome;

static outcome ask(const dulse_patterns *patterns, const dulse_texts *texts, dulse_options o,
                   summary wanted, tuning limits)
{
    outcome a = {.rows = dulse_rows_new(), .stats = DULSE_STATS_INIT};
    o.size = sizeof o;
    o.stats = &a.stats;
    o.counts = wanted == COUNTS ? a.counts : NULL;
    o.costs = wanted == COSTS ? a.costs : NULL;
    o.texts_hit = wanted == TEXTS_HIT ? a.texts_hit : NULL;
    a.status = dulse_search_tuned(patterns, texts, &o, limits, dulse_collect, a.rows);
    return a;
}

/* NULL if they agree. */
static const char *difference(const outcome *a, const outcome *b)
{
    if (a->status != b->status) return "status";
    if (memcmp(a->counts, b->counts, sizeof a->counts) != 0) return "counts";
    if (memcmp(a->costs, b->costs, sizeof a->costs) != 0) return "costs";
    if (memcmp(a->texts_hit, b->texts_hit, sizeof a->texts_hit) != 0) return "texts hit";
    if (a->rows->hit_count != b->rows->hit_count || a->rows->range_count != b->rows->range_count)
        return "number of rows";
    for (size_t i = 0; i < a->rows->hit_count; i++) {
        const dulse_hit *const x = &a->rows->hits[i], *const y = &b->rows->hits[i];
        if (memcmp(x, y, offsetof(dulse_hit, text_name)) != 0 || x->strand != y->strand)
            return "hit";
        if (strcmp(x->cigar, y->cigar) != 0) return "CIGAR";
    }
    for (size_t i = 0; i < a->rows->range_count; i++) {
        const dulse_range *const x = &a->rows->ranges[i], *const y = &b->rows->ranges[i];
        if (memcmp(x, y, offsetof(dulse_range, text_name)) != 0 || x->strand != y->strand)
            return "range";
    }
    return a->stats.text_letters == b->stats.text_letters ? NULL : "letters";
}

/* ---- Against the letters ---- */

typedef enum form {
    COLLECTION,
    TWO_COLLECTIONS,
    ARCHIVE,
    MIXED,
    PLAIN,
    STREAMED,
    INDEXED
} form;

/* A problem as batches. */
typedef struct batches {
    dulse_patterns *patterns;
    dulse_texts *texts;
    dulse_string *handles[2 * MOST];
    dulse_archive *archive;
    dulse_index *index;
    const problem *problem;
    size_t text, offset; /* of the stream */
} batches;

static dulse_status read_piece(void *context, dulse_piece *piece)
{
    batches *const b = context;
    if (b->text == b->problem->text_count) return DULSE_OK;
    const string s = b->problem->texts[b->text];
    piece->length = min_size(piece->capacity, s.length - b->offset);
    memcpy(piece->letters, s.letters + b->offset, piece->length);
    const bool ends = b->offset + piece->length == s.length;
    piece->kind = ends ? DULSE_PIECE_LAST : DULSE_PIECE_MORE;
    b->offset = ends ? 0 : b->offset + piece->length;
    b->text += ends;
    return DULSE_OK;
}

static void store_texts(batches *b, form f)
{
    if (f == ARCHIVE) b->archive = archive_of(b->texts);
    if (f == INDEXED) {
        assert_ok(dulse_index_write(b->texts, b->problem->alphabet, archive_path()));
        assert_ok(dulse_index_open(archive_path(), &b->index));
        unlink(archive_path());
    }
    if (f == ARCHIVE || f >= STREAMED) dulse_texts_clear(b->texts);
    if (f == INDEXED) assert_ok(dulse_texts_add_index(b->texts, b->index));
    if (f == STREAMED) assert_ok(dulse_texts_stream(b->texts, read_piece, b));
    for (size_t i = 0; i < dulse_archive_count(b->archive); i++) {
        const dulse_string *s = NULL;
        assert_ok(dulse_archive_get(b->archive, i, &s, NULL));
        assert_ok(dulse_texts_add_string(b->texts, s, NULL));
    }
}

/* Without a generator, the patterns are plain. */
static void fill(batches *b, const problem *p, form f, rng *r)
{
    *b = (batches){dulse_patterns_new(p->alphabet), dulse_texts_new(), .problem = p};
    dulse_strings *const c[] = {dulse_strings_new(), dulse_strings_new()};
    for (size_t i = 0; i < p->pattern_count; i++) {
        const string s = p->patterns[i];
        if (r && (i == 0 || between(r, 0, 1))) b->handles[i] = made_of(c[between(r, 0, 1)], s);
        assert_ok(b->handles[i] ? dulse_patterns_add_string(b->patterns, b->handles[i], p->ks[i])
                                : dulse_patterns_add(b->patterns, s.letters, s.length, p->ks[i]));
    }
    for (size_t i = 0; i < p->text_count; i++) {
        const string s = p->texts[i];
        dulse_string **const handle = &b->handles[MOST + i];
        if (f < MIXED || (f == MIXED && i != 1))
            *handle = made_of(c[f == TWO_COLLECTIONS && i % 2], s);
        assert_ok(*handle ? dulse_texts_add_string(b->texts, *handle, NULL)
                          : dulse_texts_add(b->texts, s.letters, s.length, NULL));
    }
    store_texts(b, f);
    dulse_strings_free(c[0]);
    dulse_strings_free(c[1]);
}

static void empty(batches *b)
{
    dulse_patterns_free(b->patterns);
    dulse_texts_free(b->texts);
    for (size_t i = 0; i < (size_t)2 * MOST; i++)
        dulse_string_free(b->handles[i]);
    dulse_archive_close(b->archive);
    dulse_index_close(b->index);
}

typedef struct paths {
    size_t by_windows, by_pillar;
} paths;

/* Frees the problem. The reference runs on one engine, and the strings on any up to another. */
static void compare(problem *p, rng *r, form f, dulse_engine reference, dulse_engine last,
                    paths *seen)
{
    const bool is_long = p->pattern_count > 0 && p->patterns[0].length > 1 << 16;
    batches plain, tried;
    fill(&plain, p, PLAIN, NULL);
    fill(&tried, p, f, r);
    for (size_t i = 0; i < (is_long ? 3 : 8); i++) {
        dulse_options o = {.report = (dulse_report)between(r, 0, 4),
                           .strands = p->strands,
                           .engine = reference,
                           .threads = 1,
                           .modes = p->modes};
        const summary kind = (summary)ONE_OF(r, ROWS, ROWS, ROWS, COUNTS, COUNTS, COSTS,
                                             f == STREAMED ? COSTS : TEXTS_HIT);
        outcome wanted = ask(plain.patterns, plain.texts, o, COUNTS, (tuning){0});
        dulse_rows_free(wanted.rows);
        const size_t affordable = is_long ? 200 : 5000;
        const summary s =
            kind == ROWS && o.report != DULSE_REPORT_RANGES && wanted.stats.rows > affordable
                ? COUNTS
                : kind;
        wanted = ask(plain.patterns, plain.texts, o, s, (tuning){0});
        assert_ok(wanted.status);
        o.engine = (dulse_engine)(is_long ? ONE_OF(r, DULSE_ENGINE_AUTO, DULSE_ENGINE_PILLAR, last)
                                          : between(r, 0, last));
        o.threads = ONE_OF(r, 1, 1, 3);
        const tuning limits = {.chunk_letters = is_long ? 0 : ONE_OF(r, 0, 0, 700),
                               .always_covers = between(r, 0, 2) > 0};
        tried.text = 0;
        const outcome got = ask(tried.patterns, tried.texts, o, s, limits);
        const char *const what = difference(&got, &wanted);
        if (what)
            fail_msg("%s: seed %" PRIu64 ", form %d, report %d, summary %d, engine %d, digests %d",
                     what, p->seed, f, o.report, s, o.engine, limits.always_covers);
        seen->by_windows += got.stats.window_letters > 0 && !limits.always_covers;
        seen->by_pillar += got.stats.window_letters == 0 && got.stats.lcp_calls > 0 && f < MIXED;
        dulse_rows_free(got.rows);
        dulse_rows_free(wanted.rows);
    }
    empty(&plain);
    empty(&tried);
    problem_free(p);
}

/* Edited copies of one word, or of a few stretches of a repeat. */
static string drawn_text(rng *r, string word, size_t length, const char *letters)
{
    string text = literal("");
    while (text.length < length) {
        const size_t from = ONE_OF(r, 0, 0, between(r, 0, word.length));
        const string part = slice(word, from, word.length);
        const string edited = mutated(r, part, ONE_OF(r, 0, 0, 1, 3), letters);
        if (edited.length)
            append(&text,
                   repeated(edited, min_size(length, edited.length * ONE_OF(r, 1, 1, 2, 12))));
        free(part.letters);
        free(edited.letters);
    }
    return text;
}

static void add_drawn_pattern(rng *r, problem *p, size_t length, size_t k, const char *letters)
{
    // NOLINTNEXTLINE(clang-analyzer-core.NullDereference): there is always a text
    const string text = p->texts[0];
    length = min_size(length, text.length);
    const size_t from = ONE_OF(r, 0, text.length - length, between(r, 0, text.length - length),
                               between(r, 0, text.length - length));
    const string part = slice(text, from, from + length);
    string pattern = mutated(r, part, ONE_OF(r, k, between(r, 0, k + 1)), letters);
    if (p->alphabet <= DULSE_ALPHABET_IUPAC) {
        for (size_t i = 0; i < pattern.length; i++)
            if (!strchr(letters, pattern.letters[i])) pattern.letters[i] = 'A';
        if (between(r, 0, 2) == 0) splice(&pattern, 0, pattern.length, reverse_complement(pattern));
    }
    add_pattern(p, pattern, k);
    free(part.letters);
}

static void repetitive_texts_give_the_rows_of_their_letters(void **state)
{
    (void)state;
    paths seen = {0};
    for (uint64_t seed = first_seed(); seed < first_seed() + rounds_of(60); seed++) {
        rng r = {seed};
        problem p = {seed, (dulse_alphabet)ONE_OF(&r, 0, 0, 0, 1, 2, 3), .modes = 0};
        p.strands = (dulse_strands)between(&r, 0, p.alphabet <= DULSE_ALPHABET_IUPAC ? 3 : 1);
        p.modes = between(&r, 0, 4) ? 0 : between(&r, 1, 7);
        const bool ambiguous = p.alphabet == DULSE_ALPHABET_IUPAC || between(&r, 0, 5) == 0;
        const string word = drawn_word(&r, between(&r, 300, ONE_OF(&r, 700, 3000)),
                                       between(&r, 0, 2) ? "ACGT" : "ACGTacguU");
        const size_t count = between(&r, 1, 3);
        for (size_t i = 0; i < count; i++)
            add_text(&p, drawn_text(&r, word, i ? ONE_OF(&r, 0, 1, 5000) : 20000,
                                    seed % 2 ? "ACGT" : "ACGTNRn-"));
        if (seed % 4 == 0 && count > 1) splice(&p.texts[1], 0, 0, repeated(word, 80000));
        for (size_t i = p.modes & DULSE_PAIRS ? count : between(&r, 1, 3); i > 0; i--)
            add_drawn_pattern(&r, &p, between(&r, 1, ONE_OF(&r, 12, 70, 200, 700)),
                              ONE_OF(&r, 0, 1, 2, 3, 7), ambiguous ? "ACGTacguUNR" : "ACGTacguU");
        free(word.letters);
        compare(&p, &r, (form)between(&r, COLLECTION, MIXED), DULSE_ENGINE_SCAN,
                ambiguous ? DULSE_ENGINE_SEED : DULSE_ENGINE_SEAWEED, &seen);
    }
    assert_true(seen.by_windows > 0 && seen.by_pillar > 0);
}

/* Flat stretches of about 256 starts, whose ends fall anywhere in the windows. */
static void wide_valleys_cross_windows(void **state)
{
    (void)state;
    paths seen = {0};
    for (uint64_t seed = first_seed(); seed < first_seed() + rounds_of(25); seed++) {
        rng r = {seed};
        problem p = {seed, DULSE_ALPHABET_DNA, .modes = 0};
        const size_t m = between(&r, 3, 40);
        string word = literal(""), unit = literal("A"), pattern = repeated(unit, m);
        for (size_t i = between(&r, 1, 5); i > 0; i--) {
            append(&word,
                   repeated(unit, m + ONE_OF(&r, between(&r, 250, 260), between(&r, 0, 3000))));
            append(&word, random_string(&r, ONE_OF(&r, 1, 1, 2, 9), "CGT"));
        }
        add_text(&p, drawn_text(&r, word, 20000, "ACG"));
        add_text(&p, repeated(word, between(&r, 0, 20000)));
        pattern.letters[between(&r, 0, m - 1)] = 'C';
        add_pattern(&p, mutated(&r, pattern, 1, "CG"), 2);
        add_pattern(&p, pattern, between(&r, 1, 3));
        free(word.letters);
        free(unit.letters);
        compare(&p, &r, (form)between(&r, COLLECTION, MIXED), DULSE_ENGINE_SCAN,
                DULSE_ENGINE_SEAWEED, &seen);
    }
    assert_true(seen.by_windows > 0 && seen.by_pillar > 0);
}

static void tandem_repeats_are_reported_by_turns(void **state)
{
    (void)state;
    paths seen = {0};
    for (uint64_t seed = first_seed(); seed < first_seed() + rounds_of(10); seed++) {
        rng r = {seed};
        problem p = {seed, DULSE_ALPHABET_DNA, DULSE_STRANDS_FORWARD, .modes = 0};
        const string unit = random_string(&r, between(&r, 2, 5), "ACGU");
        const string repeat = repeated(unit, 9000);
        add_text(&p, mutated(&r, repeat, between(&r, 0, 4), "ACGU"));
        add_drawn_pattern(&r, &p, 2500, between(&r, 1, 3), "ACGTU");
        free(unit.letters);
        free(repeat.letters);
        compare(&p, &r, COLLECTION, DULSE_ENGINE_SEED, DULSE_ENGINE_SEAWEED, &seen);
    }
    assert_true(seen.by_pillar > 0);
}

static void long_strings_are_patterns(void **state)
{
    (void)state;
    paths seen = {0};
    for (uint64_t seed = first_seed(); seed < first_seed() + rounds_of(14); seed++) {
        rng r = {seed};
        problem p = {seed, (dulse_alphabet)ONE_OF(&r, 0, 0, 2, 3), .modes = 0};
        const string word = drawn_word(&r, ONE_OF(&r, 30000, 70000), seed % 3 ? "ACGT" : "ACgtU");
        add_text(&p, drawn_text(&r, word, 150000, "ACGTN"));
        add_text(&p, drawn_text(&r, word, ONE_OF(&r, 0, 100), "ACGT"));
        add_drawn_pattern(&r, &p, between(&r, 65550, 69000), between(&r, 0, 4), "ACGTgtU");
        for (size_t i = between(&r, 0, 2); i > 0; i--)
            add_drawn_pattern(&r, &p, ONE_OF(&r, 40, 66000), between(&r, 0, 2), "ACGTgtU");
        free(word.letters);
        compare(&p, &r, (form)(seed % (INDEXED + 1)), DULSE_ENGINE_PILLAR, DULSE_ENGINE_SEAWEED,
                &seen);
    }
    assert_true(seen.by_pillar > 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(repetitive_texts_give_the_rows_of_their_letters),
        cmocka_unit_test(wide_valleys_cross_windows),
        cmocka_unit_test(tandem_repeats_are_reported_by_turns),
        cmocka_unit_test(long_strings_are_patterns),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
