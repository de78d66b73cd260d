#include "core/compressed/stages.h"

#include "core/input/reading.h"
#include "simd/alphabet.h"

/* An exact seed must be this long to be rare, and is cut to the second length. */
#define SHORTEST_EXACT_SEED ((size_t)16)
#define LONGEST_EXACT_SEED ((size_t)32)

/* Where k is too high for those, a seed of this length takes its share of the edits. */
#define INEXACT_SEED ((size_t)96)

typedef struct collector {
    cover *cover;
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
static bool keep_cycle(window_events *found, window_event *f, run_cycle cycle, int64_t starts)
{
    if (!cycle.runs) return false;
    f->period = (int64_t)cycle.period;
    f->extra = COUNT_OF(found->runs, start_run);
    f->count = 0;
    while ((size_t)f->count < cycle.count && (int64_t)cycle.runs[f->count].first < starts)
        f->count++;
    return buffer_append(&found->runs, cycle.runs, (size_t)f->count * sizeof *cycle.runs);
}

static bool keep(collector *c, const event *m, const segment *s, const event_list *list)
{
    window_events *const found = &c->cover->found;
    window *const w = window_at(c->cover, (size_t)s->text);
    window_event f = {.position = (int64_t)text_position(s, position_of(m)) - (w->first - w->from),
                      .length = m->length,
                      .count = 1,
                      .extra = found->cigars.size,
                      .window = (uint32_t)s->text,
                      .needle = (uint32_t)needle_of(m),
                      .cost = m->cost,
                      .kind = c->one_will_do ? EVENT_RUN : m->kind};
    if (f.position < 0 || f.position >= w->starts || (c->one_will_do && w->event_count++ > 0))
        return true;
    if (f.kind == EVENT_RUN || f.kind == EVENT_CYCLE)
        f.length = min64(f.length, w->starts - f.position);
    if (f.kind == EVENT_CYCLE &&
        !keep_cycle(found, &f, dulse_cycle_of(m, list, s, &c->runs), w->starts))
        return false;
    const char *const cigar = list->cigars.size ? (const char *)list->cigars.data + m->cigar : "";
    if ((f.kind == EVENT_HIT || f.kind == EVENT_OPENS) &&
        !buffer_append(&found->cigars, cigar, strlen(cigar) + 1))
        return false;
    return buffer_append(&found->events, &f, sizeof f);
}

static dulse_status collect(void *context, const chunk *source, const event_list *list)
{
    collector *const c = context;
    const event *const events = list->events.data;
    for (size_t i = 0; i < COUNT_OF(list->events, event); i++)
        if (!keep(c, &events[i], segment_at(source, events[i].segment), list))
            return DULSE_ERROR_MEMORY;
    const window_events *const found = &c->cover->found;
    return found->events.size + found->cigars.size > c->most_bytes ? SHORTCUT_DECLINED : DULSE_OK;
}

static dulse_status run_windows(query *q, collector c, progress *done)
{
    string_stream stream =
        stream_of_fragments(describe_window, c.cover, COUNT_OF(c.cover->windows, window));
    const text_part part = stream_part(&stream, c.cover->letters);
    progress own = {.stats = done->stats};
    dulse_explain(q, "strings: %zu distinct windows with %.0f letters are searched for %s",
                  stream.count, c.cover->letters, c.one_will_do ? "seeds" : "the patterns");
    const dulse_status status = dulse_run_part(q, &part, (event_sink){collect, &c}, &own);
    memcpy(done->served, own.served, sizeof own.served);
    done->stats->window_letters += (uint64_t)c.cover->letters;
    if (status == DULSE_OK) dulse_cover_index(c.cover);
    buffer_free(&c.runs);
    return status;
}

dulse_status dulse_search_windows(query *q, cover *d, size_t most_bytes, progress *done)
{
    return run_windows(q, (collector){d, most_bytes, .one_will_do = false}, done);
}

/* Of s disjoint seeds, one has at most k / s of the edits. */
static dulse_status add_seeds(dulse_patterns *seeds, needle n)
{
    const bool exact = n.length / (n.k + 1) >= SHORTEST_EXACT_SEED;
    const size_t count = exact ? n.k + 1 : max_size(n.length / INEXACT_SEED, 1),
                 stride = n.length / count;
    const size_t length = exact ? min_size(stride, LONGEST_EXACT_SEED) : stride;
    dulse_status status = DULSE_OK;
    for (size_t i = 0; i < count && status == DULSE_OK; i++) {
        uint8_t letters[2 * INEXACT_SEED];
        dulse_spell_codes(seeds->rules, n.codes + i * stride, length, letters);
        status = dulse_patterns_add(seeds, letters, length, n.k / count);
    }
    return status;
}

dulse_status dulse_make_seeds(const dulse_patterns *patterns, dulse_patterns **seeds)
{
    *seeds = dulse_patterns_new(patterns->alphabet);
    dulse_status status = *seeds ? DULSE_OK : DULSE_ERROR_MEMORY;
    bool selective = true;
    for (size_t id = 0; id < 2 * pattern_count(patterns) && selective && status == DULSE_OK;
         id += 2) {
        if (is_unexpanded(patterns, id)) continue;
        const needle n = needle_at(patterns, id);
        selective = 3 * n.k < n.length;
        if (selective) status = add_seeds(*seeds, n);
    }
    if (status == DULSE_OK && selective) return status;
    dulse_patterns_free(*seeds);
    *seeds = NULL;
    return status == DULSE_ERROR_LIMIT ? DULSE_OK : status;
}

dulse_status dulse_filter_windows(const query *q, const dulse_patterns *seeds, cover *d,
                                  dulse_stats *stats)
{
    query own = *q;
    own.patterns = seeds;
    own.needs = NEEDS_ROWS | NEEDS_RANGES;
    own.lowest_costs = NULL;
    own.texts_hit = NULL;
    return run_windows(&own, (collector){d, SIZE_MAX, .one_will_do = true},
                       &(progress){.stats = stats});
}
