/* The engines `lv`, `pillar` and `seaweed` on a chunk: lays needles and text out as plain strings,
 * and turns the matcher's blocks of starts into events. */
#include "core/engines/engine.h"
#include "core/align/trace.h"
#include "core/engines/pillar/matcher.h"
#include "core/engines/pillar/repeat_costs.h"
#include "core/index/internal.h"

/* Up to these, a CIGAR by LCP calls is quicker than one by vectors, and takes 32 MB at most. */
#define LETTERS_PER_TRACED_EDIT 64
#define MOST_TRACED_EDITS 2048

/* One thread's memory. */
typedef struct pillar_engine {
    matcher matcher;
    const task *task;
    size_t reach;
    scratch codes; /* room for a needle, then the text that the task looks at */
    uint8_t *text_codes;
    size_t text_length;
    bool has_wildcards;

    size_t needle_id;
    int64_t shift; /* from a position in the chunk to one among the strings */
    size_t segment;
    buffer starts, runs;
    scratch wavefronts;
} pillar_engine;

static bool has_wildcards(const uint8_t *codes, size_t count)
{
    uint8_t several = 0;
    for (size_t i = 0; i < count; i++)
        several |= codes[i] & (uint8_t)(codes[i] - 1);
    return several != 0;
}

static bool encode_text(pillar_engine *e)
{
    const task *const t = e->task;
    const letter_rules *const rules = t->query->patterns->rules;
    const size_t before = MAX_VECTOR_BYTES + e->reach;
    uint8_t *const memory =
        dulse_scratch_reserve(&e->codes, before + e->text_length + MAX_VECTOR_BYTES);
    if (!memory) return false;
    e->text_codes = memory + before;
    t->query->kernels->encode(rules, t->chunk->letters + t->look_from, e->text_length,
                              e->text_length, e->text_codes);
    e->has_wildcards = rules->rule == MATCH_OVERLAP && has_wildcards(e->text_codes, e->text_length);
    return true;
}

/* The paper's internal setting: needle and text are parts of an index whose tables are there. */
static bool lay_out_in_index(pillar_engine *e, needle n, fragment *pattern)
{
    const task *const t = e->task;
    const pattern_origin *const origin = dulse_origin_of(t->query->patterns, e->needle_id);
    size_t chunk_at = 0;
    if (!origin || !dulse_index_holds(origin->index, t->query->patterns->alphabet,
                                      t->chunk->letters, &chunk_at))
        return false;
    const internal_strings *const whole = dulse_index_strings(
        origin->index, (int64_t)(n.length + e->text_length), table_price_of(t->query->tuning));
    if (!whole) return false;
    dulse_plain_open(&e->matcher.strings.plain, whole->codes, whole->length, whole->tables);
    *pattern = (fragment){(int64_t)origin->position, (int64_t)(origin->position + n.length)};
    e->shift = (int64_t)chunk_at;
    return true;
}

static bool lay_out(pillar_engine *e, needle n, fragment *pattern, bool *served)
{
    *served = true;
    if (lay_out_in_index(e, n, pattern)) return true;
    if (!e->text_codes && !encode_text(e)) return false;
    *served = !e->has_wildcards;
    memcpy(e->text_codes - n.length, n.codes, n.length);
    dulse_plain_open(&e->matcher.strings.plain, e->text_codes - n.length,
                     (int64_t)(n.length + e->text_length), NULL);
    *pattern = (fragment){0, (int64_t)n.length};
    e->shift = pattern->end - (int64_t)e->task->look_from;
    return true;
}

/* Whether the answer needs no more of a start than that it is one. */
static bool keeps_progressions(const query *q)
{
    return needs(q, NEEDS_RANGES | NEEDS_COUNTS) &&
           needs_only(q, NEEDS_ROWS | NEEDS_RANGES | NEEDS_COUNTS | NEEDS_SOME_STARTS);
}

