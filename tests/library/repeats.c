#include "repeats.h"

static const char *drawn_letters(rng *r)
{
    return between(r, 0, 1) ? "AC" : "ACGT";
}

string drawn_unit(rng *r, size_t length)
{
    if (between(r, 0, 1)) return random_string(r, length, drawn_letters(r));
    const string unit = random_string(r, length, "A");
    unit.letters[between(r, 0, length - 1)] = 'C';
    return unit;
}

void splice(string *s, size_t at, size_t dropped, string put)
{
    string joined = slice(*s, 0, at);
    append(&joined, put);
    append(&joined, slice(*s, at + dropped < s->length ? at + dropped : s->length, s->length));
    free(s->letters);
    *s = joined;
}

static string edited_repeat(rng *r, string unit, size_t length, size_t edits)
{
    const string clean = repeated(unit, length + unit.length);
    const size_t phase = between(r, 0, unit.length - 1);
    const string shifted = slice(clean, phase, phase + length);
    const string edited = mutated(r, shifted, edits, drawn_letters(r));
    free(clean.letters);
    free(shifted.letters);
    return edited;
}

static void add_flanked(rng *r, problem *p, string repeat)
{
    string text = random_string(r, ONE_OF(r, 0, 0, 3, 400), "ACGT");
    append(&text, repeat);
    append(&text, random_string(r, ONE_OF(r, 0, 0, 3, 400), "ACGTN"));
    add_text(p, text);
}

void scattered_edits(rng *r, problem *p, size_t scale)
{
    const size_t k = between(r, 0, 5);
    const string unit = drawn_unit(r, between(r, 1, 4));
    const size_t m = scale * (ONE_OF(r, 20, 128) * k * unit.length + between(r, 10, 300));
    add_pattern(p, edited_repeat(r, unit, m, between(r, 0, k + 1)), k);
    add_flanked(r, p, edited_repeat(r, unit, between(r, m, 3 * m), between(r, 0, 2 * k + 1)));
    add_text(p, edited_repeat(r, unit, between(r, m - k - 1, m + k), between(r, 0, 1)));
    free(unit.letters);
}

/* Bursts of edits near one another, some at the very ends. */
static void add_bursts(rng *r, string *s, const string *bursts, size_t count, size_t q)
{
    size_t at = ONE_OF(r, 0, between(r, 0, s->length / q), between(r, 0, s->length / q)) * q;
    for (size_t i = 0; i < count; i++) {
        at = at < s->length ? at : s->length;
        splice(s, at, bursts[i].length / q * q, slice(bursts[i], 0, bursts[i].length));
        at += bursts[i].length + q * ONE_OF(r, 0, 1, 2, 3, 5, 9, 40);
    }
}

void equal_bursts(rng *r, problem *p, size_t scale)
{
    const size_t k = between(r, 2, 9), q = ONE_OF(r, 1, 2, 3, 5, 8, 13, 24),
                 count = between(r, 1, 3);
    const string unit = drawn_unit(r, q), clean = repeated(unit, q * between(r, 1, k));
    string bursts[3];
    for (size_t i = 0; i < count; i++)
        bursts[i] = mutated(r, clean, between(r, 1, k), drawn_letters(r));
    const size_t m = scale * between(r, 30 * q + 16 * k, 30 * q + 900);
    string pattern = repeated(unit, m), text = repeated(unit, between(r, m + k, 2 * m));
    add_bursts(r, &pattern, bursts, count, q);
    for (size_t copies = between(r, 1, 2); copies > 0; copies--)
        add_bursts(r, &text, bursts, count, q);
    add_pattern(p, pattern, k);
    add_flanked(r, p, text);
    for (size_t i = 0; i < count; i++)
        free(bursts[i].letters);
    free(unit.letters);
    free(clean.letters);
}

/* Puts in some letters A, and takes as many out a few periods later. In between, staying out of
 * phase may be cheaper than following. */
static void slip(rng *r, string *s, size_t q, size_t letters)
{
    const size_t at = between(r, 0, s->length / q - 14) * q;
    splice(s, at + between(r, 1, 12) * q, letters, literal(""));
    splice(s, at, 0, random_string(r, letters, "A"));
}

void slipped_phase(rng *r, problem *p, size_t scale)
{
    const size_t k = between(r, 4, 16), q = between(r, k + 2, 50),
                 m = scale * q * between(r, 30, 44);
    string unit = random_string(r, q - 1, "A");
    append(&unit, literal("C"));
    string pattern = repeated(unit, m), text = repeated(unit, between(r, m + k, 2 * m));
    const size_t letters = between(r, k / 3, k);
    for (size_t slips = between(r, 0, 2); slips > 0; slips--)
        slip(r, &pattern, q, letters);
    for (size_t slips = between(r, 1, 2); slips > 0; slips--)
        slip(r, &text, q, letters);
    add_pattern(p, pattern, k);
    add_text(p, text);
    free(unit.letters);
}

/* Long enough that the phase is found by a vote. */
void long_period(rng *r, problem *p, size_t scale)
{
    const size_t k = between(r, 1, 3), m = scale * between(r, 2200, 3000);
    const string unit = drawn_unit(r, between(r, 40, 110));
    add_pattern(p, edited_repeat(r, unit, m, between(r, 0, k)), k);
    add_flanked(r, p, edited_repeat(r, unit, between(r, m, 2 * m), between(r, 0, k + 1)));
    free(unit.letters);
}

static void add_with_copies(rng *r, problem *p, string pattern, size_t k, string filler)
{
    string text = literal("");
    for (size_t i = 0; i < 2; i++) {
        append(&text, mutated(r, pattern, ONE_OF(r, 0, k / 2, k, k, k + 1), "ACGT"));
        append(&text, slice(filler, 0, between(r, 0, filler.length)));
    }
    add_pattern(p, pattern, k);
    add_text(p, text);
    free(filler.letters);
}

/* Analyze finds regions on its way forward or, if the edits lie at the front, back. */
void several_repeats(rng *r, problem *p, size_t scale)
{
    const size_t k = between(r, 1, 4), blocks = between(r, 1, 4), m = scale * 400 * (k + 1);
    string pattern = random_string(r, ONE_OF(r, 0, 0, m / 8 / k), "ACGT"), filler = literal("");
    for (size_t i = 0; i < blocks; i++) {
        const string unit = drawn_unit(r, between(r, 1, 3));
        append(&pattern, edited_repeat(r, unit, m / blocks, ONE_OF(r, 0, 2 * k, 14 * k) / blocks));
        append(&filler, repeated(unit, m / blocks));
        free(unit.letters);
    }
    add_with_copies(r, p, pattern, k, filler);
}

void repeat_among_breaks(rng *r, problem *p, size_t scale)
{
    const size_t k = between(r, 1, 6), m = scale * between(r, 64 * k, 250 * k);
    const string unit = drawn_unit(r, between(r, 1, 9));
    string pattern = random_string(r, m, drawn_letters(r));
    const size_t length = between(r, 0, m / 2);
    splice(&pattern, between(r, 0, m - length), length, repeated(unit, length));
    add_with_copies(r, p, pattern, k, repeated(unit, m));
    free(unit.letters);
}
