/* One occurrence, moved over every border that the library has. */
#include "check.h"

#include <sys/mman.h>
#include <unistd.h>

/* A pattern, and an occurrence with all its edits in one run, so that it sits at a band's edge. */
typedef struct occurrence {
    string pattern, copy;
    size_t k;
} occurrence;

static occurrence make_occurrence(rng *r, size_t m, size_t k, bool longer)
{
    occurrence o = {random_string(r, m, "ACGT"), {0}, k};
    const size_t at = k + 4; /* inside any probe, and too deep to skip the letters before it */
    o.copy = slice(o.pattern, 0, at);
    append(&o.copy, random_string(r, longer ? k : 0, "-"));
    append(&o.copy, slice(o.pattern, longer ? at : at + k, m));
    return o;
}

static void free_occurrence(occurrence o)
{
    free(o.pattern.letters);
    free(o.copy.letters);
}

/* Puts a copy at `first` and then at every `period`, amid letters that match nothing. Each must
 * give the rows that the oracle finds for a copy alone. */
static void check_copies(occurrence o, size_t n, size_t first, size_t period, setup s)
{
    rng unused = {0};
    problem alone = {.seed = first, .strands = DULSE_STRANDS_FORWARD}, whole = alone;
    add_pattern(&alone, slice(o.pattern, 0, o.pattern.length), o.k);
    add_text(&alone, slice(o.copy, 0, o.copy.length));
    size_t per_copy = 0, copies = 0;
    dulse_hit *const wanted = oracle_hits(&alone, DULSE_REPORT_BEST, &per_copy);
    assert_true(per_copy > 0);

    const string text = random_string(&unused, n, "-");
    for (size_t at = first; at + o.copy.length <= n; at += period, copies++)
        memcpy(text.letters + at, o.copy.letters, o.copy.length);
    add_pattern(&whole, slice(o.pattern, 0, o.pattern.length), o.k);
    add_text(&whole, text);
    dulse_rows *const rows = run(&whole, DULSE_REPORT_ALL, s, NULL);
    size_t seen = 0;
    for (size_t i = 0; i < rows->hit_count && seen < copies * per_copy; i++) {
        const dulse_hit *const hit = &rows->hits[i], *const next = &wanted[seen % per_copy];
        seen +=
            hit->start == first + seen / per_copy * period + next->start && hit->cost == next->cost;
    }
    if (seen != copies * per_copy)
        fail_msg("missed the copy at %zu of %zu: m %zu, k %zu, isa %d", first + seen * period, n,
                 o.pattern.length, o.k, s.isa);
    dulse_rows_free(rows);
    free(wanted);
    problem_free(&alone);
    problem_free(&whole);
}

/* Together, the shifts put a copy at every position: in each stripe, lane, block and chunk. */
static void slide(size_t m, size_t k, size_t n, setup s)
{
    rng r = {m};
    for (int longer = 0; longer < 2; longer++) {
        const occurrence o = make_occurrence(&r, m, k, longer);
        /* A pass would join closer copies into one wide band, which hides its borders. */
        const size_t period = m + 4 * k + (s.engine == DULSE_ENGINE_SEED ? 513 : 70);
        for (const dulse_isa *isa = available_isas(); *isa; isa++) {
            s.isa = *isa;
            for (size_t first = 0; first < period; first++)
                check_copies(o, n, first, period, s);
        }
        free_occurrence(o);
    }
}

static void stripe_and_block_borders(void **state)
{
    (void)state;
    const setup scan = {.engine = DULSE_ENGINE_SCAN, .threads = 1};
    slide(23, 3, 40000, scan);
    slide(20, 0, 5000, scan);
    slide(130, 12, 70000, scan);
}

static void lane_and_word_borders(void **state)
{
    (void)state;
    const setup scan = {.engine = DULSE_ENGINE_SCAN, .threads = 1};
    slide(23, 3, 1500, scan); /* too short for the sweep */
    slide(200, 30, 1100, scan);
}

static void chunk_borders(void **state)
{
    (void)state;
    setup s = {.engine = DULSE_ENGINE_SCAN, .threads = 2, .limits = {.chunk_letters = 4500}};
    slide(40, 5, 14000, s);
    s.longest_piece = 3000;
    slide(40, 5, 14000, s);
    slide(12, 3, 300,
          (setup){DULSE_ENGINE_SCAN, .threads = 1, .indexed = true, .limits.chunk_letters = 100});
}

static void pillar_borders(void **state)
{
    (void)state;
    slide(130, 2, 1500, (setup){DULSE_ENGINE_PILLAR, .threads = 1, .limits.chunk_letters = 600});
}

