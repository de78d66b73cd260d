/* DULSE_LOCI against its definition, applied to the oracle's costs of all starts. */
#include "check.h"

#define DNA "ACGT"

static uint64_t apart(uint64_t a, uint64_t b)
{
    return a > b ? a - b : b - a;
}

static bool same_search(const dulse_hit *a, const dulse_hit *b)
{
    return a->text == b->text && a->pattern == b->pattern && a->strand == b->strand;
}

static uint64_t misfit(const problem *p, const dulse_hit *h)
{
    return apart(h->end - h->start, p->patterns[h->pattern].length);
}

static const problem *ranked_problem;

static int by_rank(const void *left, const void *right)
{
    const dulse_hit *const a = left, *const b = right;
    if (a->cost != b->cost) return a->cost < b->cost ? -1 : 1;
    if (misfit(ranked_problem, a) != misfit(ranked_problem, b))
        return misfit(ranked_problem, a) < misfit(ranked_problem, b) ? -1 : 1;
    return by_start(left, right);
}

static void represent(problem *p, dulse_hit *valley, const dulse_hit *all, size_t all_count)
{
    free(oracle_align(p, valley, &valley->end));
    dulse_hit next = *valley;
    for (uint64_t i = 0; i < valley->cost && misfit(p, valley) > 0; i++) {
        next.start++;
        const dulse_hit *const found = bsearch(&next, all, all_count, sizeof next, by_start);
        if (!found || found->cost != valley->cost) break;
        free(oracle_align(p, &next, &next.end));
        if (misfit(p, &next) < misfit(p, valley)) *valley = next;
    }
}

static dulse_hit *plain_loci(problem *p, dulse_report report, size_t *count)
{
    size_t all_count = 0, kept = 0;
    dulse_hit *const all = oracle_hits(p, DULSE_REPORT_ALL, &all_count);
    dulse_hit *const rows = oracle_hits(p, report, count);
    for (size_t i = 0; i < *count; i++)
        represent(p, &rows[i], all, all_count);
    ranked_problem = p;
    qsort(rows, *count, sizeof *rows, by_rank);
    for (size_t i = 0; i < *count; i++) {
        bool is_near = false;
        for (size_t j = 0; j < kept && !is_near; j++)
            is_near = same_search(&rows[i], &rows[j]) &&
                      apart(rows[i].start, rows[j].start) + apart(rows[i].end, rows[j].end) <=
                          rows[i].cost + rows[j].cost;
        if (!is_near) rows[kept++] = rows[i];
    }
    qsort(rows, *count = kept, sizeof *rows, by_start);
    free(all);
    return rows;
}

#define EDIT 10000
#define NEVER 1000000000

/* The least of EDIT times the cost plus the gaps, from the whole table. */
static int least_score(const problem *p, string pattern, const uint8_t *text, size_t n)
{
    int *const best = allocate(2 * (n + 1), sizeof(int)), *const insertion = best + n + 1;
    for (size_t i = 0; i <= pattern.length; i++) {
        int corner = NEVER, deletion = NEVER;
        for (size_t j = 0; j <= n; j++) {
            const int up = i ? best[j] : NEVER;
            insertion[j] = i ? (int)min64(insertion[j], up + 1) + EDIT : NEVER;
            deletion = j ? (int)min64(deletion, best[j - 1] + 1) + EDIT : NEVER;
            if (i && j)
                corner +=
                    EDIT * !oracle_letters_match(p->alphabet, pattern.letters[i - 1], text[j - 1]);
            best[j] = i + j ? (int)min64(corner, min64(insertion[j], deletion)) : 0;
            corner = up;
        }
    }
    const int score = best[n];
    free(best);
    return score;
}

static void check_cigar(const problem *p, const dulse_hit *h)
{
    const string given = p->patterns[h->pattern];
    const string pattern =
        h->strand == '-' ? reverse_complement(given) : slice(given, 0, given.length);
    const uint8_t *const text = p->texts[h->text].letters + h->start;
    size_t i = 0, j = 0;
    int score = 0;
    char before = 0;
    for (char *at = (char *)h->cigar; *at; before = *at++) {
        const size_t run = strtoul(at, &at, 10);
        score += (*at != '=') * EDIT * (int)run + (*at == 'I' || *at == 'D');
        for (size_t step = 0; step < run && (*at == '=' || *at == 'X'); step++, i++, j++)
            assert_int_equal(oracle_letters_match(p->alphabet, pattern.letters[i], text[j]),
                             *at == '=');
        i += *at == 'I' ? run : 0;
        j += *at == 'D' ? run : 0;
        if (before == '=' && (*at == 'I' || *at == 'D')) /* it could not lie further left */
            assert_false(oracle_letters_match(p->alphabet, pattern.letters[i - 1], text[j - 1]));
    }
    assert_true(i == pattern.length && j == h->end - h->start && (uint64_t)score / EDIT == h->cost);
    assert_int_equal(score, least_score(p, pattern, text, j));
    free(pattern.letters);
}

