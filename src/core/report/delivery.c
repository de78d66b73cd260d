#include "core/report/delivery.h"

#include "base/numbers.h"

/* The hit that a wide run of equal cost gives if the cost after it turns out higher. */
typedef struct wide_valley {
    uint64_t first, length;
    uint32_t cost; /* 0 if none is open */
    char *cigar;
} wide_valley;

dulse_status dulse_delivery_start(delivery *d, const plan *p, uint64_t *counts, dulse_sink sink,
                                  void *context)
{
    const size_t patterns = pattern_count(p->patterns);
    *d = (delivery){.plan = p,
                    .out = {.sink = sink, .context = context},
                    .counts = counts,
                    .ranges = {.out = &d->out, .patterns = p->patterns},
                    .best = {.plan = p, .out = &d->out, .counts = counts}};
    if (!counts) return DULSE_OK;
    memset(counts, 0, patterns * sizeof *counts);
    if (p->report != DULSE_REPORT_BEST) return DULSE_OK;
    d->counted_costs = calloc(patterns + 1, sizeof *d->counted_costs);
    return d->counted_costs ? DULSE_OK : DULSE_ERROR_MEMORY;
}

dulse_status dulse_deliver_count(delivery *d, size_t pattern, uint32_t cost, uint64_t hits)
{
    if (d->counted_costs) {
        if (d->counts[pattern] > 0 && cost > d->counted_costs[pattern]) return DULSE_OK;
        if (cost < d->counted_costs[pattern]) d->counts[pattern] = 0;
        d->counted_costs[pattern] = cost;
    }
    return __builtin_add_overflow(d->counts[pattern], hits, &d->counts[pattern]) ? DULSE_ERROR_LIMIT
                                                                                 : DULSE_OK;
}

static inline dulse_status send_hit(delivery *d, const segment *s, event e)
{
    const dulse_hit hit = {.pattern = e.needle / 2,
                           .text = s->text,
                           .start = e.position,
                           .end = e.position + e.length,
                           .cost = e.cost,
                           .text_name = s->name,
                           .cigar = e.cigar,
                           .strand = strand_of(e.needle)};
    if (d->plan->report == DULSE_REPORT_BEST || d->plan->report == DULSE_REPORT_BEST_PER_TEXT)
        return dulse_best_add(&d->best, &hit);
    return outbox_add_hit(&d->out, &hit);
}

static dulse_status open_valley(delivery *d, event e)
{
    if (!d->valleys) d->valleys = calloc(2 * pattern_count(d->plan->patterns), sizeof *d->valleys);
    if (!d->valleys) return DULSE_ERROR_MEMORY;
    wide_valley *const v = &d->valleys[e.needle];
    free(v->cigar);
    *v = (wide_valley){e.position, e.length, e.cost, strdup(e.cigar)};
    return v->cigar ? DULSE_OK : DULSE_ERROR_MEMORY;
}

/* A run that was entered from below never opened. And under DULSE_REPORT_BEST either end of a
 * valley may be missing, but only if its cost is already beaten. */
static dulse_status close_valley(delivery *d, const segment *s, event e)
{
    if (!d->valleys) return DULSE_OK;
    wide_valley *const v = &d->valleys[e.needle];
    const bool is_hit = e.kind == MARK_CLOSES && v->cost == e.cost;
    v->cost = 0;
    if (!is_hit) return DULSE_OK;
    if (d->counts && d->plan->report != DULSE_REPORT_BEST_PER_TEXT)
        return dulse_deliver_count(d, e.needle / 2, e.cost, 1);
    const dulse_status status =
        send_hit(d, s, (event){MARK_HIT, e.needle, e.cost, v->first, v->length, v->cigar});
    return status == DULSE_OK ? outbox_flush(&d->out) : status; /* the next valley frees it */
}

dulse_status dulse_deliver_event(delivery *d, const segment *s, event e)
{
    switch (e.kind) {
    case MARK_HIT: return send_hit(d, s, e);
    case MARK_RUN:
        return dulse_ranges_add(&d->ranges, e.needle, s, (start_run){e.position, e.length});
    case MARK_COUNT: return dulse_deliver_count(d, e.needle / 2, e.cost, e.length);
    case MARK_OPENS: return open_valley(d, e);
    default: return close_valley(d, s, e);
    }
}

static dulse_status deliver_mark(delivery *d, const mark *m, const segment *s,
                                 const mark_list *list)
{
    if (m->kind == MARK_CYCLE) {
        const run_cycle cycle = dulse_cycle_of(m, list, s, &d->runs);
        return cycle.runs ? dulse_ranges_add_cycle(&d->ranges, needle_of(m), s, cycle)
                          : DULSE_ERROR_MEMORY;
    }
    const char *const cigars = list->cigars.data; /* there are none when counting */
    const event e = {m->kind,   (uint32_t)needle_of(m),
                     m->cost,   text_position(s, position_of(m)),
                     m->length, cigars ? cigars + m->cigar : ""};
    return e.kind == MARK_HIT ? send_hit(d, s, e) : dulse_deliver_event(d, s, e);
}

dulse_status dulse_delivery_pause(delivery *d)
{
    const dulse_status status = dulse_ranges_pause(&d->ranges);
    return status == DULSE_OK ? outbox_flush(&d->out) : status;
}

dulse_status dulse_deliver(delivery *d, const chunk *c, const mark_list *list)
{
    const mark *const marks = list->marks.data;
    dulse_status status = DULSE_OK;
    for (size_t i = 0; i < COUNT_OF(list->marks, mark) && status == DULSE_OK; i++)
        status = deliver_mark(d, &marks[i], segment_at(c, marks[i].segment), list);
    return status == DULSE_OK ? dulse_delivery_pause(d) : status;
}

dulse_status dulse_delivery_finish(delivery *d)
{
    dulse_status status = dulse_ranges_close(&d->ranges);
    if (status == DULSE_OK) status = dulse_best_send(&d->best);
    return status == DULSE_OK ? outbox_flush(&d->out) : status;
}

uint64_t dulse_delivered(const delivery *d, uint64_t text_count)
{
    const plan *const p = d->plan;
    uint64_t rows = d->out.sent;
    for (size_t i = 0; p->answer == ANSWER_COSTS && i < pattern_count(p->patterns); i++)
        rows += p->lowest_costs[i] != DULSE_NO_HIT;
    for (uint64_t i = 0; p->answer == ANSWER_TEXTS && i < text_count; i++)
        rows += p->texts_hit[i];
    for (size_t i = 0; d->counts && i < pattern_count(p->patterns); i++)
        rows = saturated_sum(rows, d->counts[i]);
    return rows;
}

void dulse_delivery_free(delivery *d)
{
    for (size_t i = 0; d->valleys && i < 2 * pattern_count(d->plan->patterns); i++)
        free(d->valleys[i].cigar);
    free(d->valleys);
    free(d->counted_costs);
    dulse_ranges_free(&d->ranges);
    buffer_free(&d->runs);
    dulse_best_free(&d->best);
    outbox_free(&d->out);
}
