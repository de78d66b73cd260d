/* Let Λ(v) be the cost of the pattern against Q's repetition from the phase that the text has at v,
 * plus the costs of the text's fragments in the next m letters.
 *
 * From below. An alignment within k keeps within k diagonals of its start. Two fragments, one of
 * each string, that come this near give the start as many marks as the cheaper one costs; with the
 * pattern's first fragment, as many as the text's costs. By the triangle inequality a fragment pays
 * its cost less its marks. Of two that come near at most one has anything left to pay, so no edit
 * is counted twice, and the alignment costs at least Λ(v) - 2 marks(v). This holds at every start
 * if the pattern may take its best phase and only fragments that are surely covered count.
 *
 * From above. If no fragment of the text is at v or near v + m, the two alignments to Q's
 * repetition compose to one of cost Λ(v).
 *
 * So at a light start, an optimal alignment has at most 2 marks(v) edits outside the fragments; and
 * without marks it costs exactly Λ(v). */
#include "core/engines/pillar/marking.h"

/* Where pairs of fragments are denser than this, next to no start is light. */
#define STARTS_PER_PAIR 4

static void mark_text_fragment(tally *t, locked_fragment f, int64_t m, int64_t k, int64_t eta)
{
    const int64_t slack = marking_slack(k, eta);
    dulse_tally_add(t, f.from, f.to + 1, (weights){eta, 0});
    dulse_tally_add(t, f.from - m - slack, f.to - m + slack + 1, (weights){eta, 0});
    dulse_tally_add(t, f.to - m + k, f.from + 1, (weights){0, f.cost});
}

bool dulse_mark_starts(tally *t, const locked_string *pattern, const locked_string *text,
                       question q, int64_t eta)
{
    const locked_fragment *const ps = pattern->locked.data, *const ts = text->locked.data;
    const size_t p_count = COUNT_OF(pattern->locked, locked_fragment);
    const size_t t_count = COUNT_OF(text->locked, locked_fragment);
    dulse_tally_begin(t, q.from, q.to);
    if (p_count * t_count > 1024 + (uint64_t)length_of(q.pattern) / STARTS_PER_PAIR) {
        dulse_tally_add(t, q.from, q.to, (weights){eta, 0});
        return true;
    }
    dulse_tally_add(t, q.from, q.to, (weights){0, cost_of(&pattern->alignment)});
    for (size_t j = 0; j < t_count; j++) {
        const int64_t origin = text->letters.begin;
        const locked_fragment f = {origin + ts[j].from, origin + ts[j].to, ts[j].cost};
        mark_text_fragment(t, f, length_of(q.pattern), q.k, eta);
        for (size_t i = 0; i < p_count; i++) {
            const int64_t marks = i == 0 ? f.cost : min64(f.cost, ps[i].cost);
            if (marks > 0)
                dulse_tally_add(t, f.from - ps[i].to - q.k, f.to - ps[i].from + q.k + 1,
                                (weights){marks, -2 * marks});
        }
    }
    return dulse_tally_sort(t);
}
