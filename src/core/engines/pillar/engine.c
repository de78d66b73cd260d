#include "core/engines/pillar/engine.h"

#include "core/engines/pillar/trace.h"
#include "core/index/internal.h"

/* Up to these, a CIGAR by LCP calls is quicker than one by vectors, and takes 32 MB at most. */
#define LETTERS_PER_TRACED_EDIT 64
#define MOST_TRACED_EDITS 2048

void dulse_pillar_begin(pillar_engine *e, const task *t)
{
    e->task = t;
    e->text_codes = NULL;
    e->matcher.checker.lookout = t->plan->lookout;
    e->text_length =
        floor_sub(min_size(t->chunk->length, t->look_to + t->group->reach), t->look_from);
    dulse_matcher_equip(&e->matcher, t->plan->isa, t->plan->limits.table_price,
                        t->plan->limits.periodic);
}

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
    const letter_rules *const rules = t->plan->patterns->rules;
    const size_t before = MAX_VECTOR_BYTES + t->group->reach;
    uint8_t *const memory =
        dulse_scratch_reserve(&e->codes, before + e->text_length + MAX_VECTOR_BYTES);
    if (!memory) return false;
    e->text_codes = memory + before;
    t->plan->kernels->encode(rules, t->chunk->letters + t->look_from, e->text_length,
                             e->text_length, e->text_codes);
    e->has_wildcards = rules->rule == MATCH_OVERLAP && has_wildcards(e->text_codes, e->text_length);
    return true;
}

/* The paper's internal setting: needle and text are parts of an index whose tables are there. */
static bool lay_out_in_index(pillar_engine *e, needle n, fragment *pattern)
{
    const task *const t = e->task;
    const pattern_origin *const origin = dulse_origin_of(t->plan->patterns, e->needle_id);
    size_t chunk_at = 0;
    if (!origin || !dulse_index_holds(origin->index, t->plan->patterns->alphabet, t->chunk->letters,
                                      &chunk_at))
        return false;
    const internal_strings *const whole = dulse_index_strings(
        origin->index, (int64_t)(n.length + e->text_length), t->plan->limits.table_price);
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
static bool keeps_progressions(const plan *p)
{
    return !p->modes && (p->report == DULSE_REPORT_RANGES ||
                         (p->report == DULSE_REPORT_ALL && p->answer == ANSWER_COUNTS));
}

static dulse_status mark_cycle(pillar_engine *e, const start_block *b)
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
    return dulse_mark_cycle(
        e->task, e->needle_id, e->segment,
        (run_cycle){runs, count, (uint64_t)b->period, (uint64_t)(b->end - e->shift)});
}

static dulse_status mark_listed(pillar_engine *e)
{
    const size_t count = COUNT_OF(e->starts, start);
    e->starts.size = 0;
    return dulse_mark(e->task, e->needle_id, e->starts.data, count);
}

/* The highest cost in a block that can still matter. */
static int64_t useful_cost(const pillar_engine *e, const start_block *b)
{
    const plan *const p = e->task->plan;
    int64_t lowest = INT64_MAX;
    if (p->modes || !p->lowest_costs) return lowest;
    for (size_t i = 0; i < b->count; i++)
        lowest = min64(lowest, b->starts[i].cost);
    return lower_cost(p, e->needle_id / 2, (uint32_t)lowest);
}

static dulse_status take_block(void *engine, const start_block *b)
{
    pillar_engine *const e = engine;
    const plan *const p = e->task->plan;
    if (b->period && keeps_progressions(p)) return mark_cycle(e, b);

    const bool one_turn_tells =
        !p->modes && (p->answer == ANSWER_COSTS || p->answer == ANSWER_TEXTS);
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
        if (COUNT_OF(e->starts, start) > MAX_STARTS) return JOB_CROWDED;
    }
    return has_valleys(p) ? DULSE_OK : mark_listed(e);
}

static fragment letters_of(const pillar_engine *e, const segment *s)
{
    const size_t from = e->task->look_from;
    return (fragment){(int64_t)max_size(s->begin, from) + e->shift,
                      (int64_t)min_size(s->end, from + e->text_length) + e->shift};
}

/* While the strings are at hand, a hit in a repeat need not be compared letter by letter. */
static bool align_marks(pillar_engine *e, fragment pattern, size_t first_mark)
{
    const task *const t = e->task;
    mark *const marks = t->out->marks.data;
    const int64_t most = min64(length_of(pattern) / LETTERS_PER_TRACED_EDIT, MOST_TRACED_EDITS);
    for (size_t i = first_mark; i < COUNT_OF(t->out->marks, mark) && !t->plan->modes; i++) {
        mark *const m = &marks[i];
        if (!needs_alignment(t->plan, m) || m->cost == 0 || m->cost > most) continue;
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

/* The starts of a segment that the task looks at, as far as the modes and the length allow. */
static fragment starts_of(const task *t, const segment *s, needle n)
{
    size_t to = min_size(t->look_to, floor_sub(s->end + 1 + n.k, n.length));
    if (t->plan->modes & DULSE_GLOBAL) to = s->offset == 0 ? min_size(to, s->begin + 1) : 0;
    if (is_settled(t->plan, s->text)) to = 0;
    return (fragment){(int64_t)max_size(s->begin, t->look_from), (int64_t)to};
}

dulse_status dulse_pillar_search(pillar_engine *e, dulse_engine engine, size_t needle_id,
                                 bool *served)
{
    const task *const t = e->task;
    const needle n = wanted_needle(t->plan, needle_id);
    const size_t first_mark = COUNT_OF(t->out->marks, mark);
    size_t first = 0, last = COUNT_OF(t->chunk->segments, segment);
    if (t->plan->modes & DULSE_PAIRS) {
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
        const fragment starts = starts_of(t, s, n);
        if (length_of(starts) <= 0) continue;
        if (pattern.begin == NOWHERE) {
            if (!lay_out(e, n, &pattern, served)) return DULSE_ERROR_MEMORY;
            if (!*served) return DULSE_OK;
            status = dulse_matcher_prepare(&e->matcher, engine, pattern, (int64_t)n.k);
        }
        if (status == DULSE_OK)
            status = dulse_match(&e->matcher, letters_of(e, s), starts.begin + e->shift,
                                 starts.end + e->shift, (start_sink){take_block, e});
    }
    if (status == DULSE_OK) status = mark_listed(e);
    return status != DULSE_OK || align_marks(e, pattern, first_mark) ? status : DULSE_ERROR_MEMORY;
}

void dulse_pillar_finish(pillar_engine *e, dulse_stats *stats)
{
    dulse_matcher_finish(&e->matcher, stats);
    scratch_free(&e->codes);
    scratch_free(&e->wavefronts);
    buffer_free(&e->starts);
    buffer_free(&e->runs);
}
