#include "core/report/delivery.h"

#include "base/numbers.h"

/* The hit that a wide plateau gives if the cost after it turns out higher. */
typedef struct wide_valley {
    uint64_t first, length;
    uint32_t cost; /* 0 if none is open */
    char *cigar;
    bool is_listed; /* among the opened */
} wide_valley;

dulse_status dulse_delivery_start(delivery *d, const query *q, dulse_sink sink, void *context)
{
    const size_t patterns = pattern_count(q->patterns);
    *d = (delivery){.query = q,
                    .out = {.sink = sink, .context = context},
                    .ranges = {.out = &d->out, .patterns = q->patterns},
                    .best = {.query = q, .out = &d->out}};
    if (!needs(q, NEEDS_COUNTS)) return DULSE_OK;
    memset(q->counts, 0, patterns * sizeof *q->counts);
    if (!needs(q, NEEDS_BEST)) return DULSE_OK;
    d->counted_costs = calloc(patterns + 1, sizeof *d->counted_costs);
    return d->counted_costs ? DULSE_OK : DULSE_ERROR_MEMORY;
}

dulse_status dulse_deliver_count(delivery *d, size_t pattern, uint32_t cost, uint64_t hits)
{
    uint64_t *const count = &d->query->counts[pattern];
    if (d->counted_costs) {
        if (*count > 0 && cost > d->counted_costs[pattern]) return DULSE_OK;
        if (cost < d->counted_costs[pattern]) *count = 0;
        d->counted_costs[pattern] = cost;
    }
    if (!__builtin_add_overflow(*count, hits, count)) return DULSE_OK;
    return fail_for_pattern(d->query, DULSE_ERROR_LIMIT, DULSE_CAUSE_COUNT, pattern);
}

static inline dulse_status send_row(delivery *d, const segment *s, text_event e)
{
    const dulse_hit hit = {.pattern = e.needle / 2,
                           .text = s->text,
                           .start = e.position,
                           .end = e.position + e.length,
                           .cost = e.cost,
                           .text_name = s->name,
                           .cigar = e.cigar,
                           .strand = strand_of(e.needle)};
    if (needs(d->query, NEEDS_BEST | NEEDS_BEST_PER_TEXT)) return dulse_best_add(&d->best, &hit);
    return queue_hit(&d->out, &hit);
}

static dulse_status send_locus(void *context, const locus *row, const char *cigar)
{
    delivery *const d = context;
    if (needs(d->query, NEEDS_COUNTS) && !needs(d->query, NEEDS_BEST_PER_TEXT))
        return dulse_deliver_count(d, row->needle / 2, row->cost, 1);
    const segment text = {d->loci.text, .name = d->loci.name.data};
    return send_row(
        d, &text, (text_event){EVENT_HIT, row->needle, row->cost, row->start, row->length, cigar});
}

/* A wide valley that is still open may yet give a row at its beginning. */
static dulse_status release_loci(delivery *d, uint64_t frontier)
{
    uint32_t *const opened = d->opened.data;
    size_t still_open = 0;
    for (size_t i = 0; i < COUNT_OF(d->opened, uint32_t); i++) {
        wide_valley *const v = &d->valleys[opened[i]];
        v->is_listed = v->cost > 0 && frontier < WHOLE_TEXT;
        if (!v->is_listed) continue;
        opened[still_open++] = opened[i];
        frontier = min_size(frontier, v->first);
    }
    d->opened.size = still_open * sizeof *opened;
    dulse_status status = dulse_loci_release(&d->loci, d->query->patterns, frontier, send_locus, d);
    if (status == DULSE_OK) status = flush_rows(&d->out);
    dulse_loci_forget(&d->loci);
    return status;
}

static dulse_status turn_to_text(delivery *d, const segment *s)
{
    if (d->loci.name.size > 0 && d->loci.text == s->text) return DULSE_OK;
    const dulse_status status = release_loci(d, WHOLE_TEXT);
    d->loci.text = s->text;
    d->loci.name.size = 0;
    return buffer_append(&d->loci.name, s->name, strlen(s->name) + 1) ? status : DULSE_ERROR_MEMORY;
}

static inline dulse_status send_hit(delivery *d, const segment *s, text_event e)
{
    if (!needs(d->query, NEEDS_LOCI)) return send_row(d, s, e);
    const locus row = {e.position, (uint32_t)e.length, e.cost, .needle = e.needle};
    return dulse_loci_add(&d->loci, row, e.cigar) ? DULSE_OK : DULSE_ERROR_MEMORY;
}

static dulse_status open_valley(delivery *d, text_event e)
{
    if (!d->valleys) d->valleys = calloc(2 * pattern_count(d->query->patterns), sizeof *d->valleys);
    if (!d->valleys) return DULSE_ERROR_MEMORY;
    wide_valley *const v = &d->valleys[e.needle];
    free(v->cigar);
    d->open_valleys += v->cost == 0;
    const bool is_new = needs(d->query, NEEDS_LOCI) && !v->is_listed;
    *v = (wide_valley){e.position, e.length, e.cost, strdup(e.cigar), v->is_listed || is_new};
    return v->cigar && (!is_new || buffer_append(&d->opened, &e.needle, sizeof e.needle))
               ? DULSE_OK
               : DULSE_ERROR_MEMORY;
}

