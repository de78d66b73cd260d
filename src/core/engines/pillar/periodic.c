#include "core/engines/pillar/periodic.h"

#include "core/engines/pillar/repeat_costs.h"

#include <math.h>

static bool may_puzzle(const periodic_case *c, int64_t k)
{
    return c->always_puzzles || (k >= costs.least_puzzled_k && !c->tuning.never_puzzles);
}

/* The paper divides this by logarithms, which makes it 1 for any d within reach. */
static int64_t eta_of(const periodic_case *c, int64_t k)
{
    return c->tuning.eta ? c->tuning.eta
                         : 1 + (int64_t)sqrt((double)(k + cost_of(&c->pattern.alignment)));
}

bool dulse_periodic_prepare(periodic_case *c, const pattern_part *pattern, int64_t k)
{
    locked_string *const p = &c->pattern;
    c->unit = pattern->unit;
    p->letters = pattern->letters;
    expect_period(c->strings, length_of(c->unit));
    c->aligned = dulse_align_periodic(c->ring, c->strings, p->letters, c->unit, pattern->edits,
                                      &p->alignment);
    if (!c->aligned) return !c->ring->out_of_memory;
    const int64_t h = marking_slack(k, may_puzzle(c, k) ? eta_of(c, k) : 1);
    return dulse_lock(&p->alignment, length_of(p->letters), length_of(c->unit), h, &p->locked);
}

/* Every occurrence covers the core, and is within k + d_P of Q's repetition. So is its part from
 * either end of the core outwards. */
bool dulse_relevant_fragment(periodic_case *c, question window, fragment *relevant)
{
    const fragment core = {window.to - 1, window.from + length_of(window.pattern) - window.k};
    const int64_t budget = window.k + cost_of(&c->pattern.alignment), needed = length_of(core);
    int64_t right = 0, left = 0;
    *relevant = (fragment){core.begin, core.begin};
    if (!dulse_longest_periodic(c->ring, c->strings, (fragment){core.begin, window.text.end},
                                c->unit, FORWARD, budget, needed, &right))
        return false;
    if (right < needed) return true;
    if (!dulse_longest_periodic(c->ring, c->strings, (fragment){window.from, core.end}, c->unit,
                                BACKWARD, budget, needed, &left))
        return false;
    *relevant = (fragment){core.end - left, core.begin + right};
    return true;
}

/* If the pattern has more copies of Q than all edits together can spoil, an occurrence matches a
 * clean one to a clean one. That fixes its start modulo |Q|, but for the drifts and k. */
static phase_filter filter_of(const periodic_case *c, int64_t k)
{
    const periodic_alignment *const p = &c->pattern.alignment, *const t = &c->text.alignment;
    const int64_t q = length_of(c->unit);
    if (p->last_phase / q - 1 <= k + cost_of(p) + cost_of(t)) return (phase_filter){0};
    const int64_t least = t->least_drift - p->most_drift - k;
    const int64_t most = t->most_drift - p->least_drift + k;
    const int64_t in_phase = c->text.letters.begin + modulo(p->first_phase - t->first_phase, q);
    return (phase_filter){in_phase + least, most - least + 1, q};
}

/* How the starts that are not ruled out get their costs. */
typedef struct division {
    bool by_puzzle;
    int64_t eta;   /* for marking */
    int64_t heavy; /* starts with so many marks are verified */
    int64_t trim;
} division;

static const division BY_VERIFY_ALONE = {false, 1, 1, 0};

/* A path that stays out of phase pays an edit in every period, and at most |Q| to go through a
 * diagonal that is in phase, where periods can be put back for free. So min(|Q|, k + 1) periods are
 * as good as any number. If that takes more pairs than the paper keeps, only light starts are
 * exact: they have fewer edits outside the locked fragments than there are pairs in a trimmed run.
 */
static division divide_for_puzzle(const periodic_case *c, int64_t k)
{
    const int64_t q = length_of(c->unit), periods_a_pair = c->walk.tiling.step / q;
    const int64_t enough = (min64(q, k + 1) + periods_a_pair - 1) / periods_a_pair;
    const int64_t eta = eta_of(c, k), trim = c->tuning.trim ? c->tuning.trim : 2 * eta - 1;
    if (enough <= trim && !c->tuning.eta) return (division){true, 1, INT64_MAX, enough};
    return (division){true, eta, c->tuning.ignores_weight ? INT64_MAX : eta, trim};
}

