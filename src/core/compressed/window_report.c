#include "core/compressed/window_report.h"

/* After two turns of a cycle, each is judged as the one before. */
#define TYPICAL_TURN 2

static size_t found_count(const judge *j)
{
    return COUNT_OF(j->out->findings, finding);
}

static void add(judge *j, finding f)
{
    f.window = j->window;
    f.needle = j->needle;
    j->out_of_memory |= !buffer_append(&j->out->findings, &f, sizeof f);
}

static void add_mark(judge *j, mark_kind kind, costed_start s, int64_t period, int64_t count)
{
    add(j, (finding){s.position, UNALIGNED, period, count, .cost = (uint32_t)s.cost, .kind = kind});
}

static void add_ranges(judge *j, const start_block *b)
{
    finding cycle = {b->starts->position,
                     b->end - b->starts->position,
                     b->period,
                     0,
                     COUNT_OF(j->out->runs, start_run),
                     .kind = MARK_CYCLE};
    for (size_t first = 0, end = 0; first < b->count; first = end) {
        while (end < b->count &&
               b->starts[end].position - b->starts[first].position == (int64_t)(end - first))
            end++;
        const start_run run = {(uint64_t)(b->starts[first].position - j->owned.begin), end - first};
        if (b->period)
            j->out_of_memory |= !buffer_append(&j->out->runs, &run, sizeof run);
        else
            add(j, (finding){b->starts[first].position, (int64_t)run.length, .count = 1,
                             .kind = MARK_RUN});
        cycle.count++;
    }
    if (b->period) add(j, cycle);
}

static void close_plateau(judge *j, bool climbs_out)
{
    const plateau p = j->plateau;
    if (p.first == p.end || p.cost == 0) return;
    const bool narrow = p.end - p.first <= (int64_t)NARROW_VALLEY;
    if (p.falls_in && (climbs_out || !narrow))
        add_mark(j, narrow ? MARK_HIT : MARK_OPENS, (costed_start){p.first, p.cost}, 0, 1);
    if (!narrow)
        add_mark(j, climbs_out ? MARK_CLOSES : MARK_SINKS, (costed_start){p.end - 1, p.cost}, 0, 1);
}

/* So many starts of one cost. */
static void feed(judge *j, costed_start s, int64_t count)
{
    plateau *const p = &j->plateau;
    const bool touches = p->first < p->end && p->end == s.position;
    if (s.cost == 0) add_mark(j, MARK_HIT, s, 1, count);
    if (!touches || s.cost != p->cost) {
        close_plateau(j, !touches || s.cost > p->cost);
        *p = (plateau){s.position, s.position, s.cost, !touches || s.cost < p->cost};
    }
    p->end += count;
}

static bool is_flat(const start_block *b)
{
    for (size_t i = 0; i < b->count; i++)
        if (b->starts[i].cost != b->starts->cost) return false;
    return (int64_t)b->count == b->period;
}

static void add_valleys(judge *j, const start_block *b)
{
    if (is_flat(b)) {
        feed(j, *b->starts, b->end - b->starts->position);
        return;
    }
    const int64_t whole_turns = recurrences(b, b->count - 1);
    for (int64_t turn = 0; turn < recurrences(b, 0); turn++) {
        const size_t before = found_count(j);
        for (size_t i = 0; i < b->count && turn < recurrences(b, i); i++)
            feed(j, (costed_start){b->starts[i].position + turn * b->period, b->starts[i].cost}, 1);
        if (turn != TYPICAL_TURN || whole_turns <= turn) continue;
        const int64_t skipped = whole_turns - 1 - turn;
        for (finding *f = (finding *)j->out->findings.data + before,
                     *end = f + (found_count(j) - before);
             f < end; f++) {
            f->period = b->period;
            f->count += skipped;
        }
        j->plateau.first += skipped * b->period;
        j->plateau.end += skipped * b->period;
        turn += skipped;
    }
}

dulse_status dulse_judge_block(void *context, const start_block *b)
{
    judge *const j = context;
    const plan *const p = j->plan;
    for (size_t i = 0; i < b->count && p->lowest_costs; i++)
        lower_cost(p, j->needle / 2, (uint32_t)b->starts[i].cost);
    if (p->answer == ANSWER_COSTS) return DULSE_OK;
    if (p->report == DULSE_REPORT_RANGES) add_ranges(j, b);
    if (has_valleys(p)) add_valleys(j, b);
    for (size_t i = 0; i < b->count && p->report == DULSE_REPORT_ALL; i++)
        add_mark(j, MARK_HIT, b->starts[i], b->period, recurrences(b, i));
    return j->out_of_memory ? DULSE_ERROR_MEMORY : DULSE_OK;
}

/* Leaves a finding the occurrences that are owned. Ranges have no others. */
static bool clip(finding *f, fragment owned)
{
    if (f->kind != MARK_CYCLE) {
        const int64_t period = max64(f->period, 1);
        const int64_t early = max64(floor_div(owned.begin - f->position - 1, period) + 1, 0);
        f->count = min64(f->count, floor_div(owned.end - f->position - 1, period) + 1) - early;
        f->position += early * period;
    }
    f->position -= owned.begin;
    return f->count > 0;
}

dulse_status dulse_judge_finish(judge *j, size_t first)
{
    close_plateau(j, true);
    finding *const findings = j->out->findings.data;
    size_t kept = first;
    for (size_t i = first; i < found_count(j); i++)
        if (clip(&findings[i], j->owned)) findings[kept++] = findings[i];
    j->out->findings.size = kept * sizeof *findings;
    return j->out_of_memory ? DULSE_ERROR_MEMORY : DULSE_OK;
}
