#include "check.h"

#include <inttypes.h>
#include <stdio.h>
#include <unistd.h>

#include "core/input/index_write.h"
#include "dulse/strings.h"

/* The oracle aligns this many cells of each report; the other rows must agree between setups. */
#define ALIGNED_CELLS 4000000

static const dulse_engine engines[] = {DULSE_ENGINE_SCAN, DULSE_ENGINE_SEED, DULSE_ENGINE_AUTO};

const dulse_isa *available_isas(void)
{
    static dulse_isa isas[DULSE_ISA_NEON + 1];
    size_t count = 0;
    for (dulse_isa isa = DULSE_ISA_PORTABLE; isa <= DULSE_ISA_NEON; isa++)
        if (dulse_isa_available(isa)) isas[count++] = isa;
    return isas;
}

dulse_isa drawn_isa(rng *r)
{
    size_t count = 0;
    while (available_isas()[count])
        count++;
    return available_isas()[between(r, 0, count - 1)];
}

typedef char text_name[24];

static void name_text(text_name name, uint64_t text)
{
    (void)snprintf(name, sizeof(text_name), "t%" PRIu64, text);
}

typedef struct stream {
    const problem *problem;
    size_t longest_piece, text, offset;
    rng rng;
    text_name name;
} stream;

static dulse_status read_piece(void *context, dulse_piece *piece)
{
    stream *const s = context;
    if (s->text == s->problem->text_count) return DULSE_OK;
    const string text = s->problem->texts[s->text];
    const size_t wanted = min_size(between(&s->rng, 0, s->longest_piece), piece->capacity);
    piece->length = min_size(wanted, text.length - s->offset);
    memcpy(piece->letters, text.letters + s->offset, piece->length);
    name_text(s->name, s->text);
    piece->name = s->offset == 0 ? s->name : "not the first piece";
    s->offset += piece->length;
    piece->kind = DULSE_PIECE_MORE;
    if (s->offset == text.length && between(&s->rng, 0, 2) > 0) {
        piece->kind = DULSE_PIECE_LAST;
        s->text++;
        s->offset = 0;
    }
    return DULSE_OK;
}

/* The batch borrows `names` or `source`. */
static dulse_texts *make_texts(const problem *p, text_name *names, stream *source)
{
    dulse_texts *const texts = dulse_texts_new();
    if (source->longest_piece)
        assert_int_equal(dulse_texts_stream(texts, read_piece, source), DULSE_OK);
    for (size_t i = 0; i < p->text_count && !source->longest_piece; i++) {
        name_text(names[i], i);
        assert_int_equal(dulse_texts_add(texts, p->texts[i].letters, p->texts[i].length, names[i]),
                         DULSE_OK);
    }
    return texts;
}

/* The seed decides the index's layout, and in how many parts it is sorted. */
static void replace_by_index(problem *p, dulse_texts *texts)
{
    if (!p->index) {
        char path[32];
        (void)snprintf(path, sizeof path, "test-%d.index", (int)getpid());
        rng r = {p->seed};
        const index_tuning layout = {ONE_OF(&r, 0, 1, 200), between(&r, 0, 3) == 0,
                                     between(&r, 0, 3) == 0, between(&r, 0, 3) == 0};
        const dulse_index_options options = {sizeof options, p->alphabet,
                                             .threads = between(&r, 1, 2)};
        assert_int_equal(dulse_index_build_tuned(texts, path, &options, layout), DULSE_OK);
        assert_int_equal(dulse_index_open(path, &p->index), DULSE_OK);
        unlink(path);
    }
    dulse_texts_clear(texts);
    assert_int_equal(dulse_texts_add_index(texts, p->index), DULSE_OK);
}

