/* PeriodicMatches and NewPeriodicMatches: a pattern that is close to the repetition of a primitive
 * unit Q. The answers are exact whatever the lengths; the paper's conditions on them only bound the
 * time. */
#ifndef DULSE_CORE_ENGINES_PILLAR_PERIODIC_H
#define DULSE_CORE_ENGINES_PILLAR_PERIODIC_H

#include "core/engines/pillar/analyze.h"
#include "core/engines/pillar/walk.h"
#include "core/input/tuning.h"

/* Part of a matcher, which sets it up. It keeps its memory from one use to the next. */
typedef struct periodic_case {
    strings *strings;
    ring *ring;
    checker *checker;
    periodic_tuning tuning;
    bool always_puzzles; /* NewPeriodicMatches, and not only where that is quicker */
    fragment unit;
    bool aligned; /* else the pattern's alignment was too large to hold */
    locked_string pattern, text;
    tally marks;
    walk walk;
} periodic_case;

/* k is at most an eighth of the pattern's length. Returns false if memory runs out. */
bool dulse_periodic_prepare(periodic_case *c, const pattern_part *pattern, int64_t k);

/* For the prepared pattern and k. The starts are feasible. */
dulse_status dulse_periodic_matches(periodic_case *c, question q);

/* FindRelevantFragment: a part of the text that holds every occurrence that starts in one window,
 * and as much after it as is as close to Q's repetition. It is empty if there is no occurrence.
 * Returns false if it cannot be found in bounded memory. */
bool dulse_relevant_fragment(periodic_case *c, question window, fragment *relevant);

void dulse_periodic_free(periodic_case *c);

/* The starts of one window of the standard trick. */
static inline int64_t window_starts(question q)
{
    return length_of(q.pattern) / 2 + 2 * q.k;
}

#endif
