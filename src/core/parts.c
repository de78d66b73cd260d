#include "core/compressed/search.h"
#include "core/input/reading.h"
#include "core/search.h"

/* A wide valley may close any distance after a range of starts, so the steps there grow. */
#define CLOSING_GROWTH 16

typedef struct part_search {
    query *query;
    delivery *delivery;
    progress done;
    const dulse_patterns *given;
    dulse_patterns *expanded; /* once a part has needed them */
} part_search;

static dulse_status deliver(void *d, const chunk *c, const event_list *list)
{
    return dulse_deliver(d, c, list);
}

static dulse_status search_letters(part_search *s, const text_part *part)
{
    const event_sink sink = {deliver, s->delivery};
    dulse_status status = dulse_cost_pairs_directly(s->query, part, &s->done);
    if (status == SHORTCUT_DECLINED) status = dulse_index_and_run(s->query, part, sink, &s->done);
    return status == SHORTCUT_DECLINED ? dulse_run_part(s->query, part, sink, &s->done) : status;
}

/* Goes on past a range of starts, for the ends of the valleys that are still open. */
static dulse_status close_valleys(part_search *s, text_part part)
{
    const uint64_t letters = s->done.stats->text_letters;
    dulse_status status = DULSE_OK;
    s->delivery->only_closes = true;
    for (size_t starts = NARROW_VALLEY;
         status == DULSE_OK && s->delivery->open_valleys > 0 && part.to <= part.entries->length;
         starts *= CLOSING_GROWTH) {
        part.from = part.to;
        part.letters = min_size(starts, part.entries->length + 1 - part.from);
        part.to += (size_t)part.letters;
        progress again = {s->done.stats, .texts_done = s->done.texts_done - 1};
        status = dulse_run_part(s->query, &part, (event_sink){deliver, s->delivery}, &again);
    }
    s->delivery->only_closes = false;
    s->done.stats->text_letters = letters;
    return status;
}

static dulse_status search_strings(part_search *s, const text_part *part)
{
    const uint64_t letters = saturated_sum(s->done.stats->text_letters, part->letters);
    dulse_status status = dulse_search_strings(s->query, part, s->delivery, &s->done);
    if (status == SHORTCUT_DECLINED) {
        dulse_explain(s->query, "strings: fell back to reading all letters");
        string_stream stream = dulse_stream_of(part);
        if (needs(s->query, NEEDS_GLOBAL))
            stream.longest = (int64_t)s->query->patterns->global_reach + 1;
        const text_part streamed = stream_part(&stream, stream.longest ? 0 : (double)part->letters);
        status = search_letters(s, &streamed);
    }
    s->done.stats->text_letters = letters;
    return status;
}

/* For patterns that are too long to expand. */
static dulse_status search_gathered(part_search *s, text_part part)
{
    gathering g = {0};
    dulse_status status = dulse_gather(&g, part);
    const size_t count = COUNT_OF(g.roots, const node *);
    dulse_string *const handles = calloc(count + 1, sizeof *handles);
    dulse_texts *const texts = dulse_texts_new();
    if (status == DULSE_OK && (!handles || !texts)) status = DULSE_ERROR_MEMORY;
    const char *name = g.names.data;
    for (size_t i = 0; i < count && status == DULSE_OK; i++, name += strlen(name) + 1) {
        handles[i] = (dulse_string){((const node *const *)g.roots.data)[i], g.collection, NULL, 0};
        status = dulse_texts_add_string(texts, &handles[i], name);
    }
    if (status == DULSE_OK && count > 0) {
        part = part_at(texts, 0);
        status = dulse_wants_expansion(s->query, &part, &(bool){false}); /* which fails, if so */
        if (status == DULSE_OK) status = search_strings(s, &part);
    }
    dulse_texts_free(texts);
    free(handles);
    dulse_gathering_free(&g);
    return status;
}

static dulse_status search_part(part_search *s, const text_part *part)
{
    query *const q = s->query;
    q->patterns = s->given;
    bool expands = false;
    dulse_status status =
        s->given->unexpanded_count ? dulse_wants_expansion(q, part, &expands) : DULSE_OK;
    if (status == DULSE_OK && expands && !s->expanded)
        status = dulse_patterns_expand(s->given, &s->expanded);
    if (status != DULSE_OK) return status;
    if (expands) q->patterns = s->expanded;
    if (part->string_count) return search_strings(s, part);
    if (q->patterns->unexpanded_count) return search_gathered(s, *part);
    status = search_letters(s, part);
    return status == DULSE_OK && part->has_range ? close_valleys(s, *part) : status;
}

static void begin_part(progress_meter *m, double share)
{
    m->from += m->span;
    m->span = share;
    m->done = 0;
}

dulse_status dulse_search_parts(query *q, const dulse_texts *texts, delivery *d, dulse_stats *stats)
{
    part_search s = {q, d, {.stats = stats}, .given = q->patterns};
    uint64_t most_letters = 0;
    double all_letters = 1;
    for (size_t i = 0; q->meter && i < part_count(texts); i++)
        all_letters += (double)part_at(texts, i).letters;
    dulse_status status = DULSE_OK;
    for (size_t i = 0; i < max_size(part_count(texts), 1) && status == DULSE_OK; i++) {
        const text_part part = part_count(texts) ? part_at(texts, i) : (text_part){0};
        const uint64_t before = stats->text_letters, first_text = s.done.texts_done;
        memset(s.done.served, 0, sizeof s.done.served);
        if (q->meter) begin_part(q->meter, (double)part.letters / all_letters);
        status = search_part(&s, &part);
        if (status == DULSE_ERROR_DAMAGED && part.index) q->failure->text = first_text;
        if (stats->text_letters - before < most_letters) continue;
        most_letters = stats->text_letters - before;
        stats->threads = (uint32_t)max_size(q->threads, 1);
        memcpy(stats->patterns_by_engine, s.done.served, sizeof s.done.served);
    }
    q->patterns = s.given;
    dulse_patterns_free(s.expanded);
    if (status == DULSE_ERROR_PAIRS) return dulse_fail_for_pairs(q, UNKNOWN_COUNT);
    const bool unequal = needs(q, NEEDS_PAIRS) && s.done.texts_done != pattern_count(q->patterns);
    return status == DULSE_OK && unequal ? dulse_fail_for_pairs(q, s.done.texts_done) : status;
}