static dulse_string **replace_by_strings(const problem *p, dulse_texts *texts, text_name *names)
{
    dulse_strings *const collection = dulse_strings_new();
    dulse_string **const handles = (dulse_string **)allocate(p->text_count, sizeof(dulse_string *));
    dulse_texts_clear(texts);
    for (size_t i = 0; i < p->text_count; i++) {
        name_text(names[i], i);
        assert_int_equal(
            dulse_string_make(collection, p->texts[i].letters, p->texts[i].length, &handles[i]),
            DULSE_OK);
        assert_int_equal(dulse_texts_add_string(texts, handles[i], names[i]), DULSE_OK);
    }
    dulse_strings_free(collection);
    return handles;
}

dulse_stats last_stats = DULSE_STATS_INIT;

static dulse_rows *run_with(problem *p, dulse_options options, setup s)
{
    dulse_patterns *const patterns = dulse_patterns_new(p->alphabet);
    for (size_t i = 0; i < p->pattern_count; i++) {
        const string pattern = p->patterns[i];
        assert_int_equal(dulse_patterns_add(patterns, pattern.letters, pattern.length, p->ks[i]),
                         DULSE_OK);
    }
    text_name *const names = allocate(p->text_count, sizeof *names);
    stream source = {.problem = p, .longest_piece = s.longest_piece, .rng = {p->seed}};
    dulse_texts *const texts = make_texts(p, names, &source);
    if (s.indexed) replace_by_index(p, texts);
    dulse_string **const handles = s.compressed ? replace_by_strings(p, texts, names) : NULL;
    uint64_t letters = 0;
    for (size_t i = 0; i < p->text_count; i++)
        letters += p->texts[i].length;

    options.size = sizeof options;
    options.modes = p->modes;
    options.strands = p->strands;
    options.engine = s.engine;
    options.isa = s.isa;
    options.threads = s.threads;
    options.stats = &last_stats;
    dulse_rows *const rows = dulse_rows_new();
    assert_int_equal(dulse_search_tuned(patterns, texts, &options, s.limits, dulse_collect, rows),
                     DULSE_OK);
    assert_int_equal(last_stats.text_letters, letters);
    if (s.isa) assert_int_equal(last_stats.isa, s.isa);
    if (s.engine) assert_int_equal(last_stats.patterns_by_engine[s.engine], p->pattern_count);
    if (!options.counts && !options.costs && !options.texts_hit && !options.patterns_hit)
        assert_int_equal(last_stats.rows, rows->hit_count + rows->range_count);
    dulse_patterns_free(patterns);
    dulse_texts_free(texts);
    for (size_t i = 0; handles && i < p->text_count; i++)
        dulse_string_free(handles[i]);
    free((void *)handles);
    free(names);
    return rows;
}

dulse_rows *run(problem *p, dulse_report report, setup s, uint64_t *counts)
{
    return run_with(p, (dulse_options){.report = report, .counts = counts}, s);
}

typedef struct trial {
    problem *problem;
    dulse_report report;
    setup setup;
} trial;

static void print_hit(const char *label, const dulse_hit *h)
{
    print_error("%s: pattern %" PRIu64 "%c, text %" PRIu64 ", start %" PRIu64 ", cost %" PRIu64
                "\n",
                label, h->pattern, h->strand, h->text, h->start, h->cost);
}

static void require(bool holds, const trial *t, const char *what, const dulse_hit *got,
                    const dulse_hit *wanted)
{
    if (holds) return;
    if (got) print_hit("got", got);
    if (wanted) print_hit("wanted", wanted);
    fail_msg("%s: seed %" PRIu64 ", report %d, engine %d, isa %d, %zu threads, chunks of %zu, "
             "pieces of %zu, indexed %d, compressed %d, q %u",
             what, t->problem->seed, t->report, t->setup.engine, t->setup.isa, t->setup.threads,
             t->setup.limits.chunk_letters, t->setup.longest_piece, t->setup.indexed,
             t->setup.compressed, t->setup.limits.seed_shape.q);
}

