/* BreakMatches and RepetitiveMatches. */
#ifndef DULSE_CORE_ENGINES_PILLAR_VOTING_H
#define DULSE_CORE_ENGINES_PILLAR_VOTING_H

#include "core/engines/pillar/matcher.h"

/* For a matcher whose analysis has found breaks or regions. The starts are feasible. */
dulse_status dulse_voted_matches(matcher *m, question q);

#endif
