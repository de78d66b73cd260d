#include "core/engines/pillar/toolbox.h"

static fragment first_half(fragment f)
{
    return extract(f, 0, length_of(f) - length_of(f) / 2);
}

int64_t dulse_period(strings *s, fragment f)
{
    if (length_of(f) < 2) return 0;
    const progression again = dulse_ipm(s, first_half(f), skip(f, 1, FORWARD));
    if (again.count == 0) return 0;
    const fragment rest = {again.first, f.end};
    return lcp(s, f, rest, FORWARD) == length_of(rest) ? again.first - f.begin : 0;
}

/* LCP of two fragments of one length, each read as a ring from the given offset. */
static int64_t lcp_around(strings *s, fragment a, int64_t i, fragment b, int64_t j)
{
    const int64_t n = length_of(a);
    for (int64_t done = 0; done < n;) {
        const fragment x = skip(a, (i + done) % n, FORWARD), y = skip(b, (j + done) % n, FORWARD);
        const int64_t run = lcp(s, x, y, FORWARD);
        done += run;
        if (run < min64(length_of(x), length_of(y))) return min64(done, n);
    }
    return n;
}

/* An offset in the first half of `ring` from which it reads as `f`, or NOWHERE. Where f's first
 * half occurs many times, the places at which the two strings leave its period must coincide. */
static int64_t early_rotation(strings *s, fragment ring, fragment f)
{
    const int64_t n = length_of(f);
    const progression halves = dulse_ipm(s, first_half(f), ring);
    int64_t tries[2] = {halves.first - ring.begin, halves.first - ring.begin + halves.step};
    if (halves.count > 2) {
        const int64_t own = lcp_around(s, f, 0, f, halves.step);
        tries[1] = modulo(tries[0] + lcp_around(s, ring, tries[0], ring, tries[1]) - own, n);
    }
    for (int64_t i = 0; i < min64(halves.count, 2); i++)
        if (lcp_around(s, ring, tries[i], f, 0) == n) return tries[i];
    return NOWHERE;
}

progression dulse_rotations(strings *s, fragment f, fragment rotated)
{
    const int64_t n = length_of(f);
    int64_t j = early_rotation(s, f, rotated);
    if (j == NOWHERE) {
        const int64_t back = early_rotation(s, rotated, f);
        if (back == NOWHERE) return (progression){0, 1, 0};
        j = n - back;
    }
    const int64_t period = dulse_period(s, f), root = period && n % period == 0 ? period : n;
    return (progression){j % root, root, n / root};
}

progression dulse_next_matches(strings *s, fragment pattern, fragment *text)
{
    const int64_t m = length_of(pattern);
    progression found = {0, 1, 0};
    while (found.count == 0 && length_of(*text) >= m) {
        const int64_t spare = min64(length_of(*text) - m, m);
        found = dulse_ipm(s, pattern, extract(*text, 0, m + spare));
        text->begin += spare + 1;
    }
    return found;
}