/* A plateau that was entered from below never opened. */
static dulse_status close_valley(delivery *d, const segment *s, text_event e)
{
    if (!d->valleys || d->valleys[e.needle].cost == 0) return DULSE_OK;
    wide_valley *const v = &d->valleys[e.needle];
    const bool is_hit = is_wide_valley(EVENT_OPENS, v->cost, e.kind, e.cost);
    v->cost = 0;
    d->open_valleys--;
    if (!is_hit) return DULSE_OK;
    if (counts_at_once(d->query)) return dulse_deliver_count(d, e.needle / 2, e.cost, 1);
    const dulse_status status =
        send_hit(d, s, (text_event){EVENT_HIT, e.needle, e.cost, v->first, v->length, v->cigar});
    return status == DULSE_OK ? flush_rows(&d->out) : status; /* the next valley frees it */
}

dulse_status dulse_deliver_event(delivery *d, const segment *s, text_event e)
{
    switch (e.kind) {
    case EVENT_HIT: return send_hit(d, s, e);
    case EVENT_RUN:
        return dulse_ranges_add(&d->ranges, e.needle, s, (start_run){e.position, e.length});
    case EVENT_COUNT: return dulse_deliver_count(d, e.needle / 2, e.cost, e.length);
    case EVENT_OPENS: return open_valley(d, e);
    default: return close_valley(d, s, e);
    }
}

static dulse_status deliver_chunk_event(delivery *d, const event *m, const segment *s,
                                        const event_list *list)
{
    if (m->kind == EVENT_CYCLE) {
        const run_cycle cycle = dulse_cycle_of(m, list, s, &d->runs);
        return cycle.runs ? dulse_ranges_add_cycle(&d->ranges, needle_of(m), s, cycle)
                          : DULSE_ERROR_MEMORY;
    }
    const dulse_status status = needs(d->query, NEEDS_LOCI) ? turn_to_text(d, s) : DULSE_OK;
    if (status != DULSE_OK) return status;
    const char *const cigars = needs(d->query, NEEDS_ROWS) ? list->cigars.data : NULL;
    const text_event e = {m->kind,   (uint32_t)needle_of(m),
                          m->cost,   text_position(s, start_of(m)),
                          m->length, cigars && is_row(m) ? cigars + m->cigar : ""};
    return e.kind == EVENT_HIT ? send_hit(d, s, e) : dulse_deliver_event(d, s, e);
}

dulse_status dulse_delivery_pause(delivery *d)
{
    const dulse_status status = dulse_ranges_pause(&d->ranges);
    return status == DULSE_OK ? flush_rows(&d->out) : status;
}

dulse_status dulse_deliver(delivery *d, const chunk *c, const event_list *list)
{
    const event *const events = list->events.data;
    dulse_status status = DULSE_OK;
    for (size_t i = 0; i < COUNT_OF(list->events, event) && status == DULSE_OK; i++)
        if (!d->only_closes || events[i].kind == EVENT_CLOSES || events[i].kind == EVENT_SINKS)
            status = deliver_chunk_event(d, &events[i], segment_at(c, events[i].segment), list);
    if (status == DULSE_OK && list->events.size > 0 && is_due(&d->loci)) {
        const event *const last = &events[COUNT_OF(list->events, event) - 1];
        status = release_loci(d, text_position(segment_at(c, last->segment), position_of(last)));
    }
    return status == DULSE_OK ? dulse_delivery_pause(d) : status;
}

dulse_status dulse_delivery_finish(delivery *d)
{
    dulse_status status = dulse_ranges_close(&d->ranges);
    if (status == DULSE_OK && needs(d->query, NEEDS_LOCI)) status = release_loci(d, WHOLE_TEXT);
    if (status == DULSE_OK) status = dulse_best_send(&d->best);
    return status == DULSE_OK ? flush_rows(&d->out) : status;
}

uint64_t dulse_delivered(const delivery *d, uint64_t text_count)
{
    const query *const q = d->query;
    uint64_t rows = d->out.sent;
    for (size_t i = 0; needs(q, NEEDS_COSTS) && i < pattern_count(q->patterns); i++)
        rows += q->lowest_costs[i] != DULSE_NO_HIT;
    for (uint64_t i = 0; needs(q, NEEDS_TEXTS) && i < text_count; i++)
        rows += q->texts_hit[i];
    for (size_t i = 0; needs(q, NEEDS_COUNTS) && i < pattern_count(q->patterns); i++)
        rows = saturated_sum(rows, q->counts[i]);
    return rows;
}

void dulse_delivery_free(delivery *d)
{
    for (size_t i = 0; d->valleys && i < 2 * pattern_count(d->query->patterns); i++)
        free(d->valleys[i].cigar);
    free(d->valleys);
    free(d->counted_costs);
    dulse_ranges_free(&d->ranges);
    buffer_free(&d->runs);
    dulse_best_free(&d->best);
    dulse_loci_free(&d->loci);
    buffer_free(&d->opened);
    row_queue_free(&d->out);
}