static void check_starts(const trial *t, const dulse_hit *got, size_t got_count,
                         const dulse_hit *wanted, size_t count)
{
    for (size_t i = 0; i < got_count || i < count; i++) {
        require(i < count, t, "an extra row", &got[i], NULL);
        require(i < got_count, t, "a missing row", NULL, &wanted[i]);
        const dulse_hit *const a = &got[i], *const b = &wanted[i];
        require(a->pattern == b->pattern && a->text == b->text && a->start == b->start &&
                    a->strand == b->strand &&
                    (t->report == DULSE_REPORT_RANGES || a->cost == b->cost),
                t, "a wrong row", a, b);
        text_name name;
        name_text(name, a->text);
        require(strcmp(a->text_name, name) == 0, t, "a wrong name", a, NULL);
    }
}

static void check_alignments(const trial *t, const dulse_rows *rows)
{
    size_t cells = 0;
    for (size_t i = 0; i < rows->hit_count && cells < ALIGNED_CELLS; i++) {
        const dulse_hit *const hit = &rows->hits[i * 1000003 % rows->hit_count];
        uint64_t end = 0;
        char *const cigar = oracle_align(t->problem, hit, &end);
        require(hit->end == end, t, "a wrong end", hit, NULL);
        require(strcmp(hit->cigar, cigar) == 0, t, "a wrong CIGAR", hit, NULL);
        free(cigar);
        const size_t m = t->problem->patterns[hit->pattern].length;
        cells += (m + 10) * (m + 10);
    }
}

int by_start(const void *left, const void *right)
{
    const dulse_hit *const a = left, *const b = right;
    if (a->text != b->text) return a->text < b->text ? -1 : 1;
    if (a->start != b->start) return a->start < b->start ? -1 : 1;
    if (a->pattern != b->pattern) return a->pattern < b->pattern ? -1 : 1;
    return a->strand - b->strand;
}

static void check_ranges(const trial *t, const dulse_rows *rows, const dulse_hit *wanted,
                         size_t count)
{
    dulse_hit *const listed = allocate(count, sizeof *listed);
    const dulse_range **const previous =
        allocate(2 * t->problem->pattern_count, sizeof(const dulse_range *));
    size_t used = 0;
    for (size_t i = 0; i < rows->range_count; i++) {
        const dulse_range *const r = &rows->ranges[i];
        const dulse_range **const before = &previous[2 * r->pattern + (r->strand == '-')];
        require(r->step > 0 && r->count > 0 && r->count <= count - used, t, "a wrong range", NULL,
                NULL);
        require((i == 0 || r[-1].text <= r->text) &&
                    (!*before || (*before)->text < r->text || (*before)->first < r->first),
                t, "ranges out of order", NULL, NULL);
        *before = r;
        for (uint64_t j = 0; j < r->count; j++)
            listed[used++] = (dulse_hit){.pattern = r->pattern,
                                         .text = r->text,
                                         .start = r->first + j * r->step,
                                         .text_name = r->text_name,
                                         .strand = r->strand};
    }
    qsort(listed, used, sizeof *listed, by_start);
    check_starts(t, listed, used, wanted, count);
    free(listed);
    free((void *)previous);
}

static void check_same(const trial *t, const dulse_rows *got, const dulse_rows *first)
{
    for (size_t i = 0; i < got->hit_count; i++) {
        const dulse_hit *const a = &got->hits[i], *const b = &first->hits[i];
        require(a->end == b->end && strcmp(a->cigar, b->cigar) == 0, t, "another alignment", a, b);
    }
    require(got->range_count == first->range_count, t, "other ranges", NULL, NULL);
    for (size_t i = 0; i < got->range_count; i++) {
        const dulse_range *const a = &got->ranges[i], *const b = &first->ranges[i];
        require(a->pattern == b->pattern && a->strand == b->strand && a->first == b->first &&
                    a->step == b->step && a->count == b->count,
                t, "another range", NULL, NULL);
    }
}

