/* Costs are in nanoseconds, and come from `./dev bench crossover`. */
#include "core/engines/pillar/crossover.h"

#include <math.h>

/* A cell of Verify. Diagonals that are in phase, one in each period, slide far and cost more. */
#define CELL 2.5
#define CELL_IN_PHASE 16.0
#define DEAREST_CELL 10.0

/* For each strand, when an edit of the pattern passes one of the text: pushes and products, and the
 * combing that grows with the step. */
#define MEETING 330.0
#define MEETING_PER_ROW 0.65

bool dulse_puzzle_pays(const tiling *t, tally marks, int64_t q, int64_t k, int64_t trim)
{
    double cells = 0, marked = 0;
    for (int64_t verified_to = marks.from - 2 * k; dulse_tally_next(&marks);) {
        const level l = marks.level;
        if (l.sum.bound > k || l.sum.votes == 0) continue;
        cells += (double)(l.to - l.from + min64(l.from - verified_to, k));
        marked += (double)(l.to - l.from) * (double)l.sum.votes;
        verified_to = l.to;
    }
    const double owned = (double)(t->last_owned - t->first_owned + 1) / (double)t->step;
    const double verifying =
        cells * owned * (double)(k + 1) * fmin(CELL + CELL_IN_PHASE / (double)q, DEAREST_CELL);
    const double edits = (double)(cost_of(&t->pattern->alignment) + cost_of(&t->text->alignment));
    const double meetings = marked / (double)(2 * k + 6 * q) * (1 + (double)(trim - 1) / 4) + edits;
    return meetings * (double)(2 * (t->high - t->low)) *
               (MEETING + MEETING_PER_ROW * (double)t->step) <
           verifying;
}
