/* What kind of pattern is it? */
#ifndef DULSE_CORE_ENGINES_PILLAR_ANALYZE_H
#define DULSE_CORE_ENGINES_PILLAR_ANALYZE_H

#include "core/engines/pillar/ring.h"

typedef enum structure {
    HAS_BREAKS,  /* 2k disjoint parts of m / 8k letters, each with a period above m / 128k */
    HAS_REGIONS, /* disjoint parts of 3m / 8 letters in all, each with 8k edits for every m letters
                    against a unit of at most m / 128k */
    HAS_PERIOD   /* one part: the whole pattern, with less than 8k edits against such a unit */
} structure;

typedef struct pattern_part {
    fragment letters;
    fragment unit; /* primitive; not for breaks */
    int64_t edits; /* an alignment to the unit's repetition has so many */
} pattern_part;

typedef struct analysis {
    structure structure;
    buffer parts; /* of pattern_part */
} analysis;

/* The paper's Analyze, for 1 <= k <= m / 8. Returns false if memory runs out. */
bool dulse_analyze(ring *r, strings *s, fragment pattern, int64_t k, analysis *a);

/* What a few samples of a pattern show. Unlike Analyze it promises nothing, but it sees periods
 * above m / 128k too. */
typedef struct survey {
    fragment unit;         /* primitive; empty if no sample is periodic */
    double periodic_share; /* of the samples */
    int64_t edits; /* of the whole pattern against the unit's repetition; -1 if over 8k + 8 or the
                      limits */
} survey;

typedef struct survey_limits {
    int64_t period;
    int64_t cells; /* of the wavefronts for one unit */
} survey_limits;

/* For a survey that should cost about as much as reading the pattern a few times. */
static inline survey_limits quick_survey(int64_t length)
{
    return (survey_limits){min64(length / 16, 4096), length / 4 + 4096};
}

/* `a` is for scratch. */
survey dulse_survey(ring *r, strings *s, fragment pattern, int64_t k, survey_limits limits,
                    periodic_alignment *a);

#endif