static size_t check_loci(problem *p, rng *r)
{
    static const dulse_report reports[] = {DULSE_REPORT_BEST, DULSE_REPORT_BEST_PER_TEXT,
                                           DULSE_REPORT_HITS};
    size_t letters = 0, count = 0;
    for (size_t i = 0; i < p->text_count; i++)
        letters += p->texts[i].length;
    p->modes |= DULSE_LOCI;
    uint64_t *const counts = allocate(p->pattern_count, sizeof *counts);
    for (size_t i = 0; i < LENGTH_OF(reports); i++) {
        dulse_hit *const wanted = plain_loci(p, reports[i], &count);
        for (dulse_engine e = 0; dulse_engine_describe(e); e++) {
            if (has_ambiguity(p) && !dulse_engine_describe(e)->serves_ambiguity_codes) continue;
            const setup s = drawn_setup(r, p, e, drawn_isa(r), letters);
            dulse_rows *const rows = run(p, reports[i], s, NULL);
            assert_int_equal(rows->hit_count, count);
            dulse_rows_free(run(p, reports[i], s, counts));
            for (size_t j = 0; j < count; j++) {
                const dulse_hit *const got = &rows->hits[j];
                assert_true(by_start(got, &wanted[j]) == 0 && got->end == wanted[j].end &&
                            got->cost == wanted[j].cost);
                if (e == p->seed % 3 && j % (count / 40 + 1) == 0) check_cigar(p, got);
                counts[got->pattern]--;
            }
            for (size_t j = 0; j < p->pattern_count; j++)
                assert_int_equal(counts[j], 0);
            dulse_rows_free(rows);
        }
        free(wanted);
    }
    free(counts);
    return count;
}

/* Copies of the first pattern, some with one long gap, and a tandem repeat of its beginning. */
static problem planted(rng *r, size_t m, size_t k)
{
    problem p = {.seed = r->state,
                 .alphabet = between(r, 0, 4) ? DULSE_ALPHABET_DNA : DULSE_ALPHABET_IUPAC};
    const char *const letters = between(r, 0, 1) ? DNA : "AAT";
    const string unit = random_string(r, between(r, 1, 7), letters),
                 repeat = repeated(unit, 12 * m);
    const string pure = slice(repeat, 0, m);
    const string pattern =
        between(r, 0, 1) ? random_string(r, m, letters) : mutated(r, pure, 2, DNA);
    string text = mutated(r, repeat, between(r, 0, 30), DNA);
    for (size_t i = 0; i < 8; i++) {
        append(&text, mutated(r, pattern, between(r, 0, k), between(r, 0, 5) ? DNA : "NR"));
        append(&text, random_string(r, between(r, 0, 40), letters));
    }
    string gapped = slice(pattern, 0, m / 2);
    append(&gapped, random_string(r, between(r, 1, k), DNA));
    append(&gapped, slice(pattern, m / 2, pattern.length));
    add_text(&p, text);
    add_text(&p, gapped);
    add_pattern(&p, pattern, k);
    add_pattern(&p, mutated(r, pure, 1, DNA), between(r, 0, k));
    free(unit.letters);
    free(repeat.letters);
    free(pure.letters);
    return p;
}

static void sites_and_tandem_repeats(void **state)
{
    (void)state;
    for (uint64_t round = 0; round < rounds_of(60); round++) {
        rng r = {first_seed() + round};
        const size_t m = ONE_OF(&r, 12, 24, 60, 110);
        problem p = planted(&r, m, between(&r, 1, m / 4));
        assert_true(check_loci(&p, &r) > 0);
        problem_free(&p);
    }
}

/* From cost 128 on, wavefronts are kept only in part. */
static void high_costs(void **state)
{
    (void)state;
    for (uint64_t round = 0; round < rounds_of(3); round++) {
        rng r = {first_seed() + round};
        problem p = {.seed = r.state,
                     .strands = DULSE_STRANDS_FORWARD,
                     .modes = round % 3 == 2 ? DULSE_GLOBAL : 0};
        const string pattern = random_string(&r, 900, DNA);
        add_text(&p, mutated(&r, pattern, 190, DNA));
        add_pattern(&p, pattern, 200);
        assert_true(check_loci(&p, &r) > 0);
        problem_free(&p);
    }
}

/* Each run of A is one valley, of up to thousands of starts. */
static void wide_valleys(void **state)
{
    (void)state;
    for (uint64_t round = 0; round < rounds_of(12); round++) {
        rng r = {first_seed() + round};
        problem p = {.seed = r.state};
        const string run = random_string(&r, 40, "A");
        add_pattern(&p, mutated(&r, run, between(&r, 1, 9), "C"), 10);
        add_pattern(&p, run, 2);
        for (size_t t = 0; t < 2; t++) {
            string text = literal("");
            for (size_t i = 0; i < 4; i++) {
                append(&text, random_string(&r, ONE_OF(&r, 30, 290, 300, 800), "A"));
                append(&text, random_string(&r, between(&r, 0, 6), "CG"));
            }
            add_text(&p, text);
        }
        check_loci(&p, &r);
        problem_free(&p);
    }
}

static void raising_k_removes_no_row(void **state)
{
    (void)state;
    for (uint64_t round = 0; round < rounds_of(30); round++) {
        rng r = {first_seed() + round};
        problem p = planted(&r, 40, 6);
        p.modes = DULSE_LOCI;
        dulse_rows *const fewer = run(&p, DULSE_REPORT_HITS, (setup){0}, NULL);
        p.ks[0] += between(&r, 1, 6);
        dulse_rows *const more = run(&p, DULSE_REPORT_HITS, (setup){0}, NULL);
        assert_true(fewer->hit_count > 0);
        for (size_t i = 0; i < fewer->hit_count; i++) {
            const dulse_hit *const found =
                bsearch(&fewer->hits[i], more->hits, more->hit_count, sizeof *found, by_start);
            assert_string_equal(found ? found->cigar : "none", fewer->hits[i].cigar);
        }
        dulse_rows_free(fewer);
        dulse_rows_free(more);
        problem_free(&p);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(sites_and_tandem_repeats),
        cmocka_unit_test(high_costs),
        cmocka_unit_test(wide_valleys),
        cmocka_unit_test(raising_k_removes_no_row),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
