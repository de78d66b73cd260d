/* Seeded families of problems against the oracle, each aimed at one way of going wrong. */
#include "check.h"

#define DNA "ACGT"

typedef struct family {
    const char *name;
    void (*make)(rng *r, problem *p);
    size_t rounds;
} family;

/* Copies of the patterns, some just past their k; the first and last touch the text's ends. */
static string planted(rng *r, const problem *p, size_t copies, size_t gap, const char *letters)
{
    string text = literal("");
    for (size_t i = 0; i < copies; i++) {
        if (i > 0) append(&text, random_string(r, between(r, 0, gap), letters));
        const size_t which = between(r, 0, p->pattern_count - 1), k = (size_t)p->ks[which];
        const size_t edits = ONE_OF(r, 0, k / 2, k, k, k + 1, k + 1 + k / 8);
        const string copy = mutated(r, p->patterns[which], edits, letters);
        const bool flipped = p->alphabet <= DULSE_ALPHABET_IUPAC && between(r, 0, 1);
        append(&text, flipped ? reverse_complement(copy) : slice(copy, 0, copy.length));
        free(copy.letters);
    }
    return text;
}

/* Empty patterns and texts, and k at and beyond the length. */
static void tiny(rng *r, problem *p)
{
    for (size_t i = between(r, 1, 3); i > 0; i--) {
        const size_t m = between(r, 0, 9);
        add_pattern(p, random_string(r, m, "ACT"), ONE_OF(r, 0, m / 2, m - 1, m, m + 1));
    }
    for (size_t i = between(r, 1, 8); i > 0; i--)
        add_text(p, random_string(r, ONE_OF(r, 0, 0, 1, 2, 5, 9, 63, 64, 65, 130), "ACT"));
    p->strands = (dulse_strands)between(r, 0, DULSE_STRANDS_BOTH);
}

/* Such searches bypass the pipeline. Few letters make many valleys. */
static void one_short_text(rng *r, problem *p)
{
    const char *const letters = between(r, 0, 1) ? DNA : between(r, 0, 1) ? "AAAAT" : "ACGTNR";
    for (size_t i = ONE_OF(r, 1, 1, 2, 4); i > 0; i--) {
        const size_t m = between(r, 1, ONE_OF(r, 12, 60, 129));
        add_pattern(p, random_string(r, m, letters), between(r, 0, m / ONE_OF(r, 2, 6)));
    }
    const string whole = planted(r, p, between(r, 1, 5), ONE_OF(r, 30, 90, 90, 2500), letters);
    add_text(p, slice(whole, 0, min_size(whole.length, between(r, 3999, 4001))));
    free(whole.letters);
    p->strands = (dulse_strands)between(r, 0, DULSE_STRANDS_BOTH);
}

static void word_edges(rng *r, problem *p)
{
    const size_t m = ONE_OF(r, 8, 16, 32, 64, 128, 192, 256) + between(r, 0, 2) - 1;
    add_pattern(p, random_string(r, m, DNA), between(r, 0, m / 4));
    add_text(p, planted(r, p, 20, 3000, DNA));
}

static void guides(rng *r, problem *p)
{
    add_pattern(p, random_string(r, between(r, 18, 40), DNA), between(r, 0, 5));
    add_text(p, planted(r, p, ONE_OF(r, 30, 2000), ONE_OF(r, 5, 200), DNA));
}

static void many_patterns_and_reads(rng *r, problem *p)
{
    const size_t longest = ONE_OF(r, 24, 70, 150);
    for (size_t i = ONE_OF(r, 7, 33, 90); i > 0; i--)
        add_pattern(p, random_string(r, between(r, 16, longest), DNA), between(r, 0, 4));
    add_pattern(p, slice(p->patterns[0], 0, p->patterns[0].length), 2);
    for (size_t i = 0; i < 25; i++)
        add_text(p, planted(r, p, between(r, 0, 3), 100, DNA));
}

