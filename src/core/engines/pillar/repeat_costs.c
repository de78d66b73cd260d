#include "core/engines/pillar/repeat_costs.h"

#include <math.h>

#include "core/engines/pillar/analyze.h"
#include "core/strings/plain.h"

double dulse_wavefront_cost(needle n)
{
    return costs.wavefront_cell * (double)(n.k + 1);
}

/* If memory runs out, it shows no period. */
static survey survey_of(const kernels *k, needle n)
{
    strings s = {.plain = {.kernels = k, .table_price = TABLE_PRICE}};
    ring r = {0};
    periodic_alignment a = {0};
    const int64_t m = (int64_t)n.length;
    dulse_plain_open(&s.plain, n.codes, m, NULL);
    const survey found = dulse_survey(&r, &s, (fragment){0, m}, (int64_t)n.k, quick_survey(m), &a);
    dulse_plain_free(&s.plain);
    buffer_free(&r.rows);
    buffer_free(&a.edits);
    return found;
}

/* The text is taken to have as many edits as the needle, or else half of k, in every m letters.
 * Each pair of edits, one of either string, has the starts around it verified, unless the edits
 * are too many, as they are half the time. */
repeat_costs dulse_repeat_costs(const dulse_patterns *patterns, const kernels *k, size_t needle_id)
{
    const needle n = needle_at(patterns, needle_id);
    repeat_costs c = {0, INFINITY, INFINITY};
    if (n.length < costs.shortest_repeat || n.length < 8 * n.k || is_ambiguous(patterns, needle_id))
        return c;
    const survey s = survey_of(k, n);
    const double m = (double)n.length, edits = (double)n.k, q = (double)length_of(s.unit);
    c.scan = s.periodic_share * (costs.listing + dulse_scan_cost_of_rows(k, m));
    if (s.edits < 0) {
        if (s.periodic_share > 0) c.pillar = costs.laying_out + dulse_wavefront_cost(n);
        return c;
    }
    const double own = (double)s.edits, other = fmax(own, edits / 2), budget = edits + own + 1;
    const double marked = fmin((own + 1) * (other + 1) * (6 * q + 3 * edits) / m / 2, 1);
    const double in_phase = fmin((3 * edits + own + other + 1) / q, 1);
    const double ring_run =
        costs.ring_cell * budget * fmin(q, 6 * budget) + (q > 6 * budget ? 4 * budget * q : 0);
    const bool glance_tells = budget * (q + 16) < m / 2 - 3 * edits;
    c.pillar_elsewhere =
        costs.laying_out +
        (glance_tells ? costs.glance * (budget + 8) : costs.window + ring_run) / (m / 2);
    c.pillar = costs.laying_out + 2 * (costs.window + ring_run) / (m / 2) +
               dulse_wavefront_cost(n) * marked * in_phase;
    return c;
}

bool dulse_pillar_beats_verifying(const dulse_patterns *patterns, const kernels *k,
                                  size_t needle_id, size_t letters, size_t starts)
{
    const double m = (double)needle_at(patterns, needle_id).length;
    if ((double)starts * dulse_scan_cost_of_rows(k, m) <
        10 * costs.survey + costs.laying_out * (double)letters)
        return false;
    const repeat_costs c = dulse_repeat_costs(patterns, k, needle_id);
    /* The starts that the filter left are those of the repeats, less the ones out of phase. */
    const double elsewhere = fmin(c.pillar_elsewhere, c.pillar);
    return c.pillar * (double)starts + elsewhere * (double)floor_sub(letters, starts) <
           c.scan * (double)starts;
}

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
