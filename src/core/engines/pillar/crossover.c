/* Which method of the periodic case is the quicker. */
#include <math.h>

#include "core/engines/costs.h"
#include "core/engines/pillar/periodic.h"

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
    const double verifying = cells * owned * (double)(k + 1) *
                             fmin(costs.cell + costs.cell_in_phase / (double)q, costs.dearest_cell);
    const double edits = (double)(cost_of(&t->pattern->alignment) + cost_of(&t->text->alignment));
    const double meetings = marked / (double)(2 * k + 6 * q) * (1 + (double)(trim - 1) / 4) + edits;
    return meetings * (double)(2 * (t->high - t->low)) *
               (costs.meeting + costs.meeting_per_row * (double)t->step) <
           verifying;
}