static void check_counts(const trial *t, const dulse_hit *wanted, size_t count)
{
    uint64_t *const counts = allocate(t->problem->pattern_count, sizeof *counts);
    memset(counts, 0x55, t->problem->pattern_count * sizeof *counts);
    dulse_rows *const rows = run(t->problem, t->report, t->setup, counts);
    require(rows->hit_count + rows->range_count == 0, t, "rows while counting", NULL, NULL);
    for (size_t i = 0; i < count; i++)
        counts[wanted[i].pattern]--;
    for (size_t i = 0; i < t->problem->pattern_count; i++)
        require(counts[i] == 0, t, "a wrong count", NULL, NULL);
    dulse_rows_free(rows);
    free(counts);
}

static void check_summaries(const trial *t, const dulse_hit *wanted, size_t count)
{
    problem *const p = t->problem;
    uint32_t *const costs = allocate(2 * p->pattern_count, sizeof *costs), *const lowest =
                                                                               costs +
                                                                               p->pattern_count;
    uint8_t *const flags = allocate(2 * p->text_count, 1), *const hit = flags + p->text_count;
    memset(lowest, 0xFF, p->pattern_count * sizeof *lowest);
    memset(flags, 1, p->text_count);
    for (const dulse_hit *h = wanted; h < wanted + count; h++) {
        if (h->cost < lowest[h->pattern]) lowest[h->pattern] = (uint32_t)h->cost;
        hit[h->text] = 1;
    }
    setup s = t->setup;
    const dulse_stats of_rows = last_stats;
    dulse_rows_free(run_with(p, (dulse_options){.costs = costs}, s));
    require(memcmp(costs, lowest, p->pattern_count * sizeof *costs) == 0, t, "a wrong lowest cost",
            NULL, NULL);
    uint8_t *const found = allocate(p->pattern_count, 1);
    memset(found, 0x55, p->pattern_count);
    dulse_rows_free(run_with(p, (dulse_options){.patterns_hit = found}, s));
    for (size_t i = 0; i < p->pattern_count; i++)
        require(found[i] == (lowest[i] != DULSE_NO_HIT), t, "a wrong pattern", NULL, NULL);
    free(found);
    s.longest_piece = 0;
    dulse_rows_free(run_with(p, (dulse_options){.texts_hit = flags}, s));
    require(memcmp(flags, hit, p->text_count) == 0, t, "a wrong text", NULL, NULL);
    last_stats = of_rows;
    free(costs);
    free(flags);
}

size_t check_report(problem *p, dulse_report report, const setup *setups, size_t setup_count)
{
    size_t count = 0;
    dulse_hit *const wanted = oracle_hits(p, report, &count);
    dulse_rows *first = NULL;
    for (size_t i = 0; i < setup_count; i++) {
        const trial t = {p, report, setups[i]};
        dulse_rows *const rows = run(p, report, t.setup, NULL);
        if (report == DULSE_REPORT_RANGES)
            check_ranges(&t, rows, wanted, count);
        else
            check_starts(&t, rows->hits, rows->hit_count, wanted, count);
        if (i % 3 == p->seed % 3) check_counts(&t, wanted, count);
        if (report == DULSE_REPORT_HITS) check_summaries(&t, wanted, count);
        if (first) {
            check_same(&t, rows, first);
            dulse_rows_free(rows);
        } else {
            check_alignments(&t, rows);
            first = rows;
        }
    }
    dulse_rows_free(first);
    free(wanted);
    return count;
}