static void seed_borders(void **state)
{
    (void)state;
    setup s = {.engine = DULSE_ENGINE_SEED, .threads = 1};
    slide(23, 3, 9000, s);
    s.limits.seed_shape = (seed_shape){{16, false}, 16, .stride = 1};
    slide(17, 0, 9000, s);
    s.limits.chunk_letters = 1000;
    slide(80, 4, 3000, s);
    s.limits.seed_shape = block_shape(16, 16);
    slide(100, 4, 3000, s);
}

/* A valley, or a shelf that leads down to one, of every width around the one that decides where
 * its row goes, while a chunk border passes through. */
static void valleys_across_chunk_borders(void **state)
{
    (void)state;
    for (size_t width = 250; width < 264; width++) {
        rng r = {width};
        problem p = {.seed = width, .strands = DULSE_STRANDS_FORWARD};
        add_pattern(&p, literal("AAAACAAAA"), 2);
        add_pattern(&p, literal("AAAAA"), 0);
        string text = literal("");
        const char *const joints[] = {"GGGGGGGG", "C", "GGGGGGGG", "G", "GGGGGGGG"};
        for (size_t i = 0; i < LENGTH_OF(joints); i++) {
            append(&text, random_string(&r, i == 2 ? 1500 : width + 8, "A"));
            append(&text, literal(joints[i]));
        }
        add_text(&p, text);
        setup setups[24];
        for (size_t i = 0; i < LENGTH_OF(setups); i++)
            setups[i] = (setup){.threads = 1 + i % 2,
                                .limits = {.chunk_letters = 526 + 14 * i + width % 14},
                                .longest_piece = i % 3 ? 1000 : 0};
        assert_true(check_report(&p, DULSE_REPORT_HITS, setups, LENGTH_OF(setups)) > 2500);
        check_report(&p, DULSE_REPORT_BEST, setups, LENGTH_OF(setups));
        problem_free(&p);
    }
}

/* Readable pages between two that are not. */
typedef struct fenced {
    uint8_t *begin;
    size_t size, page;
} fenced;

static fenced fence(size_t at_least)
{
    const size_t page = (size_t)sysconf(_SC_PAGESIZE), size = ceil_div(at_least, page) * page;
    uint8_t *const all = mmap(NULL, size + 2 * page, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    assert_true(all != MAP_FAILED);
    assert_int_equal(mprotect(all + page, size, PROT_READ | PROT_WRITE), 0);
    return (fenced){all + page, size, page};
}

static string against_fence(fenced f, string s, bool at_end)
{
    return (string){memcpy(f.begin + (at_end ? f.size - s.length : 0), s.letters, s.length),
                    s.length};
}

static void check_against_fences(problem *p, fenced for_pattern, fenced for_text)
{
    const string pattern = p->patterns[0], text = p->texts[0];
    for (int at_end = 0; at_end < 2; at_end++) {
        p->patterns[0] = against_fence(for_pattern, pattern, at_end);
        p->texts[0] = against_fence(for_text, text, at_end);
        for (const dulse_isa *isa = available_isas(); *isa; isa++) {
            const setup both[] = {{.engine = DULSE_ENGINE_SCAN, .isa = *isa},
                                  {.engine = DULSE_ENGINE_SEED, .isa = *isa}};
            assert_true(check_report(p, DULSE_REPORT_HITS, both, 2) > 0);
        }
    }
    p->patterns[0] = pattern;
    p->texts[0] = text;
}

static void buffers_beside_unreadable_pages(void **state)
{
    (void)state;
    const fenced for_pattern = fence(200), for_text = fence(50000);
    for (size_t round = 0; round < 200; round++) {
        rng r = {round};
        problem p = {.seed = round, .alphabet = (dulse_alphabet)(round % 4)};
        add_pattern(&p, random_string(&r, 8 + round % 70, "ACGT"), 2);
        string text = mutated(&r, p.patterns[0], 1, "ACGT");
        if (round >= 70) {
            const size_t gap = round < 140 ? round - 70 : between(&r, 4000, 40000);
            append(&text, random_string(&r, gap, "ACGT"));
            append(&text, mutated(&r, p.patterns[0], 2, "ACGT"));
        }
        add_text(&p, text);
        check_against_fences(&p, for_pattern, for_text);
        problem_free(&p);
    }
    munmap(for_pattern.begin - for_pattern.page, for_pattern.size + 2 * for_pattern.page);
    munmap(for_text.begin - for_text.page, for_text.size + 2 * for_text.page);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(stripe_and_block_borders),
        cmocka_unit_test(lane_and_word_borders),
        cmocka_unit_test(chunk_borders),
        cmocka_unit_test(seed_borders),
        cmocka_unit_test(pillar_borders),
        cmocka_unit_test(valleys_across_chunk_borders),
        cmocka_unit_test(buffers_beside_unreadable_pages),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
