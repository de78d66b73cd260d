#include "core/engines/pillar/analyze.h"

#define SAMPLES 4
#define SHORTEST_SAMPLE 32

/* Above this period, FindAWitness needs enough copies of the unit to hold a vote. */
#define WIDEST_RING 4096

/* Runs the generator until a prefix of at least `shortest` letters has its share of 8k edits for
 * every m letters, and returns its length; or 0 if the string ends first. With e edits it stops
 * before a letter that makes e + 1. */
static int64_t region_length(ring *r, int64_t m, int64_t k, int64_t shortest)
{
    for (; r->reach < length_of(r->string); dulse_ring_step(r)) {
        const int64_t length = r->reach + 1;
        if (length >= shortest && (wide_int)(r->edits + 1) * m >= (wide_int)length * 8 * k)
            return length;
    }
    return 0;
}

static bool only_part(analysis *a, structure s, pattern_part part)
{
    a->structure = s;
    a->parts.size = 0;
    return buffer_append(&a->parts, &part, sizeof part);
}

/* The generator has reached the pattern's end from `rest` letters before it. */
static bool analyze_backwards(ring *r, fragment pattern, int64_t k, int64_t rest, analysis *a)
{
    const fragment unit = r->unit;
    const int64_t m = length_of(pattern), phase = modulo(-r->end_phase, length_of(unit));
    if (!dulse_ring_start(r, r->strings, pattern, unit, BACKWARD, phase, 8 * k)) return false;
    const int64_t length = region_length(r, m, k, rest);
    if (length == 0) return only_part(a, HAS_PERIOD, (pattern_part){pattern, unit, r->edits});
    return only_part(a, HAS_REGIONS,
                     (pattern_part){extract(pattern, m - length, m), unit, r->edits + 1});
}

/* Breaks take at most m / 4 letters and regions less than 3m / 8, so a block is always left. */
bool dulse_analyze(ring *r, strings *s, fragment pattern, int64_t k, analysis *a)
{
    const int64_t m = length_of(pattern), block = m / (8 * k);
    int64_t breaks = 0, covered = 0;
    a->parts.size = 0;
    for (fragment rest = pattern; breaks < 2 * k && (wide_int)covered * 8 < (wide_int)m * 3;) {
        pattern_part part = {.letters = extract(rest, 0, block)};
        const int64_t q = dulse_period(s, part.letters);
        if (q > 0 && q <= block / 16) {
            part.unit = extract(rest, 0, q);
            expect_period(s, q);
            if (!dulse_ring_start(r, s, rest, part.unit, FORWARD, 0, 8 * k)) return false;
            part.letters = extract(rest, 0, region_length(r, m, k, 0));
            if (length_of(part.letters) == 0)
                return analyze_backwards(r, pattern, k, length_of(rest), a);
            part.edits = r->edits + 1;
            covered += length_of(part.letters);
        } else {
            breaks++;
        }
        if (!buffer_append(&a->parts, &part, sizeof part)) return false;
        rest.begin = part.letters.end;
    }

    a->structure = breaks == 2 * k ? HAS_BREAKS : HAS_REGIONS;
    pattern_part *const parts = a->parts.data;
    size_t kept = 0;
    for (size_t i = 0; i < COUNT_OF(a->parts, pattern_part); i++)
        if ((parts[i].edits == 0) == (a->structure == HAS_BREAKS)) parts[kept++] = parts[i];
    a->parts.size = kept * sizeof *parts;
    return true;
}

survey dulse_survey(ring *r, strings *s, fragment pattern, int64_t k, survey_limits limits,
                    periodic_alignment *a)
{
    const int64_t m = length_of(pattern);
    int64_t budget = 8 * k + 8;
    const int64_t last_size = min64(max64(2 * limits.period, SHORTEST_SAMPLE), m / 2);
    survey best = {.edits = -1};
    int64_t tried = 0;
    for (int64_t size = min64(SHORTEST_SAMPLE, last_size);; size = min64(4 * size, last_size)) {
        for (int64_t i = 0, periodic = 0; i < SAMPLES; i++) {
            const int64_t at = (m - size) / (2 * (int64_t)SAMPLES) * (2 * i + 1);
            const int64_t q = dulse_period(s, extract(pattern, at, at + size));
            if (q == 0) continue;
            const fragment unit = extract(pattern, at, at + q);
            const double share = (double)++periodic / SAMPLES;
            if (share > best.periodic_share) best = (survey){unit, share, -1};
            if (q == tried || (q > WIDEST_RING && m / q < 8 * (budget + k))) continue;
            tried = q;
            expect_period(s, q);
            const int64_t affordable = min64(budget, limits.cells / min64(q, 6 * budget + 3));
            if (!dulse_align_periodic(r, s, pattern, unit, affordable, a)) continue;
            best = (survey){unit, 1, cost_of(a)};
            if (best.edits <= k / 2) return best;
            budget = best.edits / 2; /* a longer unit may explain most of them, as in aaa...ab */
        }
        if (size == last_size) return best;
    }
}