static dulse_status report_cycle(pillar_engine *e, const start_block *b)
{
    e->runs.size = 0;
    start_run *const runs = buffer_room(&e->runs, b->count * sizeof *runs);
    if (!runs) return DULSE_ERROR_MEMORY;
    size_t count = 0;
    for (size_t i = 0; i < b->count; i++) {
        if (i == 0 || b->starts[i].position > b->starts[i - 1].position + 1)
            runs[count++] = (start_run){(uint64_t)(b->starts[i].position - e->shift), 0};
        runs[count - 1].length++;
    }
    return dulse_report_cycle(
        e->task, e->needle_id, e->segment,
        (run_cycle){runs, count, (uint64_t)b->period, (uint64_t)(b->end - e->shift)});
}

static dulse_status report_listed(pillar_engine *e)
{
    const size_t count = COUNT_OF(e->starts, start);
    e->starts.size = 0;
    return dulse_report_starts(e->task, e->needle_id, e->starts.data, count);
}

/* The highest cost in a block that can still matter. */
static int64_t useful_cost(const pillar_engine *e, const start_block *b)
{
    const query *const q = e->task->query;
    int64_t lowest = INT64_MAX;
    if (!is_unconstrained(q) || !q->lowest_costs) return lowest;
    for (size_t i = 0; i < b->count; i++)
        lowest = min64(lowest, b->starts[i].cost);
    return lower_cost(q, e->needle_id / 2, (uint32_t)lowest);
}

static dulse_status take_block(void *context, const start_block *b)
{
    pillar_engine *const e = context;
    const query *const q = e->task->query;
    if (b->period && keeps_progressions(q)) return report_cycle(e, b);

    const bool one_turn_tells = needs_only(q, NEEDS_COSTS) || needs_only(q, NEEDS_TEXTS);
    const int64_t turns = one_turn_tells ? 1 : recurrences(b, 0), highest = useful_cost(e, b);
    const size_t before = e->starts.size;
    for (int64_t turn = 0; turn < turns && (turn == 0 || e->starts.size > before); turn++) {
        start *const listed = buffer_room(&e->starts, b->count * sizeof *listed);
        if (!listed) return DULSE_ERROR_MEMORY;
        size_t count = 0;
        for (size_t i = 0; i < b->count; i++) {
            const int64_t position = b->starts[i].position + turn * b->period;
            listed[count] = (start){(uint32_t)(position - e->shift), (uint32_t)b->starts[i].cost};
            count += b->starts[i].cost <= highest && (turn == 0 || position < b->end);
        }
        e->starts.size += count * sizeof *listed;
        if (COUNT_OF(e->starts, start) > MAX_STARTS) return SLICE_TOO_DENSE;
    }
    return needs(q, NEEDS_VALLEYS) ? DULSE_OK : report_listed(e);
}

static fragment letters_of(const pillar_engine *e, const segment *s)
{
    const size_t from = e->task->look_from;
    return (fragment){(int64_t)max_size(s->begin, from) + e->shift,
                      (int64_t)min_size(s->end, from + e->text_length) + e->shift};
}

/* While the strings are at hand, a hit in a repeat need not be compared letter by letter. */
static bool align_events(pillar_engine *e, fragment pattern, size_t first_event)
{
    const task *const t = e->task;
    event *const events = t->out->events.data;
    const int64_t most = min64(length_of(pattern) / LETTERS_PER_TRACED_EDIT, MOST_TRACED_EDITS);
    const bool serves =
        is_unconstrained(t->query) && !needs(t->query, NEEDS_LOCI | NEEDS_FEWEST_GAPS);
    for (size_t i = first_event; serves && i < COUNT_OF(t->out->events, event); i++) {
        event *const m = &events[i];
        if (!needs_alignment(t->query, m) || m->cost == 0 || m->cost > most) continue;
        const fragment text = {(int64_t)position_of(m) + e->shift,
                               letters_of(e, segment_at(t->chunk, m->segment)).end};
        int64_t length = 0;
        m->cigar = t->out->cigars.size;
        if (!dulse_trace(&e->matcher.strings, &e->wavefronts, pattern, text, m->cost,
                         &t->out->cigars, &length))
            return false;
        m->length = (uint32_t)length;
    }
    return true;
}

