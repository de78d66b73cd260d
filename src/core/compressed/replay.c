/* A heap holds each cover's next event, and the next occurrence of each event that recurs. */
#include "core/compressed/stages.h"

#include "core/align/trace.h"
#include "core/compressed/walker.h"

typedef struct entry {
    int64_t position;
    const window_event *event;
    int64_t times; /* this one and those to come */
    walker *walker;
    bool is_first; /* of its event, so that the walker must move on */
} entry;

typedef struct replayer {
    const common_grammar *grammar;
    delivery *out;
    segment text;
    const node *root; /* of that text, in the common grammar */
    buffer heap;
    int64_t cycles_end; /* ranges are held back until every needle has got here */
    buffer runs, cigar;
    strings strings;
    scratch wavefronts;
} replayer;

static bool is_earlier(entry a, entry b)
{
    return a.position != b.position ? a.position < b.position : a.event->needle < b.event->needle;
}

static bool put(replayer *r, entry e)
{
    if (!buffer_append(&r->heap, &e, sizeof e)) return false;
    entry *const heap = r->heap.data;
    size_t at = COUNT_OF(r->heap, entry) - 1;
    for (; at > 0 && is_earlier(e, heap[(at - 1) / 2]); at = (at - 1) / 2)
        heap[at] = heap[(at - 1) / 2];
    heap[at] = e;
    return true;
}

static entry take_earliest(replayer *r)
{
    entry *const heap = r->heap.data;
    const size_t count = COUNT_OF(r->heap, entry) - 1;
    const entry earliest = heap[0];
    size_t at = 0;
    for (size_t child; (child = 2 * at + 1) < count; at = child) {
        child += child + 1 < count && is_earlier(heap[child + 1], heap[child]);
        if (!is_earlier(heap[child], heap[count])) break;
        heap[at] = heap[child];
    }
    heap[at] = heap[count];
    r->heap.size -= sizeof *heap;
    return earliest;
}

static bool put_next(replayer *r, walker *w)
{
    if (!dulse_walker_next(w)) return !w->out_of_memory;
    const window_event *const f = w->event;
    return put(r,
               (entry){w->origin + f->position, f, f->kind == EVENT_CYCLE ? 1 : f->count, w, true});
}

static dulse_status send_cycle(replayer *r, entry e)
{
    const window_event *const f = e.event;
    start_run *const runs = buffer_room(&r->runs, (size_t)f->count * sizeof *runs);
    if (!runs) return DULSE_ERROR_MEMORY;
    memcpy(runs, (const start_run *)e.walker->cover->found.runs.data + f->extra,
           (size_t)f->count * sizeof *runs);
    for (int64_t i = 0; i < f->count; i++)
        runs[i].first += (uint64_t)(e.position - f->position);
    r->cycles_end = max64(r->cycles_end, e.position + f->length);
    return dulse_ranges_add_cycle(&r->out->ranges, f->needle, &r->text,
                                  (run_cycle){runs, (size_t)f->count, (uint64_t)f->period,
                                              (uint64_t)(e.position + f->length)});
}

/* Its CIGAR is overwritten by the next, so the row goes at once. */
static dulse_status send_traced(replayer *r, text_event e)
{
    const node *const pattern = r->grammar->needles[e.needle];
    if (!r->strings.parsed) r->strings.parsed = dulse_parsed_new();
    if (!r->strings.parsed) return DULSE_ERROR_MEMORY;
    dulse_parsed_open(r->strings.parsed, pattern, r->root);
    int64_t length = 0;
    r->cigar.size = 0;
    if (!dulse_trace(&r->strings, &r->wavefronts, (fragment){-length_of_node(pattern), 0},
                     (fragment){(int64_t)e.position, length_of_node(r->root)}, e.cost, &r->cigar,
                     &length))
        return DULSE_ERROR_MEMORY;
    e.length = (uint64_t)length;
    e.cigar = r->cigar.data;
    const dulse_status status = dulse_deliver_event(r->out, &r->text, e);
    return status == DULSE_OK ? flush_rows(&r->out->out) : status;
}

static dulse_status send(replayer *r, entry e)
{
    if (r->cycles_end > 0 && e.position >= r->cycles_end) {
        r->cycles_end = 0;
        const dulse_status status = dulse_ranges_pause(&r->out->ranges);
        if (status != DULSE_OK) return status;
    }
    const window_event *const f = e.event;
    if (f->kind == EVENT_CYCLE) return send_cycle(r, e);
    text_event sent = {f->kind, f->needle, f->cost, (uint64_t)e.position, (uint64_t)f->length, ""};
    if (needs(r->out->query, NEEDS_ROWS) && (f->kind == EVENT_HIT || f->kind == EVENT_OPENS)) {
        if (f->length == UNALIGNED) return send_traced(r, sent);
        sent.cigar = (const char *)e.walker->cover->found.cigars.data + f->extra;
    }
    return dulse_deliver_event(r->out, &r->text, sent);
}

static dulse_status replay_text(replayer *r, const cover *covers, walker *walkers, size_t count,
                                size_t text)
{
    const uint32_t highest_cost = needs(r->out->query, NEEDS_BEST_PER_TEXT)
                                      ? dulse_lowest_in_text(covers, count, text)
                                      : NOTHING - 1;
    for (size_t i = 0; i < count; i++) {
        const cover *const d = &covers[i];
        dulse_walker_start(&walkers[i], d, *span_at(d, span_number_of_text(d, text)), highest_cost);
        if (!put_next(r, &walkers[i])) return DULSE_ERROR_MEMORY;
    }
    r->cycles_end = 0;
    if (needs(r->out->query, NEEDS_TEXTS)) {
        if (r->heap.size > 0) settle_text(r->out->query, r->text.text);
        r->heap.size = 0;
    }
    dulse_status status = DULSE_OK;
    for (size_t sent = 1; r->heap.size > 0 && status == DULSE_OK; sent++) {
        const entry e = take_earliest(r);
        const entry again = {e.position + e.event->period, e.event, e.times - 1, e.walker, false};
        if ((again.times > 0 && !put(r, again)) || (e.is_first && !put_next(r, e.walker)))
            return DULSE_ERROR_MEMORY;
        status = send(r, e);
        /* Rows that are counted or held back never reach the sink, which could stop them. */
        if (status == DULSE_OK && sent % ROWS_PER_BLOCK == 0)
            status = check_cancel(&r->out->query->cancel);
    }
    return status;
}

dulse_status dulse_replay(const cover *covers, size_t count, const text_part *part,
                          uint64_t first_text, const common_grammar *l, delivery *out,
                          dulse_stats *stats)
{
    replayer r = {.grammar = l, .out = out};
    walker *const walkers = calloc(count + 1, sizeof *walkers);
    dulse_status status = walkers ? DULSE_OK : DULSE_ERROR_MEMORY;
    for (size_t i = 0; i < part->string_count && status == DULSE_OK; i++) {
        r.text = (segment){.text = first_text + i, .name = part->strings[i].name};
        r.root = l->text_count ? l->texts[i] : NULL;
        status = replay_text(&r, covers, walkers, count, i);
    }
    if (status == DULSE_OK) status = dulse_delivery_pause(out);
    stats->lcp_calls += r.strings.lcp_calls;
    for (size_t i = 0; walkers && i < count; i++)
        buffer_free(&walkers[i].stack);
    free(walkers);
    free(r.strings.parsed);
    scratch_free(&r.wavefronts);
    buffer_free(&r.heap);
    buffer_free(&r.runs);
    buffer_free(&r.cigar);
    return status;
}