/* Any that the first pattern has room for, if it is plain, and not so short as to be slow. */
static seed_shape drawn_shape(rng *r, const problem *p)
{
    const needle n = {NULL, p->patterns[0].length, min_size(p->ks[0], p->patterns[0].length)};
    const size_t most_q = p->alphabet <= DULSE_ALPHABET_IUPAC ? 16 : 8;
    const seed_shape blocks = block_shape((unsigned)ONE_OF(r, 4, 8, 11, 16, 32), (unsigned)most_q);
    if (intact_blocks(n, blocks) > 0 && between(r, 0, 1)) return blocks;
    const bool inexact = between(r, 0, 2) == 0;
    const size_t length = dulse_longest_seeds(n, false, inexact, inexact ? most_q : LONGEST_SEED);
    size_t stride = inexact ? 1 : ONE_OF(r, 1, 2, 4, 8, 16);
    while (stride > 1 && stride + 5 > length)
        stride /= 2;
    const size_t q = min_size(length + 1 - stride, most_q);
    return (seed_shape){{length, inexact},
                        (unsigned)q,
                        (unsigned)stride,
                        !inexact && between(r, 0, 1),
                        .in_halves =
                            inexact && p->alphabet == DULSE_ALPHABET_DNA && between(r, 0, 1)};
}

setup drawn_setup(rng *r, const problem *p, dulse_engine engine, dulse_isa isa, size_t letters)
{
    setup s = {.engine = engine, .isa = isa};
    s.threads = ONE_OF(r, 1, 2, 3, 7);
    s.limits.chunk_letters = 1 + between(r, letters / 40, letters / 2);
    s.limits.slice_bytes = ONE_OF(r, 0, 2000, 50000);
    s.limits.best_bytes = ONE_OF(r, 0, 1, 1000);
    s.longest_piece = ONE_OF(r, 0, 0, 9, 100000);
    s.indexed = between(r, 0, 2) == 0;
    s.compressed = !s.indexed && between(r, 0, 2) == 0;
    s.limits.always_covers = between(r, 0, 3) > 0;
    s.limits.cuts_by_counts = between(r, 0, 1);
    s.limits.volume_letters = between(r, 0, 3) ? 0 : 1 + letters / 3;
    s.limits.table_price = (int64_t)ONE_OF(r, 0, 0, 1);
    if (engine != DULSE_ENGINE_SCAN && between(r, 0, 1)) s.limits.seed_shape = drawn_shape(r, p);
    return s;
}

bool has_ambiguity(const problem *p)
{
    for (size_t i = 0; i < p->pattern_count && p->alphabet == DULSE_ALPHABET_DNA; i++)
        for (size_t j = 0; j < p->patterns[i].length; j++)
            if (!strchr("ACGTUacgtu", p->patterns[i].letters[j])) return true;
    return p->alphabet == DULSE_ALPHABET_IUPAC;
}

size_t check_everything(problem *p)
{
    rng r = {p->seed};
    size_t letters = 0, starts = 0, slow_engines = 1;
    while (dulse_engine_describe((dulse_engine)(DULSE_ENGINE_LV + slow_engines)))
        slow_engines++;
    for (size_t i = 0; i < p->text_count; i++)
        letters += p->texts[i].length;
    for (dulse_report report = DULSE_REPORT_HITS; report <= DULSE_REPORT_BEST_PER_TEXT; report++) {
        setup setups[LENGTH_OF(engines) * DULSE_ISA_NEON + 1];
        size_t count = 0;
        for (size_t e = 0; e < LENGTH_OF(engines); e++) {
            for (const dulse_isa *isa = available_isas(); *isa; isa++) {
                /* Each pair runs as planned under some reports, and as drawn under the others. */
                const bool planned = (report + e + *isa + p->seed) % 2 == 0;
                setups[count++] = planned ? (setup){.engine = engines[e], .isa = *isa}
                                          : drawn_setup(&r, p, engines[e], *isa, letters);
            }
        }
        /* The rest of the table are slow on random texts, so they take turns. */
        const dulse_engine slow =
            (dulse_engine)(DULSE_ENGINE_LV + (report + p->seed) % slow_engines);
        if (dulse_engine_describe(slow)->serves_ambiguity_codes || !has_ambiguity(p))
            setups[count++] = drawn_setup(&r, p, slow, drawn_isa(&r), letters);
        starts = max_size(starts, check_report(p, report, setups, count));
    }
    problem_free(p);
    return starts;
}
