#include "core/report/events.h"

#include "base/prefetch.h"

#define LOOKAHEAD ((size_t)4) /* hits whose letters are fetched before they are aligned */

/* From this cost on, an alignment takes far longer than a look at the watch. */
#define SLOW_ALIGNMENT 32

/* The state of one call to dulse_report_starts. */
typedef struct reporter {
    const task *task;
    size_t needle_id, pattern_length;
    size_t segment;        /* of the run in hand */
    size_t bytes;          /* that the new events will take, with their CIGARs */
    size_t allowed;        /* bytes */
    uint32_t highest_cost; /* that can still be the best */
    size_t width;          /* of the plateau in hand */
    uint32_t counted;      /* hits */
    dulse_status status;
} reporter;

static reporter reporter_for(const task *t, size_t needle_id, size_t segment_index)
{
    const bool divisible = t->to - t->from > 1;
    return (reporter){.task = t,
                      .needle_id = needle_id,
                      .segment = segment_index,
                      .pattern_length = needle_at(t->query->patterns, needle_id).length,
                      .allowed = divisible ? floor_sub(t->most_bytes, *t->bytes) : SIZE_MAX};
}

static void add(reporter *m, event_kind kind, start at, size_t length)
{
    const event added = {.key = (uint64_t)at.position << 32 | m->needle_id,
                         .cigar = m->width,
                         .segment = (uint32_t)m->segment,
                         .cost = at.cost,
                         .length = (uint32_t)length,
                         .kind = kind};
    m->bytes += sizeof added;
    if (needs_alignment(m->task->query, &added))
        m->bytes += cigar_bound(m->pattern_length, at.cost);
    if (m->bytes > m->allowed)
        m->status = SLICE_TOO_DENSE;
    else if (!buffer_append(&m->task->out->events, &added, sizeof added))
        m->status = DULSE_ERROR_MEMORY;
}

/* Reports those of `count` consecutive starts of one cost that belong to the task. */
static void add_owned(reporter *m, event_kind kind, start first, size_t count)
{
    const query *const q = m->task->query;
    const size_t from = max_size(first.position, m->task->from);
    const size_t to = min_size(first.position + count, m->task->to);
    if (from >= to) return;
    first.position = (uint32_t)from;
    if (kind == EVENT_HIT && counts_at_once(q)) {
        m->counted += (uint32_t)(to - from);
    } else if (needs(q, NEEDS_RANGES)) {
        add(m, EVENT_RUN, first, to - from);
    } else {
        for (; first.position < to && m->status == DULSE_OK; first.position++)
            add(m, kind, first, 0);
    }
}

static bool is_cut_by_short_margin(const task *t, plateau p)
{
    return t->has_short_margins && p.cost > 0 && (size_t)p.end > t->from &&
           (size_t)p.first < t->to &&
           ((size_t)p.first == t->look_from || (size_t)p.end == t->look_to);
}

/* Inlined, since most plateaus give no event, and dense counts have one at every other start. */
static inline __attribute__((always_inline)) void add_plateau(reporter *m, plateau p)
{
    plateau_event events[2];
    const size_t count = events_of_plateau(p, events);
    if ((count == 0 && !m->task->has_short_margins) || p.cost > m->highest_cost) return;
    if (is_cut_by_short_margin(m->task, p)) m->status = MARGINS_TOO_SHORT;
    if (needs(m->task->query, NEEDS_LOCI)) m->width = (size_t)(p.end - p.first);
    for (size_t i = 0; i < count && m->status == DULSE_OK; i++)
        add_owned(m, events[i].kind, (start){(uint32_t)events[i].position, p.cost},
                  (size_t)events[i].count);
}

/* `run` is a maximal run of consecutive starts, so whatever borders it costs more than k. Where
 * full margins cut it short, the plateau at the cut is either wide or not the task's. */
static void add_run(reporter *m, const start *run, size_t count)
{
    const query *const q = m->task->query;
    if (needs(q, NEEDS_VALLEYS)) {
        plateau open = {0};
        for (size_t first = 0, end = 0; first < count && m->status == DULSE_OK; first = end) {
            const start s = run[first];
            for (end++; end < count && run[end].cost == s.cost;)
                end++;
            add_plateau(m, extend_plateau(&open, s.position, (int64_t)(end - first), s.cost));
        }
        if (m->status == DULSE_OK) add_plateau(m, open);
    } else if (needs(q, NEEDS_COUNTS | NEEDS_RANGES) &&
               !needs(q, NEEDS_BEST | NEEDS_BEST_PER_TEXT)) {
        add_owned(m, EVENT_HIT, run[0], count); /* their costs do not matter */
    } else {
        for (size_t i = 0; i < count && m->status == DULSE_OK; i++)
            if (run[i].cost <= m->highest_cost) add_owned(m, EVENT_HIT, run[i], 1);
    }
}

/* Every start lies above some hit, so a start's cost bounds the best hits'. A start in the margin
 * whose letters are cut short can only seem dearer than it is. Returns the new bound. */
static uint32_t lower_best_cost(const query *q, size_t pattern, const start *starts, size_t count)
{
    uint32_t lowest = UINT32_MAX;
    for (size_t i = 0; i < count; i++)
        if (starts[i].cost < lowest) lowest = starts[i].cost;
    return lower_cost(q, pattern, lowest);
}

