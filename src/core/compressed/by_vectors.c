#include "core/compressed/by_vectors.h"

#include "core/input/stream.h"
#include "core/run/pipeline.h"
#include "simd/alphabet.h"

/* An exact piece must be this long to be rare, and is cut to the second length. */
#define SHORTEST_EXACT_PROBE ((size_t)16)
#define LONGEST_EXACT_PROBE ((size_t)32)

/* Where k is too high for those, a piece of this length takes its share of the edits. */
#define INEXACT_PROBE ((size_t)96)

typedef struct collector {
    digest *digest;
    size_t most_bytes;
    bool one_will_do;
    buffer runs;
} collector;

static stream_text describe_window(const void *context, size_t i)
{
    const window *const w = window_at(context, i);
    return (stream_text){w->node, w->from, w->to, NULL};
}

/* Ranges have no letters behind, so only their ends can lie outside the window's starts. */
static bool keep_cycle(finding_list *found, finding *f, run_cycle cycle, int64_t starts)
{
    if (!cycle.runs) return false;
    f->period = (int64_t)cycle.period;
    f->extra = COUNT_OF(found->runs, start_run);
    f->count = 0;
    while ((size_t)f->count < cycle.count && (int64_t)cycle.runs[f->count].first < starts)
        f->count++;
    return buffer_append(&found->runs, cycle.runs, (size_t)f->count * sizeof *cycle.runs);
}

static bool keep(collector *c, const mark *m, const segment *s, const mark_list *list)
{
    finding_list *const found = &c->digest->found;
    window *const w = window_at(c->digest, (size_t)s->text);
    finding f = {.position = (int64_t)text_position(s, position_of(m)) - (w->first - w->from),
                 .length = m->length,
                 .count = 1,
                 .extra = found->cigars.size,
                 .window = (uint32_t)s->text,
                 .needle = (uint32_t)needle_of(m),
                 .cost = m->cost,
                 .kind = c->one_will_do ? MARK_RUN : m->kind};
    if (f.position < 0 || f.position >= w->starts || (c->one_will_do && w->finding_count++ > 0))
        return true;
    if (f.kind == MARK_RUN || f.kind == MARK_CYCLE)
        f.length = min64(f.length, w->starts - f.position);
    if (f.kind == MARK_CYCLE &&
        !keep_cycle(found, &f, dulse_cycle_of(m, list, s, &c->runs), w->starts))
        return false;
    const char *const cigar = list->cigars.size ? (const char *)list->cigars.data + m->cigar : "";
    if ((f.kind == MARK_HIT || f.kind == MARK_OPENS) &&
        !buffer_append(&found->cigars, cigar, strlen(cigar) + 1))
        return false;
    return buffer_append(&found->findings, &f, sizeof f);
}

static dulse_status collect(void *context, const chunk *source, const mark_list *list)
{
    collector *const c = context;
    const mark *const marks = list->marks.data;
    for (size_t i = 0; i < COUNT_OF(list->marks, mark); i++)
        if (!keep(c, &marks[i], segment_at(source, marks[i].segment), list))
            return DULSE_ERROR_MEMORY;
    const finding_list *const found = &c->digest->found;
    return found->findings.size + found->cigars.size > c->most_bytes ? JOB_CROWDED : DULSE_OK;
}

static dulse_status run_windows(plan *p, collector c, dulse_stats *stats)
{
    string_stream stream = {describe_window, c.digest, COUNT_OF(c.digest->windows, window),
                            .next = 0};
    const text_part part = stream_part(&stream, c.digest->letters);
    const uint64_t letters = stats->text_letters;
    dulse_status status = dulse_plan_part(p, &part);
    if (status == DULSE_OK)
        status = dulse_run_pipeline(p, &part, &(uint64_t){0}, (mark_sink){collect, &c}, stats);
    stats->text_letters = letters;
    stats->window_letters += (uint64_t)c.digest->letters;
    if (status == DULSE_OK) dulse_digest_index(c.digest);
    buffer_free(&c.runs);
    return status;
}

dulse_status dulse_search_windows(plan *p, digest *d, size_t most_bytes, dulse_stats *stats,
                                  uint64_t *served)
{
    const dulse_status status =
        run_windows(p, (collector){d, most_bytes, .one_will_do = false}, stats);
    if (status == DULSE_OK)
        memcpy(served, p->grouping->patterns_by_engine, sizeof p->grouping->patterns_by_engine);
    return status;
}

/* Of s disjoint pieces, one has at most k / s of the edits. */
static dulse_status add_probes(dulse_patterns *probes, needle n)
{
    const bool exact = n.length / (n.k + 1) >= SHORTEST_EXACT_PROBE;
    const size_t count = exact ? n.k + 1 : max_size(n.length / INEXACT_PROBE, 1),
                 stride = n.length / count;
    const size_t length = exact ? min_size(stride, LONGEST_EXACT_PROBE) : stride;
    dulse_status status = DULSE_OK;
    for (size_t i = 0; i < count && status == DULSE_OK; i++) {
        uint8_t letters[2 * INEXACT_PROBE];
        dulse_spell_codes(probes->rules, n.codes + i * stride, length, letters);
        status = dulse_patterns_add(probes, letters, length, n.k / count);
    }
    return status;
}

dulse_status dulse_make_probes(const dulse_patterns *patterns, dulse_patterns **probes)
{
    *probes = dulse_patterns_new(patterns->alphabet);
    dulse_status status = *probes ? DULSE_OK : DULSE_ERROR_MEMORY;
    bool selective = true;
    for (size_t id = 0; id < 2 * pattern_count(patterns) && selective && status == DULSE_OK;
         id += 2) {
        if (is_unexpanded(patterns, id)) continue;
        const needle n = needle_at(patterns, id);
        selective = 3 * n.k < n.length;
        if (selective) status = add_probes(*probes, n);
    }
    if (status == DULSE_OK && selective) return status;
    dulse_patterns_free(*probes);
    *probes = NULL;
    return status == DULSE_ERROR_LIMIT ? DULSE_OK : status;
}

dulse_status dulse_probe_windows(const plan *p, const dulse_patterns *probes, digest *d,
                                 dulse_stats *stats)
{
    const dulse_options options = {sizeof options,
                                   DULSE_REPORT_RANGES,
                                   p->strands,
                                   p->engine,
                                   p->isa,
                                   .threads = p->allowed_threads,
                                   .watch = p->lookout.watch,
                                   .watch_context = p->lookout.watch_context};
    plan own;
    dulse_status status = dulse_plan_start(&own, probes, &options, p->limits);
    if (status == DULSE_OK)
        status = run_windows(&own, (collector){d, SIZE_MAX, .one_will_do = true}, stats);
    dulse_plan_free(&own);
    return status;
}
