/* The paper's toolbox: each of these takes a constant number of PILLAR operations. */
#ifndef DULSE_CORE_ENGINES_PILLAR_TOOLBOX_H
#define DULSE_CORE_ENGINES_PILLAR_TOOLBOX_H

#include "core/strings/pillar.h"

/* The least period of a fragment; 0 if that is more than half its length. */
int64_t dulse_period(strings *s, fragment f);

/* Each j below their common length such that `rotated` is f[j..) followed by f[0..j). */
progression dulse_rotations(strings *s, fragment f, fragment rotated);

/* ExactMatches, one step at a time: the next progression of occurrences in *text, which shrinks to
 * where later ones may lie. The count is 0 once there are no more. */
progression dulse_next_matches(strings *s, fragment pattern, fragment *text);

/* LCP against the endless repetition of `unit`, entered `phase` letters into it. Going backward,
 * the phase too counts from the unit's end. */
static inline int64_t lcp_endless(strings *s, fragment f, fragment unit, int64_t phase, direction d)
{
    const int64_t q = length_of(unit), head = lcp(s, f, skip(unit, phase, d), d);
    if (head < q - phase) return head;
    f = skip(f, head, d);
    const int64_t whole = phase == 0 ? 0 : lcp(s, f, unit, d);
    if (phase > 0 && whole < q) return head + whole;
    /* A whole unit lies just behind the rest, which may as well be compared with itself. */
    const fragment rest = skip(f, whole, d);
    return head + whole + lcp(s, rest, extract_along(rest, -q, length_of(rest), d), d);
}

#endif