static void settle_texts(const task *t, const start *starts, size_t count)
{
    for (size_t i = 0, index = t->first_segment; i < count; i++) {
        index = find_segment(t->chunk, index, starts[i].position);
        settle_text(t->query, segment_at(t->chunk, index)->text);
    }
}

dulse_status dulse_report_starts(const task *t, size_t needle_id, start *starts, size_t count)
{
    const dulse_status status = is_unconstrained(t->query)
                                    ? DULSE_OK
                                    : dulse_apply_constraints(t, needle_id, starts, &count);
    return status == DULSE_OK ? dulse_report_hits(t, needle_id, starts, count) : status;
}

dulse_status dulse_report_hits(const task *t, size_t needle_id, const start *starts, size_t count)
{
    if (count == 0) return DULSE_OK;
    const query *const q = t->query;
    const uint32_t highest_cost =
        q->lowest_costs ? lower_best_cost(q, needle_id / 2, starts, count) : UINT32_MAX;
    if (needs(q, NEEDS_TEXTS)) settle_texts(t, starts, count);
    if (needs(q, NEEDS_TEXTS | NEEDS_COSTS)) return DULSE_OK;

    reporter m = reporter_for(t, needle_id, t->first_segment);
    m.highest_cost = highest_cost;
    for (size_t first = 0, last = 0; first < count && m.status == DULSE_OK; first = last) {
        m.segment = find_segment(t->chunk, m.segment, starts[first].position);
        const size_t most = segment_at(t->chunk, m.segment)->end - starts[first].position + 1;
        while (last < count && last - first < most &&
               starts[last].position - starts[first].position == last - first)
            last++;
        add_run(&m, starts + first, last - first);
    }
    if (m.counted > 0) add(&m, EVENT_COUNT, (start){starts->position, highest_cost}, m.counted);
    if (m.bytes > 0) atomic_fetch_add(t->bytes, m.bytes);
    return m.status;
}

/* A cycle is stored as its period and its number of runs, which follow. */
typedef struct cycle_header {
    uint64_t period, count;
} cycle_header;

dulse_status dulse_report_cycle(const task *t, size_t needle_id, size_t segment_index,
                                run_cycle cycle)
{
    reporter m = reporter_for(t, needle_id, segment_index);
    const start first = {(uint32_t)cycle.runs[0].first, 0};
    if (needs(t->query, NEEDS_COUNTS)) {
        add(&m, EVENT_COUNT, first, (size_t)dulse_cycle_starts(cycle));
    } else {
        const cycle_header header = {cycle.period, cycle.count};
        const size_t at = t->out->cigars.size;
        if (!buffer_append(&t->out->cigars, &header, sizeof header) ||
            !buffer_append(&t->out->cigars, cycle.runs, cycle.count * sizeof *cycle.runs))
            return DULSE_ERROR_MEMORY;
        m.bytes = t->out->cigars.size - at;
        add(&m, EVENT_CYCLE, first, (size_t)cycle.end - first.position);
        if (m.status == DULSE_OK)
            ((event *)t->out->events.data)[COUNT_OF(t->out->events, event) - 1].cigar = at;
    }
    atomic_fetch_add(t->bytes, m.bytes);
    return m.status;
}

run_cycle dulse_cycle_of(const event *m, const event_list *list, const segment *s, buffer *runs)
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

dulse_status dulse_align_events(const task *t)
{
    const bool has_lengths = needs(t->query, NEEDS_LOCI);
    const dulse_status chosen = has_lengths ? dulse_choose_starts(t) : DULSE_OK;
    if (chosen != DULSE_OK || !needs(t->query, NEEDS_ROWS)) return chosen;
    event *const events = t->out->events.data;
    const size_t count = COUNT_OF(t->out->events, event);
    for (size_t i = 0; i < count; i++) {
        event *const m = &events[i];
        if (has_lengths ? !is_row(m) : !needs_alignment(t->query, m)) continue;
        /* In a large batch, the strings have left the cache since they were verified. */
        if (i + 2 * LOOKAHEAD < count) {
            const event *const soon = m + LOOKAHEAD;
            const needle n = needle_at(t->query->patterns, needle_of(soon));
            __builtin_prefetch(entry_of(t->query->patterns, needle_of(soon + LOOKAHEAD)));
            prefetch_start(n.codes, n.length);
            prefetch_start(t->chunk->letters + position_of(soon), n.length);
        }
        needle pattern = needle_at(t->query->patterns, needle_of(m));
        pattern.k = m->cost;
        const size_t available = segment_at(t->chunk, m->segment)->end - start_of(m);
        m->cigar = t->out->cigars.size;
        dulse_status status = dulse_align(t->aligner, pattern, t->chunk->letters + start_of(m),
                                          available, &t->out->cigars, &m->length);
        if (status == DULSE_OK && m->cost >= SLOW_ALIGNMENT)
            status = check_cancel(&t->query->cancel);
        if (status != DULSE_OK) return status;
    }
    return DULSE_OK;
}

bool dulse_events_move(event_list *to, event_list *from)
{
    if (to->events.size == 0) {
        const event_list empty = *to;
        *to = *from;
        *from = empty;
        return true;
    }
    event *const events = from->events.data;
    for (size_t i = 0; i < COUNT_OF(from->events, event); i++)
        events[i].cigar += to->cigars.size;
    return buffer_append(&to->events, from->events.data, from->events.size) &&
           buffer_append(&to->cigars, from->cigars.data, from->cigars.size);
}
