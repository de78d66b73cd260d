#include "core/report/events.h"

#include "base/prefetch.h"
#include "core/report/constraints.h"

/* From this cost on, an alignment takes far longer than a look at the watch. */
#define LOOKAHEAD ((size_t)4)
#define SLOW_ALIGNMENT 32

/* The state of one call to dulse_mark. */
typedef struct marker {
    const task *task;
    size_t needle_id, pattern_length;
    size_t segment; /* of the run in hand */
    size_t bytes;   /* that the new marks will take, with their CIGARs */
    size_t allowed; /* bytes */
    uint32_t tally; /* hits, when counting */
    dulse_status status;
} marker;

static marker marker_for(const task *t, size_t needle_id, size_t segment_index)
{
    const bool divisible = t->to - t->from > 1;
    return (marker){.task = t,
                    .needle_id = needle_id,
                    .segment = segment_index,
                    .pattern_length = needle_at(t->plan->patterns, needle_id).length,
                    .allowed =
                        divisible ? floor_sub(t->plan->limits.job_bytes, *t->job_bytes) : SIZE_MAX};
}

static void add(marker *m, mark_kind kind, start at, size_t length)
{
    const mark added = {.key = (uint64_t)at.position << 32 | m->needle_id,
                        .segment = (uint32_t)m->segment,
                        .cost = at.cost,
                        .length = (uint32_t)length,
                        .kind = kind};
    m->bytes += sizeof added;
    if (needs_alignment(m->task->plan, &added)) m->bytes += cigar_bound(m->pattern_length, at.cost);
    if (m->bytes > m->allowed)
        m->status = JOB_CROWDED;
    else if (!buffer_append(&m->task->out->marks, &added, sizeof added))
        m->status = DULSE_ERROR_MEMORY;
}

static bool owned(const marker *m, start s)
{
    return s.position >= m->task->from && s.position < m->task->to;
}

/* Reports those of `count` consecutive starts that belong to the task. */
static void add_all(marker *m, const start *run, size_t count)
{
    const plan *const p = m->task->plan;
    const size_t first = min_size(count, floor_sub(m->task->from, run->position));
    const size_t last = min_size(count, floor_sub(m->task->to, run->position));
    if (first == last) return;
    if (p->answer == ANSWER_COUNTS && p->report != DULSE_REPORT_BEST_PER_TEXT) {
        m->tally += (uint32_t)(last - first);
    } else if (p->report == DULSE_REPORT_RANGES) {
        add(m, MARK_RUN, run[first], last - first);
    } else {
        for (size_t i = first; i < last && m->status == DULSE_OK; i++)
            add(m, MARK_HIT, run[i], 0);
    }
}

static bool is_cut_by_short_margin(const task *t, size_t first, size_t last)
{
    return t->margins_were_short && last >= t->from && first < t->to &&
           (first == t->look_from || last + 1 == t->look_to);
}

static void add_cheapest(marker *m, const start *run, size_t count, size_t highest_cost)
{
    for (size_t i = 0; i < count && m->status == DULSE_OK; i++)
        if (run[i].cost <= highest_cost) add_all(m, run + i, 1);
}

/* `run` is a maximal run of consecutive starts, so whatever borders it costs more than k. Where
 * the margins cut it short, the part of equal cost at the cut is either wide or not the task's. */
static void add_valleys(marker *m, const start *run, size_t count, size_t highest_cost)
{
    for (size_t first = 0, last = 0; first < count && m->status == DULSE_OK; first = last) {
        const uint32_t cost = run[first].cost;
        while (last < count && run[last].cost == cost)
            last++;
        if (cost > highest_cost) continue;
        const bool falls_in = first == 0 || run[first - 1].cost > cost;
        const bool climbs_out = last == count || run[last].cost > cost;
        if (cost == 0) {
            add_all(m, run + first, last - first);
        } else if (is_cut_by_short_margin(m->task, run[first].position, run[last - 1].position)) {
            *m->task->margins_were_short = true;
            m->status = JOB_CROWDED;
        } else if (last - first <= NARROW_VALLEY) {
            if (falls_in && climbs_out) add_all(m, run + first, 1);
        } else {
            if (falls_in && owned(m, run[first])) add(m, MARK_OPENS, run[first], 0);
            if (owned(m, run[last - 1]))
                add(m, climbs_out ? MARK_CLOSES : MARK_SINKS, run[last - 1], 0);
        }
    }
}

/* Every start lies above some hit, so a start's cost bounds the best hits'. A start in the margin
 * whose letters are cut short can only seem dearer than it is. Returns the new bound. */
static uint32_t lower_best_cost(const plan *p, size_t pattern, const start *starts, size_t count)
{
    uint32_t lowest = UINT32_MAX;
    for (size_t i = 0; i < count; i++)
        if (starts[i].cost < lowest) lowest = starts[i].cost;
    return lower_cost(p, pattern, lowest);
}

static void settle_texts(const task *t, const start *starts, size_t count)
{
    for (size_t i = 0, index = t->first_segment; i < count; i++) {
        index = find_segment(t->chunk, index, starts[i].position);
        settle_text(t->plan, segment_at(t->chunk, index)->text);
    }
}

dulse_status dulse_mark(const task *t, size_t needle_id, start *starts, size_t count)
{
    const dulse_status status =
        t->plan->modes && count > 0 ? dulse_apply_modes(t, needle_id, starts, &count) : DULSE_OK;
    return status == DULSE_OK ? dulse_mark_hits(t, needle_id, starts, count) : status;
}