/* A start without marks has the cost of its phase plus that of the text's fragments that it covers,
 * so costs repeat from one marked start to the next. */
static dulse_status answer_levels(periodic_case *c, division d, int64_t k)
{
    dulse_status status = DULSE_OK;
    while (status == DULSE_OK && dulse_tally_next(&c->marks)) {
        const level l = c->marks.level;
        const int64_t period = l.sum.votes == 0 ? length_of(c->unit) : 0;
        if (l.sum.bound > k) continue;
        if (l.sum.votes >= d.heavy)
            dulse_check(c->checker, l.from, l.to);
        else if (!d.by_puzzle)
            dulse_check_periodic(c->checker, l.from, l.to, period);
        else if (dulse_checker_flush(c->checker) == DULSE_OK)
            status = dulse_walk(&c->walk, l.from, l.to, period);
        if (status == DULSE_OK) status = c->checker->status;
        if (status == DULSE_OK && d.by_puzzle) status = check_cancel(&c->checker->cancel);
    }
    return status == DULSE_OK ? dulse_checker_flush(c->checker) : status;
}

static dulse_status match_by_locked_fragments(periodic_case *c, question q)
{
    dulse_checker_begin(c->checker, c->strings, q);
    c->checker->filter = filter_of(c, q.k);
    if (!dulse_mark_starts(&c->marks, &c->pattern, &c->text, q, 1)) return DULSE_ERROR_MEMORY;
    if (!may_puzzle(c, q.k) || !dulse_tile(&c->walk.tiling, &c->pattern, &c->text,
                                           length_of(c->unit), q.k, c->checker->filter))
        return answer_levels(c, BY_VERIFY_ALONE, q.k);
    const division d = divide_for_puzzle(c, q.k);
    if (!c->always_puzzles &&
        !dulse_puzzle_pays(&c->walk.tiling, c->marks, length_of(c->unit), q.k, d.trim))
        return answer_levels(c, BY_VERIFY_ALONE, q.k);
    if ((d.eta > 1 && !dulse_mark_starts(&c->marks, &c->pattern, &c->text, q, d.eta)) ||
        !dulse_walk_begin(&c->walk, c->strings, q, d.trim, d.eta > 1 || d.heavy == 1))
        return DULSE_ERROR_MEMORY;
    return answer_levels(c, d, q.k);
}

/* The question's text is a relevant fragment. Its two halves are within the budget each, and
 * together within twice that if they overlap by enough periods. */
static dulse_status match_relevant(periodic_case *c, question q)
{
    locked_string *const t = &c->text;
    t->letters = q.text;
    if (!dulse_align_periodic(c->ring, c->strings, q.text, c->unit,
                              2 * (q.k + cost_of(&c->pattern.alignment)), &t->alignment))
        return dulse_verify_all(c->checker, c->strings, q);
    if (!dulse_lock(&t->alignment, length_of(q.text), length_of(c->unit), -1, &t->locked))
        return DULSE_ERROR_MEMORY;
    return match_by_locked_fragments(c, q);
}

dulse_status dulse_periodic_matches(periodic_case *c, question q)
{
    const int64_t reach = length_of(q.pattern) + q.k;
    q.text.end = min64(q.text.end, q.to - 1 + reach);
    dulse_status status = DULSE_OK;
    for (question window = q; window.from < q.to && status == DULSE_OK; window.from = window.to) {
        window.text = q.text;
        window.to = window.from + min64(q.to - window.from, max64(window_starts(q), 1));
        fragment relevant;
        if (!c->aligned || !dulse_relevant_fragment(c, window, &relevant)) {
            status = dulse_verify_all(c->checker, c->strings, window);
            continue;
        }
        /* Later starts whose letters are all in the fragment come for free. */
        window.text = relevant;
        window.to = relevant.end == q.text.end
                        ? q.to
                        : max64(window.to, min64(q.to, relevant.end - reach + 1));
        const question own = feasible(window);
        if (own.from < own.to) status = match_relevant(c, own);
    }
    return c->ring->out_of_memory ? DULSE_ERROR_MEMORY : status;
}

void dulse_periodic_free(periodic_case *c)
{
    locked_string_free(&c->pattern);
    locked_string_free(&c->text);
    dulse_tally_free(&c->marks);
    dulse_walk_free(&c->walk);
}
