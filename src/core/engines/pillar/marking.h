/* The paper's marks: how much an occurrence may save by aligning edits of the pattern with edits of
 * the text. */
#ifndef DULSE_CORE_ENGINES_PILLAR_MARKING_H
#define DULSE_CORE_ENGINES_PILLAR_MARKING_H

#include "core/engines/pillar/question.h"
#include "core/engines/pillar/ring.h"
#include "core/engines/pillar/tally.h"

/* Locked: fragments that hold all of a string's edits against the repetition of Q, each with enough
 * clean periods around them that no other alignment of the fragment alone is cheaper. */
typedef struct locked_fragment {
    int64_t from, to; /* in the string, from its beginning */
    int64_t cost;     /* its least distance to any part of Q's repetition */
} locked_fragment;

/* Lists the locked fragments from left to right. The first is a prefix and the last a suffix, and
 * only they may cost nothing. Between two of them lie whole copies of Q.
 *
 * The first is also h-locked: if it costs c <= h from some given phase, then the whole string costs
 * c plus the costs of the others from there. Returns false if memory runs out. */
bool dulse_lock(const periodic_alignment *a, int64_t length, int64_t q, int64_t h, buffer *locked);

typedef struct locked_string {
    fragment letters;
    periodic_alignment alignment;
    buffer locked; /* of locked_fragment */
} locked_string;

static inline void locked_string_free(locked_string *s)
{
    buffer_free(&s->alignment.edits);
    buffer_free(&s->locked);
}

/* The h for which the pattern's first fragment must be locked. */
static inline int64_t marking_slack(int64_t k, int64_t eta)
{
    return k + 2 * (eta - 1);
}

/* Leaves a sorted tally of the question's starts. No start costs both at most k and less than its
 * `bound`. One with at least eta `votes` is heavy; any other is light, and has as many marks.
 * Returns false if memory runs out. */
bool dulse_mark_starts(tally *t, const locked_string *pattern, const locked_string *text,
                       question q, int64_t eta);

#endif
