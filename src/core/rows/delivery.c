#include "core/rows/delivery.h"

/* The hit that a wide run of equal cost gives if the cost after it turns out higher. */
typedef struct wide_valley {
    uint64_t first, end;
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

static void count_hits(delivery *d, size_t pattern, uint32_t cost, uint32_t hits)
{
    if (d->counted_costs) {
        if (d->counts[pattern] > 0 && cost > d->counted_costs[pattern]) return;
        if (cost < d->counted_costs[pattern]) d->counts[pattern] = 0;
        d->counted_costs[pattern] = cost;
    }
    d->counts[pattern] += hits;
}

static dulse_status send_hit(delivery *d, const mark *m, const segment *s, uint64_t first,
                             uint64_t end, const char *cigar)
{
    const dulse_hit hit = {.pattern = needle_of(m) / 2,
                           .text = s->text,
                           .start = first,
                           .end = end,
                           .cost = m->cost,
                           .text_name = s->name,
                           .cigar = cigar,
                           .strand = strand_of(needle_of(m))};
    if (d->plan->report == DULSE_REPORT_BEST || d->plan->report == DULSE_REPORT_BEST_PER_TEXT)
        return dulse_best_add(&d->best, &hit);
    return outbox_add_hit(&d->out, &hit);
}

static dulse_status open_valley(delivery *d, const mark *m, uint64_t first, const char *cigar)
{
    if (!d->valleys) d->valleys = calloc(2 * pattern_count(d->plan->patterns), sizeof *d->valleys);
    if (!d->valleys) return DULSE_ERROR_MEMORY;
    wide_valley *const v = &d->valleys[needle_of(m)];
    free(v->cigar);
    *v = (wide_valley){first, first + m->length, m->cost, strdup(cigar)};
    return v->cigar ? DULSE_OK : DULSE_ERROR_MEMORY;
}

/* A run that was entered from below never opened. And under DULSE_REPORT_BEST either end of a
 * valley may be missing, but only if its cost is already beaten. */
static dulse_status close_valley(delivery *d, const mark *m, const segment *s)
{
    if (!d->valleys) return DULSE_OK;
    wide_valley *const v = &d->valleys[needle_of(m)];
    const bool is_hit = m->kind == MARK_CLOSES && v->cost == m->cost;
    v->cost = 0;
    if (!is_hit) return DULSE_OK;
    if (d->counts && d->plan->report != DULSE_REPORT_BEST_PER_TEXT) {
        count_hits(d, needle_of(m) / 2, m->cost, 1);
        return DULSE_OK;
    }
    const dulse_status status = send_hit(d, m, s, v->first, v->end, v->cigar);
    return status == DULSE_OK ? outbox_flush(&d->out) : status; /* the next valley frees it */
}

static dulse_status add_cycle(delivery *d, const mark *m, const segment *s, const mark_list *list)
{
    const run_cycle cycle = dulse_cycle_of(m, list, s, &d->runs);
    return cycle.runs ? dulse_ranges_add_cycle(&d->ranges, needle_of(m), s, cycle)
                      : DULSE_ERROR_MEMORY;
}

static dulse_status deliver_mark(delivery *d, const mark *m, const segment *s,
                                 const mark_list *list)
{
    const char *const cigars = list->cigars.data;
    const uint64_t first = text_position(s, position_of(m));
    const char *const cigar = cigars ? cigars + m->cigar : ""; /* there are none when counting */
    switch (m->kind) {
    case MARK_HIT: return send_hit(d, m, s, first, first + m->length, cigar);
    case MARK_RUN:
        return dulse_ranges_add(&d->ranges, needle_of(m), s, (start_run){first, m->length});
    case MARK_CYCLE: return add_cycle(d, m, s, list);
    case MARK_COUNT: count_hits(d, needle_of(m) / 2, m->cost, m->length); return DULSE_OK;
    case MARK_OPENS: return open_valley(d, m, first, cigar);
    default: return close_valley(d, m, s);
    }
}

dulse_status dulse_deliver(delivery *d, const chunk *c, const mark_list *list)
{
    const mark *const marks = list->marks.data;
    dulse_status status = DULSE_OK;
    for (size_t i = 0; i < COUNT_OF(list->marks, mark) && status == DULSE_OK; i++)
        status = deliver_mark(d, &marks[i], segment_at(c, marks[i].segment), list);
    if (status == DULSE_OK) status = dulse_ranges_pause(&d->ranges);
    return status == DULSE_OK ? outbox_flush(&d->out) : status;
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
        rows += d->counts[i];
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
