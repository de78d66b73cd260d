#include "core/compressed/sums.h"

#include "core/compressed/walker.h"

/* Fewer turns are as quickly listed; and so many runs in one turn are not gathered. */
#define FEWEST_TURNS 8
#define MOST_RUNS_IN_A_TURN ((size_t)1 << 18)

void dulse_keep_best(digest *d, const plan *p)
{
    size_t kept = 0;
    for (size_t i = 0; i < COUNT_OF(d->found.findings, finding); i++)
        if (finding_at(d, i)->cost <= highest_useful_cost(p, finding_at(d, i)->needle / 2))
            *finding_at(d, kept++) = *finding_at(d, i);
    d->found.findings.size = kept * sizeof(finding);
    dulse_digest_index(d);
}

static run_cycle cycle_in(const digest *d, const finding *f)
{
    return (run_cycle){(const start_run *)d->found.runs.data + f->extra, (size_t)f->count,
                       (uint64_t)f->period, (uint64_t)(f->position + f->length)};
}

/* Parents come after their children, so one sweep backwards hands the uses down. */
static void count_uses(const digest *d, wide_int *of_spans, wide_int *of_windows)
{
    for (size_t i = 0; i < COUNT_OF(d->texts, uint32_t); i++)
        of_spans[((const uint32_t *)d->texts.data)[i]]++;
    for (size_t i = COUNT_OF(d->spans, span); i-- > 1;) {
        const span *const s = span_at(d, i);
        if (s->lowest == NOTHING) continue;
        if (s->window != NOTHING) of_windows[s->window] = of_spans[i];
        for (size_t j = 0; j < 3; j++)
            if (s->children[j]) of_spans[s->children[j]] += of_spans[i] * s->times;
    }
}

dulse_status dulse_count_findings(digest *d, delivery *out)
{
    const size_t spans = COUNT_OF(d->spans, span);
    wide_int *const uses = calloc(spans + COUNT_OF(d->windows, window), sizeof *uses);
    if (!uses) return DULSE_ERROR_MEMORY;
    count_uses(d, uses, uses + spans);
    dulse_status status = DULSE_OK;
    size_t kept = 0;
    for (size_t i = 0; i < COUNT_OF(d->found.findings, finding) && status == DULSE_OK; i++) {
        const finding f = *finding_at(d, i);
        if (f.kind != MARK_HIT && f.kind != MARK_RUN && f.kind != MARK_CYCLE) {
            *finding_at(d, kept++) = f;
            continue;
        }
        const int64_t each = f.kind == MARK_HIT   ? f.count
                             : f.kind == MARK_RUN ? f.length
                                                  : (int64_t)dulse_cycle_starts(cycle_in(d, &f));
        const wide_int hits = each * uses[spans + f.window];
        status = hits > UINT64_MAX ? DULSE_ERROR_LIMIT
                                   : dulse_deliver_count(out, f.needle / 2, f.cost, (uint64_t)hits);
    }
    d->found.findings.size = kept * sizeof(finding);
    free(uses);
    dulse_digest_index(d);
    return status;
}

/* ---- Cycles ---- */

typedef struct needle_run {
    uint64_t needle;
    start_run run;
} needle_run;

typedef struct turn {
    walker walker;
    buffer runs; /* of needle_run */
} turn;

static bool add_run(turn *t, uint64_t first, uint64_t length)
{
    const needle_run r = {t->walker.finding->needle, {(uint64_t)t->walker.origin + first, length}};
    t->walker.out_of_memory |= !buffer_append(&t->runs, &r, sizeof r);
    return !t->walker.out_of_memory && COUNT_OF(t->runs, needle_run) <= MOST_RUNS_IN_A_TURN;
}

static bool add_cycle(turn *t, run_cycle c)
{
    if (c.runs->length == c.period) return add_run(t, c.runs->first, c.end - c.runs->first);
    for (uint64_t offset = 0; c.runs->first + offset < c.end; offset += c.period) {
        for (size_t i = 0; i < c.count && c.runs[i].first + offset < c.end; i++) {
            const uint64_t first = c.runs[i].first + offset;
            if (!add_run(t, first,
                         c.runs[i].length < c.end - first ? c.runs[i].length : c.end - first))
                return false;
        }
    }
    return true;
}

