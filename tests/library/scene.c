#include "scene.h"

#include "repeats.h"

#define BURSTS 2

void set_scene(scene *x, string pattern, string text, string unit, int64_t k)
{
    const string parts[] = {pattern, text, unit};
    fragment placed[LENGTH_OF(parts)];
    matcher *const m = &x->matcher;
    x->s = &m->strings;
    x->memory = lay_out(x->s, drawn_isa(&x->r), parts, LENGTH_OF(parts), placed);
    x->pattern = placed[0];
    x->text = placed[1];
    x->unit = placed[2];
    x->k = k;
    x->q = length_of(x->unit);
    m->periodic = (periodic_case){.strings = x->s, .ring = &m->ring, .checker = &m->checker};
    for (size_t i = 0; i < LENGTH_OF(parts); i++)
        free(parts[i].letters);
}

static string primitive_unit(rng *r, size_t q)
{
    const string unit = drawn_unit(r, q);
    for (size_t root = 1; root < q; root++)
        if (q % root == 0 && memcmp(unit.letters, unit.letters + root, q - root) == 0)
            unit.letters[0] = unit.letters[0] == 'G' ? 'T' : 'G';
    return unit;
}

/* Replaces `dropped` letters from a phase on. */
typedef struct burst {
    size_t phase, dropped;
    string put;
} burst;

static burst drawn_burst(rng *r, string unit, size_t edits)
{
    const size_t q = unit.length, phase = between(r, 0, q - 1), kind = between(r, 0, 3);
    if (kind == 0) return (burst){phase, edits, literal("")};
    if (kind == 1) return (burst){phase, 0, random_string(r, edits, between(r, 0, 1) ? "A" : "T")};
    const string clean = repeated(unit, q * between(r, 1, 3));
    const burst b = {0, clean.length, mutated(r, clean, edits, kind == 2 ? "AC" : "ACGT")};
    free(clean.letters);
    return b;
}

/* From right to left, so that each burst finds its phase. */
static string with_bursts(rng *r, string unit, size_t length, const burst *bursts)
{
    const size_t q = unit.length, skipped = between(r, 0, q - 1);
    string s = repeated(unit, length + skipped);
    size_t copy = s.length / q;
    for (size_t count = between(r, 0, 3); count > 0; count--) {
        const burst b = bursts[between(r, 0, BURSTS - 1)];
        copy = floor_sub(copy, ONE_OF(r, 0, between(r, 1, 8), between(r, 1, 8), between(r, 0, copy),
                                      between(r, 0, copy), floor_sub(copy, between(r, 0, 3))));
        splice(&s, min_size(copy * q + b.phase, s.length), b.dropped,
               slice(b.put, 0, b.put.length));
    }
    append(&s, repeated(unit, floor_sub(skipped + 1, s.length)));
    const string shifted = slice(s, skipped, s.length);
    free(s.letters);
    return shifted;
}

void set_repeats(scene *x, int64_t q, int64_t m, int64_t k)
{
    rng *const r = &x->r;
    const string unit = primitive_unit(r, (size_t)q);
    burst bursts[BURSTS];
    for (size_t i = 0; i < BURSTS; i++)
        bursts[i] = drawn_burst(r, unit, between(r, 1, (size_t)k + 1));
    const string pattern = with_bursts(r, unit, (size_t)m, bursts);
    const int64_t n = between(r, 0, 5) ? drawn(r, m, 2 * m) : max64(drawn(r, m - k - 1, m + k), 1);
    const string text = with_bursts(r, unit, (size_t)n, bursts);
    set_scene(x, pattern, text, unit, min64(k, (int64_t)pattern.length));
    for (size_t i = 0; i < BURSTS; i++)
        free(bursts[i].put.letters);
}

void set_family(scene *x, void (*make)(rng *r, problem *p, size_t scale), size_t scale)
{
    problem p = {0};
    make(&x->r, &p, scale);
    set_scene(x, slice(p.patterns[0], 0, p.patterns[0].length),
              slice(p.texts[0], 0, p.texts[0].length), literal(""), (int64_t)p.ks[0]);
    problem_free(&p);
}

void scene_free(scene *x)
{
    dulse_matcher_finish(&x->matcher, &(dulse_stats){0});
    free(x->memory);
}
