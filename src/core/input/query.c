#include "core/input/query.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>

static const unsigned report_needs[] = {[DULSE_REPORT_HITS] = NEEDS_VALLEYS,
                                        [DULSE_REPORT_ALL] = 0,
                                        [DULSE_REPORT_BEST] = NEEDS_VALLEYS | NEEDS_BEST,
                                        [DULSE_REPORT_RANGES] = NEEDS_RANGES,
                                        [DULSE_REPORT_BEST_PER_TEXT] =
                                            NEEDS_VALLEYS | NEEDS_BEST_PER_TEXT};

static unsigned needs_of(const dulse_options *o)
{
    unsigned all = o->costs || o->patterns_hit ? NEEDS_COSTS
                   : o->texts_hit
                       ? NEEDS_TEXTS
                       : (o->counts ? NEEDS_COUNTS : NEEDS_ROWS) | report_needs[o->report];
    if (o->modes & DULSE_PAIRS) all |= NEEDS_PAIRS;
    if (o->modes & DULSE_GLOBAL) all |= NEEDS_GLOBAL;
    if (o->modes & DULSE_MISMATCHES) all |= NEEDS_MISMATCHES;
    /* Under these, a start is a hit whatever its neighbours cost. */
    if (all & (NEEDS_GLOBAL | NEEDS_MISMATCHES)) all &= ~(unsigned)NEEDS_VALLEYS;
    if (o->modes & DULSE_LOCI && all & NEEDS_VALLEYS) all |= NEEDS_LOCI;
    if (o->modes & DULSE_LOCI && all & NEEDS_ROWS && !(all & NEEDS_MISMATCHES))
        all |= NEEDS_FEWEST_GAPS;
    return all;
}

static dulse_status check_texts(const query *q, const dulse_texts *texts)
{
    /* Any other answer would take in the starts beside a range, which are searched too. */
    if (texts->has_ranges && !needs_only(q, NEEDS_SOME_STARTS | NEEDS_ROWS | NEEDS_COUNTS |
                                                NEEDS_VALLEYS | NEEDS_RANGES | NEEDS_MISMATCHES))
        return DULSE_ERROR_ARGUMENT;
    if (!needs(q, NEEDS_TEXTS | NEEDS_PAIRS)) return DULSE_OK;
    const uint64_t count = dulse_count_texts(texts);
    if (count == UNKNOWN_COUNT) return needs(q, NEEDS_TEXTS) ? DULSE_ERROR_ARGUMENT : DULSE_OK;
    const bool unequal = needs(q, NEEDS_PAIRS) && count != pattern_count(q->patterns);
    return unequal ? dulse_fail_for_pairs(q, count) : DULSE_OK;
}

dulse_status dulse_compile_query(query *q, const dulse_patterns *patterns, const dulse_texts *texts,
                                 const dulse_options *o, dulse_failure *failure)
{
    const dulse_strands all_strands =
        codes_are_bases(patterns->rules) ? DULSE_STRANDS_BOTH : DULSE_STRANDS_FORWARD;
    if ((unsigned)o->report >= sizeof report_needs / sizeof *report_needs ||
        o->modes & ~(uint64_t)(DULSE_PAIRS | DULSE_GLOBAL | DULSE_MISMATCHES | DULSE_LOCI) ||
        (o->modes & DULSE_LOCI && !(report_needs[o->report] & NEEDS_VALLEYS)) ||
        (unsigned)o->strands > all_strands ||
        (o->counts != NULL) + (o->costs != NULL) + (o->texts_hit != NULL) +
                (o->patterns_hit != NULL) >
            1)
        return DULSE_ERROR_ARGUMENT;
    if (!dulse_isa_available(o->isa)) return DULSE_ERROR_ISA;
    const dulse_isa isa = dulse_isa_resolve(o->isa);
    *q = (query){.patterns = patterns,
                 .needs = needs_of(o) | (texts->has_ranges ? NEEDS_SOME_STARTS : 0),
                 .strands = o->strands == DULSE_STRANDS_DEFAULT ? all_strands : o->strands,
                 .engine = o->engine,
                 .isa = isa,
                 .kernels = DULSE_SELECT(dulse_kernels, isa),
                 .cancel = {o->watch, o->watch_context, NULL},
                 .allowed_threads = o->threads,
                 .is_timed = o->stats || o->explain,
                 .explain = o->explain,
                 .explain_context = o->explain_context,
                 .failure = failure,
                 .counts = o->counts,
                 .lowest_costs = o->costs,
                 .texts_hit = o->texts_hit,
                 .any_cost_will_do = o->patterns_hit};
    return check_texts(q, texts);
}

dulse_status dulse_fail_for_pairs(const query *q, uint64_t texts)
{
    const size_t patterns = pattern_count(q->patterns);
    if (texts < patterns)
        q->failure->pattern = texts;
    else
        q->failure->text = patterns;
    return DULSE_ERROR_PAIRS;
}

void dulse_explain(const query *q, const char *format, ...)
{
    if (!q->explain) return;
    char line[256];
    va_list values;
    va_start(values, format);
    (void)vsnprintf(line, sizeof line, format, values);
    va_end(values);
    q->explain(q->explain_context, line);
}

dulse_status dulse_add_progress(const query *q, double share)
{
    progress_meter *const m = q->meter;
    if (!m) return DULSE_OK;
    pthread_mutex_lock(&m->mutex);
    m->done = fmin(m->done + share, 1);
    const dulse_status status = m->tell(m->context, fmin(m->from + m->span * m->done, 1));
    pthread_mutex_unlock(&m->mutex);
    return status;
}
