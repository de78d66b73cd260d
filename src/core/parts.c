#include "core/parts.h"

#include "core/compressed/search.h"
#include "core/input/gathering.h"
#include "core/input/stream.h"
#include "core/run/pair_costs.h"
#include "core/run/pipeline.h"

typedef struct tour {
    plan *plan;
    delivery *delivery;
    dulse_stats *stats;
    const dulse_patterns *given;
    dulse_patterns *expanded; /* once a part has needed them */
    uint64_t texts_done;
    uint64_t served[LAST_ENGINE + 1]; /* how many patterns each engine had in the part in hand */
} tour;

static dulse_status deliver(void *d, const chunk *c, const mark_list *list)
{
    return dulse_deliver(d, c, list);
}

static dulse_status search_letters(tour *t, const text_part *part)
{
    plan *const p = t->plan;
    bool complete = false;
    dulse_status status = dulse_cost_pairs_directly(p, part, t->texts_done, &complete);
    const uint64_t began = plan_clock(p);
    if (status == DULSE_OK && !complete) status = dulse_plan_part(p, part);
    t->stats->planning_nanoseconds += plan_clock(p) - began;
    if (status != DULSE_OK) return status;
    if (complete) {
        t->texts_done += part->entry_count;
        t->stats->text_letters += part->letters;
        t->served[DULSE_ENGINE_SCAN] = pattern_count(p->patterns);
        return DULSE_OK;
    }
    memcpy(t->served, p->grouping->patterns_by_engine, sizeof t->served);
    t->stats->index_queries += p->lookups.queries;
    return dulse_run_pipeline(p, part, &t->texts_done, (mark_sink){deliver, t->delivery}, t->stats);
}

static dulse_status search_strings(tour *t, const text_part *part)
{
    const uint64_t letters = saturated_sum(t->stats->text_letters, part->letters);
    bool complete = false;
    dulse_status status = dulse_search_strings(t->plan, part, t->texts_done, t->delivery, t->stats,
                                               t->served, &complete);
    if (complete) {
        t->texts_done += part->string_count;
    } else if (status == DULSE_OK) {
        string_stream stream = dulse_stream_of(part);
        if (t->plan->modes & DULSE_GLOBAL)
            stream.longest = (int64_t)t->plan->patterns->global_reach + 1;
        const text_part streamed = stream_part(&stream, stream.longest ? 0 : (double)part->letters);
        status = search_letters(t, &streamed);
    }
    t->stats->text_letters = letters;
    return status;
}

/* For patterns that are too long to expand. */
static dulse_status search_gathered(tour *t, text_part part)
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
        bool expands = false;
        status = dulse_wants_expansion(t->plan, &part, &expands);
        if (status == DULSE_OK) status = expands ? DULSE_ERROR_LIMIT : search_strings(t, &part);
    }
    dulse_texts_free(texts);
    free(handles);
    dulse_gathering_free(&g);
    return status;
}

static dulse_status search_part(tour *t, const text_part *part)
{
    t->plan->patterns = t->given;
    bool expands = false;
    dulse_status status =
        t->given->unexpanded_count ? dulse_wants_expansion(t->plan, part, &expands) : DULSE_OK;
    if (status == DULSE_OK && expands && !t->expanded)
        status = dulse_patterns_expand(t->given, &t->expanded);
    if (status != DULSE_OK) return status;
    if (expands) t->plan->patterns = t->expanded;
    if (part->string_count) return search_strings(t, part);
    return t->plan->patterns->unexpanded_count ? search_gathered(t, *part)
                                               : search_letters(t, part);
}

dulse_status dulse_search_parts(plan *p, const dulse_texts *texts, delivery *d, dulse_stats *stats)
{
    tour t = {p, d, stats, p->patterns, .texts_done = 0};
    uint64_t most_letters = 0;
    dulse_status status = DULSE_OK;
    for (size_t i = 0; i < max_size(part_count(texts), 1) && status == DULSE_OK; i++) {
        const text_part part = part_count(texts) ? part_at(texts, i) : (text_part){0};
        const uint64_t before = stats->text_letters;
        memset(t.served, 0, sizeof t.served);
        status = search_part(&t, &part);
        if (stats->text_letters - before < most_letters) continue;
        most_letters = stats->text_letters - before;
        stats->threads = (uint32_t)max_size(p->threads, 1);
        memcpy(stats->patterns_by_engine, t.served, sizeof t.served);
    }
    p->patterns = t.given;
    dulse_patterns_free(t.expanded);
    const bool unequal = p->modes & DULSE_PAIRS && t.texts_done != pattern_count(p->patterns);
    return status == DULSE_OK && unequal ? DULSE_ERROR_PAIRS : status;
}