static int by_needle(const void *left, const void *right)
{
    const needle_run *const a = left, *const b = right;
    if (a->needle != b->needle) return a->needle < b->needle ? -1 : 1;
    return (a->run.first > b->run.first) - (a->run.first < b->run.first);
}

/* Lists the runs of one turn by needle, each whole. Returns false if a needle has too many to fold.
 */
static bool gather_turn(turn *t, const digest *d, span s, const dulse_patterns *patterns)
{
    s.times = 1;
    t->runs.size = 0;
    for (dulse_walker_start(&t->walker, d, s, NOTHING - 1); dulse_walker_next(&t->walker);) {
        const finding *const f = t->walker.finding;
        if (f->kind == MARK_RUN ? !add_run(t, (uint64_t)f->position, (uint64_t)f->length)
                                : !add_cycle(t, cycle_in(d, f)))
            return false;
    }
    if (t->walker.out_of_memory) return false;
    needle_run *const runs = t->runs.data;
    qsort(runs, COUNT_OF(t->runs, needle_run), sizeof *runs, by_needle);
    size_t last = 0;
    for (size_t i = 1, own = 1; i < COUNT_OF(t->runs, needle_run); i++) {
        const bool same = runs[i].needle == runs[last].needle;
        if (same && runs[i].run.first == runs[last].run.first + runs[last].run.length) {
            runs[last].run.length += runs[i].run.length;
            continue;
        }
        runs[++last] = runs[i];
        own = same ? own + 1 : 1;
        if (own > dulse_most_runs(patterns, (size_t)runs[i].needle)) return false;
    }
    t->runs.size = (last + 1) * sizeof *runs;
    return true;
}

/* The span becomes a window that has no letters, and one cycle for each needle. */
static bool replace_by_cycles(digest *d, span *s, const turn *t)
{
    const needle_run *const runs = t->runs.data;
    const int64_t starts = s->starts * s->times;
    window w = {.starts = starts, .first_finding = COUNT_OF(d->found.findings, finding)};
    const uint32_t number = (uint32_t)COUNT_OF(d->windows, window);
    for (size_t i = 0; i < COUNT_OF(t->runs, needle_run); i++) {
        const int64_t first = (int64_t)runs[i].run.first;
        const finding f = {first,
                           starts - first,
                           s->starts,
                           0,
                           COUNT_OF(d->found.runs, start_run),
                           number,
                           (uint32_t)runs[i].needle,
                           0,
                           MARK_CYCLE};
        const bool is_new = i == 0 || runs[i].needle != runs[i - 1].needle;
        if (is_new && !buffer_append(&d->found.findings, &f, sizeof f)) return false;
        if (!buffer_append(&d->found.runs, &runs[i].run, sizeof(start_run))) return false;
        w.finding_count += is_new;
        finding_at(d, w.first_finding + w.finding_count - 1)->count++;
    }
    qsort(finding_at(d, w.first_finding), w.finding_count, sizeof(finding), dulse_compare_findings);
    *s = (span){starts, 1, .window = number, .lowest = 0, .lowest_hit = NOTHING};
    return buffer_append(&d->windows, &w, sizeof w);
}

dulse_status dulse_make_cycles(digest *d, const dulse_patterns *patterns)
{
    turn t = {0};
    for (size_t i = 1; i < COUNT_OF(d->spans, span) && !t.walker.out_of_memory; i++) {
        span *const s = span_at(d, i);
        if (s->times >= FEWEST_TURNS && s->lowest != NOTHING && gather_turn(&t, d, *s, patterns))
            t.walker.out_of_memory = !replace_by_cycles(d, s, &t);
    }
    buffer_free(&t.walker.stack);
    buffer_free(&t.runs);
    return t.walker.out_of_memory ? DULSE_ERROR_MEMORY : DULSE_OK;
}