/* One text cut anywhere, so that occurrences straddle its pieces. */
static void cut_texts(rng *r, problem *p)
{
    add_pattern(p, random_string(r, between(r, 12, 80), DNA), between(r, 0, 6));
    const string whole = planted(r, p, 300, 40, DNA);
    for (size_t from = 0, to = 0; from < whole.length; from = to) {
        to = min_size(whole.length, from + between(r, 0, 150));
        add_text(p, slice(whole, from, to));
    }
    free(whole.letters);
}

static void long_pattern(rng *r, problem *p)
{
    const size_t m = between(r, 500, 1200);
    add_pattern(p, random_string(r, m, DNA), m * ONE_OF(r, 2, 10, 50, 100, 200, 300) / 1000);
    add_text(p, planted(r, p, 4, 25000, DNA));
}

/* These are aligned by rows, whose band moves on by a vector every 512 of them. */
static void dense_edits(rng *r, problem *p)
{
    const size_t m = between(r, 400, 1300), edits = m / ONE_OF(r, 4, 5), gap = between(r, 1, m / 2);
    const string pattern = random_string(r, m, DNA);
    string text = between(r, 0, 1) ? mutated(r, pattern, edits, DNA) : slice(pattern, 0, gap);
    if (text.length == gap) { /* far from the main diagonal */
        const bool longer = between(r, 0, 1);
        append(&text, random_string(r, longer ? edits : 0, "-"));
        append(&text, slice(pattern, longer ? gap : gap + edits, m));
    }
    add_pattern(p, pattern, edits - ONE_OF(r, 0, 0, 0, edits / 4));
    add_text(p, text);
    p->modes = ONE_OF(r, 0, DULSE_GLOBAL, DULSE_GLOBAL | DULSE_PAIRS);
    p->strands = DULSE_STRANDS_FORWARD;
}

/* Unrelated strings have many optimal alignments and ends, among which rows must choose alike. */
static void dense_ties(rng *r, problem *p)
{
    const size_t m = between(r, 150, 260);
    add_pattern(p, random_string(r, m, DNA), m / 2 + 8);
    add_text(p, random_string(r, m + between(r, 0, 100), DNA));
}

/* All k edits in one run, at an end or inside: the limits of every band. */
static void edit_bursts(rng *r, problem *p)
{
    const size_t m = between(r, 90, 400), k = ONE_OF(r, 2, 7, 20, 40);
    add_pattern(p, random_string(r, m, DNA), k);
    string text = literal("");
    for (size_t kind = 0; kind < 15; kind++) {
        const size_t at = ONE_OF(r, 0, 1, 5, m / 2, m - k);
        append(&text, slice(p->patterns[0], 0, at));
        append(&text, random_string(r, kind % 3 == 0 ? 0 : k, "-"));
        append(&text, slice(p->patterns[0], kind % 3 == 1 ? at : at + k, m));
        append(&text, random_string(r, between(r, 0, 1500), DNA));
    }
    add_text(p, text);
}

/* Repeats give dense starts, long progressions and valleys of any width. */
static void repeats(rng *r, problem *p)
{
    const string unit = random_string(r, ONE_OF(r, 1, 1, 2, 3, 6, 17), DNA);
    const string pure = repeated(unit, between(r, 10, 120));
    for (size_t i = 0; i < 2; i++)
        add_pattern(p, mutated(r, pure, between(r, 0, 2), DNA), between(r, 1, 4));
    for (size_t t = 0; t < 2; t++) {
        string text = literal("");
        for (size_t i = 0; i < 5; i++) {
            append(&text, repeated(unit, pure.length + ONE_OF(r, 20, 253, 255, 257, 700, 2000)));
            append(&text, between(r, 0, 1) ? random_string(r, between(r, 0, 30), DNA)
                                           : mutated(r, p->patterns[0], between(r, 0, 1), DNA));
        }
        add_text(p, text);
    }
    free(unit.letters);
    free(pure.letters);
}