/* Sets *served to false, and reports nothing, if the text has wildcards. */
static dulse_status search_needle(pillar_engine *e, dulse_engine id, size_t needle_id, bool *served)
{
    const task *const t = e->task;
    const needle n = wanted_needle(t->query, needle_id);
    const size_t first_event = COUNT_OF(t->out->events, event);
    size_t first = 0, last = COUNT_OF(t->chunk->segments, segment);
    if (needs(t->query, NEEDS_PAIRS)) {
        first = (size_t)(needle_id / 2 - segment_at(t->chunk, 0)->text); /* may wrap */
        last = first < last ? first + 1 : 0;
    }
    e->needle_id = needle_id;
    e->starts.size = 0;
    *served = true;

    fragment pattern = {NOWHERE, NOWHERE};
    dulse_status status = DULSE_OK;
    for (e->segment = first; e->segment < last && status == DULSE_OK; e->segment++) {
        const segment *const s = segment_at(t->chunk, e->segment);
        const size_t end = min_size(t->look_to, end_of_allowed_starts(t->query, needle_id, n, s));
        const fragment starts = {(int64_t)max_size(s->begin, t->look_from), (int64_t)end};
        if (length_of(starts) <= 0) continue;
        if (pattern.begin == NOWHERE) {
            if (!lay_out(e, n, &pattern, served)) return DULSE_ERROR_MEMORY;
            if (!*served) return DULSE_OK;
            status = dulse_matcher_prepare(&e->matcher, id, pattern, (int64_t)n.k);
        }
        if (status == DULSE_OK)
            status = dulse_match(&e->matcher, letters_of(e, s), starts.begin + e->shift,
                                 starts.end + e->shift, (start_sink){take_block, e});
    }
    if (status == DULSE_OK) status = report_listed(e);
    return status != DULSE_OK || align_events(e, pattern, first_event) ? status
                                                                       : DULSE_ERROR_MEMORY;
}

/* Of the needles that a filter has declined, it takes those for which it beats a scan. */
static dulse_status search(void *workspace, const assignment *a)
{
    pillar_engine *const e = workspace;
    const task *const t = e->task = a->task;
    const query *const q = t->query;
    const size_t starts = t->look_to - t->look_from;
    e->reach = a->group->reach;
    e->text_codes = NULL;
    e->text_length = floor_sub(min_size(t->chunk->length, t->look_to + e->reach), t->look_from);
    dulse_matcher_equip(&e->matcher, q->isa, q->tuning, q->cancel);
    dulse_status status = DULSE_OK;
    for (const uint32_t *id = a->needles; id < a->needles + a->count && status == DULSE_OK; id++) {
        bool served = a->group->engine == a->engine ||
                      dulse_pillar_beats_verifying(q->patterns, q->kernels, *id, starts, starts);
        status = check_cancel(&q->cancel);
        if (status == DULSE_OK && served) status = search_needle(e, a->engine->id, *id, &served);
        if (status == DULSE_OK && !served) status = decline(a, id, 1);
    }
    return status;
}

static void finish(void *workspace, dulse_stats *stats)
{
    pillar_engine *const e = workspace;
    dulse_matcher_finish(&e->matcher, stats);
    scratch_free(&e->codes);
    scratch_free(&e->wavefronts);
    buffer_free(&e->starts);
    buffer_free(&e->runs);
}

static double cost(const workload *w, uint32_t id)
{
    return dulse_wavefront_cost(needle_at(w->query->patterns, id));
}

/* They compare letters for equality, and differ only in what the matcher makes of their id. */
#define ON_PILLAR                                                                                  \
    RUNS_ON_PILLAR, cost, .workspace_size = sizeof(pillar_engine), .search = search,               \
                          .finish = finish

const engine dulse_lv_engine = {
    DULSE_ENGINE_LV,
    {"lv", false, "Landau and Vishkin's wavefronts at every start, as a baseline."},
    ON_PILLAR};
const engine dulse_pillar_engine = {
    DULSE_ENGINE_PILLAR, {"pillar", false, "For long patterns in tandem repeats."}, ON_PILLAR};
const engine dulse_seaweed_engine = {
    DULSE_ENGINE_SEAWEED,
    {"seaweed", false, "As pillar, with Dynamic Puzzle Matching at any k."},
    ON_PILLAR};
