/* In a tandem repeat the runs form a series: a few of them recur at one spacing. Runs wait until
 * there are enough to show three turns of the longest period allowed. Then the series that takes
 * most of them from the front is sent; or, if it takes all, followed until it breaks. */
#include "core/report/folding.h"

#define FEWEST_TURNS 3

/* The first `count` runs of the repetition of runs[0..period). */
typedef struct series {
    const start_run *runs;
    size_t period;
    uint64_t spacing, count;
} series;

uint64_t dulse_cycle_starts(run_cycle cycle)
{
    uint64_t starts = 0;
    for (size_t i = 0; i < cycle.count; i++) {
        const start_run r = cycle.runs[i];
        const uint64_t span = cycle.end - r.first, rest = span % cycle.period;
        starts += span / cycle.period * r.length + (rest < r.length ? rest : r.length);
    }
    return starts;
}

static start_run run_of(series s, uint64_t i)
{
    const start_run r = s.runs[i % s.period];
    return (start_run){r.first + i / s.period * s.spacing, r.length};
}

/* As one range for each start of a period, or one for each run, whichever is fewer. */
static dulse_status send(series s, uint64_t cause, const range_sink *sink)
{
    uint64_t starts = 0;
    for (size_t i = 0; i < s.period; i++)
        starts += s.runs[i].length;
    dulse_status status = DULSE_OK;
    for (uint64_t i = 0; i < s.count && s.count <= starts && status == DULSE_OK; i++)
        status = sink->take(sink->context, cause, run_of(s, i).first, 1, run_of(s, i).length);
    for (size_t i = 0; i < s.period && s.count > starts; i++)
        for (uint64_t j = 0; j < s.runs[i].length && status == DULSE_OK; j++)
            status = sink->take(sink->context, cause, s.runs[i].first + j, s.spacing,
                                (s.count - 1 - i) / s.period + 1);
    return status;
}

static series longest_series(const start_run *runs, size_t count)
{
    series best = {runs, 1, 1, 1};
    for (size_t period = 1; FEWEST_TURNS * period <= count && best.count < count; period++) {
        const uint64_t spacing = runs[period].first - runs[0].first;
        size_t i = period;
        while (i < count && runs[i].length == runs[i - period].length &&
               runs[i].first == runs[i - period].first + spacing)
            i++;
        if (i >= FEWEST_TURNS * period && i > best.count) best = (series){runs, period, spacing, i};
    }
    return best;
}

static series followed(const folding *f)
{
    return (series){f->waiting.data, COUNT_OF(f->waiting, start_run), f->spacing, f->series_runs};
}

static dulse_status send_front(folding *f, series s, uint64_t cause, const range_sink *sink)
{
    const dulse_status status = send(s, cause, sink);
    f->waiting.size -= (size_t)s.count * sizeof(start_run);
    memmove(f->waiting.data, s.runs + s.count, f->waiting.size);
    return status;
}

static dulse_status end_series(folding *f, uint64_t cause, const range_sink *sink)
{
    const dulse_status status = send(followed(f), cause, sink);
    f->waiting.size = 0;
    f->series_runs = 0;
    return status;
}

static dulse_status end_run(folding *f, uint64_t cause, const range_sink *sink)
{
    if (f->series_runs > 0) {
        const start_run expected = run_of(followed(f), f->series_runs);
        if (expected.first == f->last.first && expected.length == f->last.length) {
            f->series_runs++;
            return DULSE_OK;
        }
        const dulse_status status = end_series(f, cause, sink);
        if (status != DULSE_OK) return status;
    }
    if (!buffer_append(&f->waiting, &f->last, sizeof f->last)) return DULSE_ERROR_MEMORY;
    const size_t count = COUNT_OF(f->waiting, start_run);
    if (count < FEWEST_TURNS * sink->most_runs) return DULSE_OK;
    const series s = longest_series(f->waiting.data, count);
    if (s.count < count) return send_front(f, s, cause, sink);
    f->waiting.size = s.period * sizeof(start_run);
    f->spacing = s.spacing;
    f->series_runs = count;
    return DULSE_OK;
}

dulse_status dulse_fold_run(folding *f, start_run run, const range_sink *sink)
{
    if (f->last.length > 0 && f->last.first + f->last.length == run.first) {
        f->last.length += run.length;
        return DULSE_OK;
    }
    const dulse_status status = f->last.length > 0 ? end_run(f, run.first, sink) : DULSE_OK;
    f->last = run;
    return status;
}

/* Whether the series has taken in two whole turns of the cycle before this offset, and repeats with
 * it. Then it would take every later turn too. */
static bool is_in_step(const folding *f, run_cycle c, uint64_t offset)
{
    return f->series_runs > 0 && offset >= 3 * c.period && c.period % f->spacing == 0 &&
           followed(f).runs[0].first + 2 * c.period <= c.runs[0].first + offset;
}

dulse_status dulse_fold_cycle(folding *f, run_cycle c, const range_sink *sink)
{
    const uint64_t first = c.runs[0].first;
    if (c.runs[0].length == c.period)
        return dulse_fold_run(f, (start_run){first, c.end - first}, sink);
    dulse_status status = DULSE_OK;
    for (uint64_t offset = 0; first + offset < c.end && status == DULSE_OK; offset += c.period) {
        if (is_in_step(f, c, offset)) {
            const uint64_t skipped = (c.end - first - offset) / c.period * c.period;
            f->series_runs += skipped / f->spacing * followed(f).period;
            f->last.first += skipped;
            offset += skipped;
        }
        for (size_t i = 0; i < c.count && c.runs[i].first + offset < c.end && status == DULSE_OK;
             i++) {
            const uint64_t at = c.runs[i].first + offset, left = c.end - at;
            status = dulse_fold_run(
                f, (start_run){at, c.runs[i].length < left ? c.runs[i].length : left}, sink);
        }
    }
    return status;
}

dulse_status dulse_fold_finish(folding *f, const range_sink *sink)
{
    dulse_status status = f->last.length > 0 ? end_run(f, UINT64_MAX, sink) : DULSE_OK;
    if (status == DULSE_OK && f->series_runs > 0) status = end_series(f, UINT64_MAX, sink);
    while (status == DULSE_OK && f->waiting.size > 0)
        status = send_front(f, longest_series(f->waiting.data, COUNT_OF(f->waiting, start_run)),
                            UINT64_MAX, sink);
    buffer_free(&f->waiting);
    *f = (folding){0};
    return status;
}