/* Runs so long that the verifier leaps over them, and letters in the text that stop a leap. */
static void long_runs(rng *r, problem *p)
{
    const char *const run = between(r, 0, 2) ? "N" : "A";
    string pattern = random_string(r, ONE_OF(r, 0, 3, 40), DNA);
    append(&pattern, random_string(r, between(r, 560, 1800), run));
    append(&pattern, random_string(r, ONE_OF(r, 0, 40, 40), DNA));
    p->strands = DULSE_STRANDS_FORWARD;
    add_pattern(p, pattern, ONE_OF(r, 0, 3, 3, 9));
    for (size_t i = 0; i < 3; i++) {
        string text = random_string(r, between(r, 0, 20), DNA);
        append(&text, mutated(r, pattern, ONE_OF(r, 0, 1, 2, (size_t)p->ks[0] + 1), "-C"));
        append(&text, random_string(r, between(r, 0, 70), run));
        add_text(p, text);
    }
}

static void ambiguity_codes(rng *r, problem *p)
{
    const char *const codes = "ACGTACGTACGTACGTacgtuURYSWKMBDHVNnry";
    p->alphabet = (dulse_alphabet)between(r, DULSE_ALPHABET_DNA, DULSE_ALPHABET_IUPAC);
    const size_t m = between(r, 16, 120), k = between(r, 0, 4);
    add_pattern(p, random_string(r, m, DNA), k);
    add_pattern(p, mutated(r, p->patterns[0], k + 1, "NNNRYB"), k);
    add_pattern(p, random_string(r, m, codes), k);
    string text = planted(r, p, 30, 500, DNA);
    append(&text, random_string(r, 400, "N"));
    append(&text, planted(r, p, 30, 100, "ACGTacgtuRYSWKMBDHVN-*!#\x01\x07\xC1\xE3"));
    add_text(p, text);
}

static void words_and_bytes(rng *r, problem *p)
{
    const char *const choices[] = {"ACDEFGHIKLMNPQRSTVWYacdefghik", "01",
                                   "aAqQ1!@`[{\xC1\xE1\x81 "};
    const char *const letters = choices[between(r, 0, 2)];
    p->alphabet = (dulse_alphabet)between(r, DULSE_ALPHABET_TEXT, DULSE_ALPHABET_BYTES);
    const size_t m = between(r, 12, 200);
    add_pattern(p, random_string(r, m, letters), between(r, 0, m / 5));
    p->patterns[0].letters[between(r, 0, m - 1)] = 0; /* as between packed texts */
    add_text(p, planted(r, p, 12, 2500, letters));
    add_text(p, planted(r, p, 3, 50, letters));
}

static void tiny_in_modes(rng *r, problem *p)
{
    tiny(r, p);
    p->modes = between(r, 1, DULSE_PAIRS | DULSE_GLOBAL | DULSE_MISMATCHES);
    while (p->modes & DULSE_PAIRS && p->pattern_count < p->text_count)
        add_pattern(p, random_string(r, between(r, 0, 70), "ACT"), ONE_OF(r, 1, 5, 40, 70, 200));
    while (p->modes & DULSE_PAIRS && p->text_count < p->pattern_count)
        add_text(p, random_string(r, between(r, 0, 9), "ACT"));
}