dulse_status dulse_mark_hits(const task *t, size_t needle_id, const start *starts, size_t count)
{
    if (count == 0) return DULSE_OK;
    const plan *const p = t->plan;
    const uint32_t highest_cost =
        p->lowest_costs ? lower_best_cost(p, needle_id / 2, starts, count) : UINT32_MAX;
    if (p->answer == ANSWER_TEXTS) settle_texts(t, starts, count);
    if (p->answer == ANSWER_TEXTS || p->answer == ANSWER_COSTS) return DULSE_OK;

    marker m = marker_for(t, needle_id, t->first_segment);
    for (size_t first = 0, last = 0; first < count && m.status == DULSE_OK; first = last) {
        m.segment = find_segment(t->chunk, m.segment, starts[first].position);
        const size_t most = segment_at(t->chunk, m.segment)->end - starts[first].position + 1;
        while (last < count && last - first < most &&
               starts[last].position - starts[first].position == last - first)
            last++;
        if (has_valleys(p))
            add_valleys(&m, starts + first, last - first, highest_cost);
        else if (p->lowest_costs)
            add_cheapest(&m, starts + first, last - first, highest_cost);
        else
            add_all(&m, starts + first, last - first);
    }
    if (m.tally > 0) add(&m, MARK_COUNT, (start){starts->position, highest_cost}, m.tally);
    if (m.bytes > 0) atomic_fetch_add(t->job_bytes, m.bytes);
    return m.status;
}

/* A cycle is stored as its period and its number of runs, which follow. */
typedef struct cycle_header {
    uint64_t period, count;
} cycle_header;

dulse_status dulse_mark_cycle(const task *t, size_t needle_id, size_t segment_index,
                              run_cycle cycle)
{
    marker m = marker_for(t, needle_id, segment_index);
    const start first = {(uint32_t)cycle.runs[0].first, 0};
    if (t->plan->answer == ANSWER_COUNTS) {
        add(&m, MARK_COUNT, first, (size_t)dulse_cycle_starts(cycle));
    } else {
        const cycle_header header = {cycle.period, cycle.count};
        const size_t at = t->out->cigars.size;
        if (!buffer_append(&t->out->cigars, &header, sizeof header) ||
            !buffer_append(&t->out->cigars, cycle.runs, cycle.count * sizeof *cycle.runs))
            return DULSE_ERROR_MEMORY;
        m.bytes = t->out->cigars.size - at;
        add(&m, MARK_CYCLE, first, (size_t)cycle.end - first.position);
        if (m.status == DULSE_OK)
            ((mark *)t->out->marks.data)[COUNT_OF(t->out->marks, mark) - 1].cigar = at;
    }
    atomic_fetch_add(t->job_bytes, m.bytes);
    return m.status;
}

run_cycle dulse_cycle_of(const mark *m, const mark_list *list, const segment *s, buffer *runs)
{
    const uint8_t *const stored = (const uint8_t *)list->cigars.data + m->cigar;
    cycle_header header;
    memcpy(&header, stored, sizeof header);
    start_run *const copy = buffer_room(runs, (size_t)header.count * sizeof *copy);
    if (copy) memcpy(copy, stored + sizeof header, (size_t)header.count * sizeof *copy);
    for (size_t i = 0; copy && i < header.count; i++)
        copy[i].first = text_position(s, (size_t)copy[i].first);
    return (run_cycle){copy, (size_t)header.count, header.period,
                       text_position(s, position_of(m)) + m->length};
}

dulse_status dulse_align_marks(const task *t)
{
    mark *const marks = t->out->marks.data;
    const size_t count = COUNT_OF(t->out->marks, mark);
    for (size_t i = 0; i < count; i++) {
        mark *const m = &marks[i];
        if (!needs_alignment(t->plan, m)) continue;
        /* In a large batch, the strings have left the cache since they were verified. */
        if (i + 2 * LOOKAHEAD < count) {
            const mark *const soon = m + LOOKAHEAD;
            const needle n = needle_at(t->plan->patterns, needle_of(soon));
            __builtin_prefetch(entry_of(t->plan->patterns, needle_of(soon + LOOKAHEAD)));
            prefetch_start(n.codes, n.length);
            prefetch_start(t->chunk->letters + position_of(soon), n.length);
        }
        needle pattern = needle_at(t->plan->patterns, needle_of(m));
        pattern.k = m->cost;
        const size_t available = segment_at(t->chunk, m->segment)->end - position_of(m);
        m->cigar = t->out->cigars.size;
        dulse_status status = dulse_align(t->aligner, pattern, t->chunk->letters + position_of(m),
                                          available, &t->out->cigars, &m->length);
        if (status == DULSE_OK && m->cost >= SLOW_ALIGNMENT)
            status = ask_lookout(&t->plan->lookout);
        if (status != DULSE_OK) return status;
    }
    return DULSE_OK;
}

bool dulse_marks_move(mark_list *to, mark_list *from)
{
    if (to->marks.size == 0) {
        const mark_list empty = *to;
        *to = *from;
        *from = empty;
        return true;
    }
    mark *const marks = from->marks.data;
    for (size_t i = 0; i < COUNT_OF(from->marks, mark); i++)
        marks[i].cigar += to->cigars.size;
    return buffer_append(&to->marks, from->marks.data, from->marks.size) &&
           buffer_append(&to->cigars, from->cigars.data, from->cigars.size);
}
