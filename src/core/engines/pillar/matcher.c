#include "core/engines/pillar/matcher.h"

/* Breaks shorter than this occur so often that Verify on all starts is cheaper. */
#define SHORTEST_BREAK 8

/* A period above the paper's m / 128k makes every block a break that occurs once in each period.
 * The periodic case verifies no more than that would, and pays if there are this many periods. */
#define FEWEST_PERIODS 8

static survey take_survey(matcher *m, survey_limits limits)
{
    const survey found = dulse_survey(&m->ring, &m->strings, m->pattern, m->k, limits,
                                      &m->periodic.pattern.alignment);
    expect_period(&m->strings, length_of(found.unit));
    return found;
}

static bool prepare_paper(matcher *m)
{
    const int64_t length = length_of(m->pattern), block = length / max64(8 * m->k, 1);
    analysis *const a = &m->analysis;
    if (m->k == 0 && length > 0) m->approach = BY_EXACT_MATCHES;
    if (m->k == 0 || block == 0) return true;
    if (block >= SHORTEST_BREAK && dulse_analyze(&m->ring, &m->strings, m->pattern, m->k, a))
        m->approach = BY_ANALYSIS;
    else if (block >= SHORTEST_BREAK)
        return false;

    if (m->approach == BY_VERIFY || a->structure == HAS_BREAKS) {
        /* It may cost a fraction of what Verify would on one window. */
        const int64_t cells = min64(length / 8, INT32_MAX) * min64(m->k + 1, INT32_MAX) + 4096;
        const survey found = take_survey(m, (survey_limits){length / FEWEST_PERIODS / 2, cells});
        const pattern_part whole = {m->pattern, found.unit, found.edits};
        if (found.edits >= 0 && found.edits <= length / FEWEST_PERIODS) {
            *a = (analysis){HAS_PERIOD, {a->parts.data, 0, a->parts.capacity}};
            if (!buffer_append(&a->parts, &whole, sizeof whole)) return false;
            m->approach = BY_ANALYSIS;
        }
    }
    if (m->approach != BY_ANALYSIS) return true;
    m->analyses[a->structure]++;
    return a->structure != HAS_PERIOD || dulse_periodic_prepare(&m->periodic, a->parts.data, m->k);
}

void dulse_matcher_equip(matcher *m, dulse_isa isa, const tuning *t, cancel_token cancel)
{
    m->checker.cancel = cancel;
    m->strings.plain.kernels = DULSE_SELECT(dulse_kernels, isa);
    m->strings.plain.table_price = table_price_of(t);
    m->periodic.walk.workspace.kernels = strand_kernels_for(isa);
    m->periodic.tuning = t->periodic;
}

dulse_status dulse_matcher_prepare(matcher *m, dulse_engine engine, fragment pattern, int64_t k)
{
    m->pattern = pattern;
    m->k = k;
    m->approach = BY_VERIFY;
    m->periodic.strings = &m->strings;
    m->periodic.ring = &m->ring;
    m->periodic.checker = &m->checker;
    m->periodic.always_puzzles = engine == DULSE_ENGINE_SEAWEED;
    bool ok = true;
    if (engine != DULSE_ENGINE_LV)
        ok = prepare_paper(m);
    else if (length_of(pattern) > 256) /* shorter LCPs are compared as fast as they are leapt */
        take_survey(m, quick_survey(length_of(pattern)));
    return ok && !m->ring.out_of_memory ? DULSE_OK : DULSE_ERROR_MEMORY;
}

static dulse_status match_exactly(strings *s, question q)
{
    fragment rest = {q.from, q.to - 1 + length_of(q.pattern)};
    dulse_status status = DULSE_OK;
    while (status == DULSE_OK) {
        const progression found = dulse_next_matches(s, q.pattern, &rest);
        if (found.count == 0) break;
        const start_block block = {&(costed_start){found.first, 0}, 1,
                                   found.count > 1 ? found.step : 0,
                                   found.first + (found.count - 1) * found.step + 1};
        status = q.sink.take(q.sink.context, &block);
    }
    return status;
}

dulse_status dulse_match(matcher *m, fragment text, int64_t from, int64_t to, start_sink sink)
{
    const question q = feasible((question){m->pattern, text, m->k, from, to, sink});
    if (q.from >= q.to) return DULSE_OK;
    if (m->approach == BY_VERIFY) return dulse_verify_all(&m->checker, &m->strings, q);
    if (m->approach == BY_EXACT_MATCHES) return match_exactly(&m->strings, q);
    if (m->analysis.structure == HAS_PERIOD) return dulse_periodic_matches(&m->periodic, q);
    return dulse_voted_matches(m, q);
}

void dulse_matcher_finish(matcher *m, dulse_stats *stats)
{
    stats->lcp_calls += m->strings.lcp_calls;
    stats->ipm_calls += m->strings.ipm_calls;
    stats->suffix_tables += m->strings.plain.tables_built;
    stats->candidates += m->checker.intervals;
    stats->seaweed_products += m->periodic.walk.workspace.products;
    stats->seaweed_pushes += m->periodic.walk.workspace.pushes;
    stats->seaweed_strands += m->periodic.walk.workspace.strands;
    stats->puzzle_queries += m->periodic.walk.queries;
    stats->break_cases += m->analyses[HAS_BREAKS];
    stats->repetitive_cases += m->analyses[HAS_REGIONS];
    stats->periodic_cases += m->analyses[HAS_PERIOD];
    dulse_plain_free(&m->strings.plain);
    buffer_free(&m->ring.rows);
    dulse_checker_free(&m->checker);
    dulse_tally_free(&m->votes);
    dulse_periodic_free(&m->periodic);
    buffer_free(&m->analysis.parts);
}