/* Lengths around the kernel's words of 63 rows, and k around what its lanes take. */
static void pairs(rng *r, problem *p)
{
    p->modes = DULSE_PAIRS | ONE_OF(r, 0, 0, DULSE_GLOBAL, DULSE_GLOBAL, DULSE_MISMATCHES);
    p->alphabet = (dulse_alphabet)between(r, 0, DULSE_ALPHABET_BYTES);
    const size_t most_k = ONE_OF(r, 5, 12, 60),
                 flank = p->modes & DULSE_GLOBAL ? 0 : ONE_OF(r, 0, 8, 150, 6000);
    for (size_t i = flank > 1000 ? 6 : between(r, 40, 90); i > 0; i--) {
        const size_t m = ONE_OF(r, 20, 63, 100, 126, 189) + between(r, 0, 2) - 1,
                     k = between(r, 0, most_k);
        const string pattern = random_string(r, m, "ACGTACGTACGTacgtN");
        string text = random_string(r, between(r, 0, flank), DNA);
        const size_t at = between(r, 0, m), burst = between(r, 0, min_size(k + 1, m - at));
        if (between(r, 0, 3) == 0) { /* to the edge of the band and back */
            append(&text, random_string(r, between(r, 0, k + 1 - burst), "-"));
            append(&text, slice(pattern, 0, at));
            append(&text, slice(pattern, at + burst, m));
        } else {
            append(&text, mutated(r, pattern, between(r, 0, 2 * k), DNA));
        }
        append(&text, random_string(r, between(r, 0, flank), DNA));
        add_pattern(p,
                    i % 5 == 0 && p->alphabet <= DULSE_ALPHABET_IUPAC ? reverse_complement(pattern)
                                                                      : slice(pattern, 0, m),
                    k);
        add_text(p, text);
        free(pattern.letters);
    }
}

/* Costs too high for one block of wavefronts, and bands that leave diagonal 0 on either side. */
static void unequal_lengths(rng *r, problem *p)
{
    p->modes = DULSE_GLOBAL | ONE_OF(r, 0, DULSE_PAIRS);
    for (size_t i = 0; i < 3; i++) {
        add_pattern(p, random_string(r, ONE_OF(r, 0, 3, 40, 200, 400), DNA), ONE_OF(r, 250, 1000));
        add_text(p, random_string(r, ONE_OF(r, 0, 3, 40, 200, 400), DNA));
    }
}

/* Similar barcodes, against texts that are one of them or hold several. */
static void barcodes_in_modes(rng *r, problem *p)
{
    p->modes = ONE_OF(r, 0, DULSE_GLOBAL, DULSE_MISMATCHES, DULSE_GLOBAL | DULSE_MISMATCHES);
    add_pattern(p, random_string(r, ONE_OF(r, 16, 24, 70), DNA), 3);
    for (size_t i = 0; i < 12; i++)
        add_pattern(p, mutated(r, p->patterns[0], between(r, 0, 3), DNA), between(r, 0, 5));
    for (size_t i = 0; i < 60; i++)
        add_text(p, planted(r, p, ONE_OF(r, 1, 1, 3), 400, DNA));
}

static family families[] = {
    {"tiny", tiny, 100},
    {"tiny_in_modes", tiny_in_modes, 120},
    {"one_short_text", one_short_text, 80},
    {"pairs", pairs, 24},
    {"unequal_lengths", unequal_lengths, 10},
    {"barcodes_in_modes", barcodes_in_modes, 12},
    {"word_edges", word_edges, 20},
    {"guides", guides, 12},
    {"many_patterns_and_reads", many_patterns_and_reads, 6},
    {"cut_texts", cut_texts, 12},
    {"long_pattern", long_pattern, 5},
    {"dense_edits", dense_edits, 10},
    {"dense_ties", dense_ties, 4},
    {"edit_bursts", edit_bursts, 12},
    {"repeats", repeats, 12},
    {"long_runs", long_runs, 12},
    {"ambiguity_codes", ambiguity_codes, 12},
    {"words_and_bytes", words_and_bytes, 16},
};

static void agrees_with_the_oracle(void **state)
{
    const family *const f = *state;
    const uint64_t first = first_seed();
    size_t starts = 0;
    for (uint64_t i = 0; i < rounds_of(f->rounds); i++) {
        problem p = {.seed = first + i};
        rng r = {p.seed};
        f->make(&r, &p);
        starts += check_everything(&p);
    }
    assert_true(starts >= rounds_of(f->rounds));
}

int main(int argc, char **argv)
{
    if (argc > 1) cmocka_set_test_filter(argv[1]);
    struct CMUnitTest tests[LENGTH_OF(families)];
    for (size_t i = 0; i < LENGTH_OF(families); i++)
        tests[i] = (struct CMUnitTest){.name = families[i].name,
                                       .test_func = agrees_with_the_oracle,
                                       .initial_state = &families[i]};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
