/* The entry point: checks the arguments, then plans, runs and delivers. */
#include "core/search.h"

#include "base/sized.h"
#include "core/run/run.h"

/* The sizes at their first releases. Smaller ones mean that the struct was not initialised. */
#define FIRST_OPTIONS_SIZE (offsetof(dulse_options, watch_context) + sizeof(void *))
#define FIRST_STATS_SIZE (offsetof(dulse_stats, window_letters) + sizeof(uint64_t))
#define FIRST_FAILURE_SIZE (offsetof(dulse_failure, cause) + sizeof(dulse_cause))

static dulse_status check_engine(const query *q)
{
    const dulse_engine_info *const info = dulse_engine_describe(q->engine);
    if (!info) return DULSE_ERROR_ARGUMENT;
    if (info->serves_ambiguity_codes) return DULSE_OK;
    if (q->patterns->alphabet == DULSE_ALPHABET_IUPAC) return DULSE_ERROR_ENGINE;
    for (size_t id = 0; q->patterns->any_ambiguous; id += 2)
        if (is_ambiguous(q->patterns, id))
            return fail_for_pattern(q, DULSE_ERROR_ENGINE, DULSE_CAUSE_STATUS, id / 2);
    return DULSE_OK;
}

static dulse_status run(query *q, const dulse_texts *texts, dulse_sink sink, void *context,
                        dulse_stats *stats)
{
    const size_t patterns = pattern_count(q->patterns);
    const uint64_t text_count = dulse_count_texts(texts);
    uint32_t *const best = needs(q, NEEDS_BEST) ? malloc((patterns + 1) * sizeof *best) : NULL;
    if (needs(q, NEEDS_BEST) && !(q->lowest_costs = best)) return DULSE_ERROR_MEMORY;
    for (size_t i = 0; q->lowest_costs && i < patterns; i++)
        q->lowest_costs[i] = DULSE_NO_HIT;
    if (q->texts_hit) memset(q->texts_hit, 0, (size_t)text_count);

    delivery d;
    dulse_status status = dulse_delivery_start(&d, q, sink, context);
    if (status == DULSE_OK) status = dulse_search_parts(q, texts, &d, stats);
    const uint64_t began = query_clock(q);
    if (status == DULSE_OK) status = dulse_delivery_finish(&d);
    stats->delivering_nanoseconds += query_clock(q) - began;
    if (q->is_timed) stats->rows = dulse_delivered(&d, text_count);
    dulse_delivery_free(&d);
    free(best);
    return status;
}

static inline dulse_status search(const dulse_patterns *patterns, const dulse_texts *texts,
                                  const dulse_options *options, const tuning *limits,
                                  dulse_sink sink, void *context)
{
    dulse_options o = DULSE_OPTIONS_INIT;
    if (!copy_sized(&o, sizeof o, options, FIRST_OPTIONS_SIZE) ||
        !is_sized(o.stats, FIRST_STATS_SIZE) || !is_sized(o.failure, FIRST_FAILURE_SIZE))
        return DULSE_ERROR_ARGUMENT;
    query q;
    dulse_failure failure = {.pattern = DULSE_NO_NUMBER, .text = DULSE_NO_NUMBER};
    dulse_status status =
        patterns && texts && (sink || o.counts || o.costs || o.texts_hit || o.patterns_hit)
            ? dulse_compile_query(&q, patterns, texts, &o, &failure)
            : DULSE_ERROR_ARGUMENT;
    if (status == DULSE_OK) status = check_engine(&q);
    const size_t flags = status == DULSE_OK && o.patterns_hit ? pattern_count(patterns) : 0;
    uint32_t *const found = flags ? calloc(flags, sizeof *found) : NULL;
    if (flags && !(q.lowest_costs = found)) status = DULSE_ERROR_MEMORY;
    if (status == DULSE_OK) {
        q.tuning = limits;
        progress_meter meter = {o.progress, o.progress_context, .mutex = PTHREAD_MUTEX_INITIALIZER};
        if (o.progress && dulse_count_texts(texts) != UNKNOWN_COUNT) q.meter = &meter;
        dulse_stats stats = {.isa = q.isa, .threads = 1};
        status = limits->chunk_letters ? SHORTCUT_DECLINED
                                       : dulse_search_small(&q, texts, sink, context, &stats);
        if (status == SHORTCUT_DECLINED) status = run(&q, texts, sink, context, &stats);
        store_sized(o.stats, &stats, sizeof stats);
    }
    for (size_t i = 0; found && i < flags; i++)
        o.patterns_hit[i] = found[i] != DULSE_NO_HIT;
    free(found);
    store_sized(o.failure, &failure, sizeof failure);
    return status;
}

dulse_status dulse_search_tuned(const dulse_patterns *patterns, const dulse_texts *texts,
                                const dulse_options *options, tuning limits, dulse_sink sink,
                                void *context)
{
    return search(patterns, texts, options, &limits, sink, context);
}

dulse_status dulse_search(const dulse_patterns *patterns, const dulse_texts *texts,
                          const dulse_options *options, dulse_sink sink, void *context)
{
    static const tuning untuned;
    return search(patterns, texts, options, &untuned, sink, context);
}
