/* A range is sent when the run that settles it arrives. A cycle brings one needle's runs ahead of
 * the other needles', so from then on ranges are held back and sorted into that order. */
#include "core/report/ranges.h"

#include "core/input/patterns.h"

/* Keeps the time for a run short where there is no series. */
#define MOST_RUNS_IN_A_PERIOD ((size_t)4096)

typedef struct early_range {
    uint64_t cause, needle_id;
    uint64_t first, step, count;
} early_range;

static dulse_status send(void *builder, uint64_t cause, uint64_t first, uint64_t step,
                         uint64_t count)
{
    (void)cause;
    const range_builder *const r = builder;
    const dulse_range range = {.pattern = r->needle_id / 2,
                               .text = r->text,
                               .first = first,
                               .step = step,
                               .count = count,
                               .text_name = r->name,
                               .strand = strand_of(r->needle_id)};
    return queue_range(r->out, &range);
}

static dulse_status hold(void *builder, uint64_t cause, uint64_t first, uint64_t step,
                         uint64_t count)
{
    range_builder *const r = builder;
    const early_range range = {cause, r->needle_id, first, step, count};
    return buffer_append(&r->early, &range, sizeof range) ? DULSE_OK : DULSE_ERROR_MEMORY;
}

/* Where the costs repeat, a period has at most 2k + 1 starts within k, and so k + 1 runs. A short
 * needle may also occur a few times in a long period. */
size_t dulse_most_runs(const dulse_patterns *patterns, size_t needle_id)
{
    return min_size(needle_at(patterns, needle_id).k + 8, MOST_RUNS_IN_A_PERIOD);
}

static range_sink sink_for(range_builder *r, size_t needle_id, bool holds)
{
    r->needle_id = needle_id;
    return (range_sink){holds ? hold : send, r, dulse_most_runs(r->patterns, needle_id)};
}

static int by_cause(const void *left, const void *right)
{
    const early_range *const a = left, *const b = right;
    if (a->cause != b->cause) return a->cause < b->cause ? -1 : 1;
    if (a->needle_id != b->needle_id) return a->needle_id < b->needle_id ? -1 : 1;
    return (a->first > b->first) - (a->first < b->first);
}

static dulse_status send_early(range_builder *r)
{
    early_range *const ranges = r->early.data;
    const size_t count = COUNT_OF(r->early, early_range);
    if (count > 0 && r->open.size > sizeof(size_t)) qsort(ranges, count, sizeof *ranges, by_cause);
    r->early.size = 0;
    dulse_status status = DULSE_OK;
    for (size_t i = 0; i < count && status == DULSE_OK; i++) {
        r->needle_id = (size_t)ranges[i].needle_id;
        status = send(r, 0, ranges[i].first, ranges[i].step, ranges[i].count);
    }
    return status;
}

dulse_status dulse_ranges_close(range_builder *r)
{
    dulse_status status = send_early(r);
    for (size_t i = 0; i < COUNT_OF(r->open, size_t) && status == DULSE_OK; i++) {
        const size_t id = ((const size_t *)r->open.data)[i];
        const range_sink sink = sink_for(r, id, false);
        status = dulse_fold_finish(&r->needles[id], &sink);
    }
    if (status == DULSE_OK) r->open.size = 0;
    return status;
}

static dulse_status turn_to(range_builder *r, size_t needle_id, const segment *s)
{
    if (!r->needles) r->needles = calloc(2 * pattern_count(r->patterns), sizeof *r->needles);
    if (!r->needles) return DULSE_ERROR_MEMORY;
    const dulse_status status = s->text == r->text ? DULSE_OK : dulse_ranges_close(r);
    r->text = s->text;
    r->name = s->name;
    if (status != DULSE_OK || r->needles[needle_id].last.length > 0) return status;
    return buffer_append(&r->open, &needle_id, sizeof needle_id) ? DULSE_OK : DULSE_ERROR_MEMORY;
}

dulse_status dulse_ranges_add(range_builder *r, size_t needle_id, const segment *s, start_run run)
{
    const dulse_status status = turn_to(r, needle_id, s);
    const range_sink sink = sink_for(r, needle_id, r->early.size > 0);
    return status == DULSE_OK ? dulse_fold_run(&r->needles[needle_id], run, &sink) : status;
}

dulse_status dulse_ranges_add_cycle(range_builder *r, size_t needle_id, const segment *s,
                                    run_cycle cycle)
{
    const dulse_status status = turn_to(r, needle_id, s);
    const range_sink sink = sink_for(r, needle_id, true);
    return status == DULSE_OK ? dulse_fold_cycle(&r->needles[needle_id], cycle, &sink) : status;
}

dulse_status dulse_ranges_pause(range_builder *r)
{
    dulse_status status = send_early(r);
    if (status == DULSE_OK) status = flush_rows(r->out);
    if (status != DULSE_OK || !r->name || r->name == r->name_copy.data) return status;
    r->name_copy.size = 0;
    if (!buffer_append(&r->name_copy, r->name, strlen(r->name) + 1)) return DULSE_ERROR_MEMORY;
    r->name = r->name_copy.data;
    return DULSE_OK;
}

void dulse_ranges_free(range_builder *r)
{
    for (size_t i = 0; i < COUNT_OF(r->open, size_t); i++)
        buffer_free(&r->needles[((const size_t *)r->open.data)[i]].waiting);
    free(r->needles);
    buffer_free(&r->open);
    buffer_free(&r->name_copy);
    buffer_free(&r->early);
}
