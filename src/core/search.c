/* The entry point: checks the arguments, then plans, runs and delivers. */
#include "core/search.h"

#include "base/sized.h"
#include "core/parts.h"
#include "core/run/small.h"

/* The sizes of the first release. Smaller ones mean that the struct was not initialised. */
#define FIRST_OPTIONS_SIZE (offsetof(dulse_options, watch_context) + sizeof(void *))
#define FIRST_STATS_SIZE (offsetof(dulse_stats, window_letters) + sizeof(uint64_t))

static bool copy_options(const dulse_options *given, dulse_options *copy)
{
    *copy = (dulse_options)DULSE_OPTIONS_INIT;
    if (!copy_sized(copy, sizeof *copy, given, FIRST_OPTIONS_SIZE)) return false;
    return !copy->stats ||
           (copy->stats->size >= FIRST_STATS_SIZE && copy->stats->size <= LARGEST_STRUCT_SIZE);
}

static dulse_status resolve_options(dulse_options *o, const dulse_patterns *patterns)
{
    const bool two_strands = codes_are_bases(patterns->rules);
    if (o->strands == DULSE_STRANDS_DEFAULT)
        o->strands = two_strands ? DULSE_STRANDS_BOTH : DULSE_STRANDS_FORWARD;
    if ((unsigned)o->report > DULSE_REPORT_BEST_PER_TEXT ||
        o->modes & ~(uint64_t)(DULSE_PAIRS | DULSE_GLOBAL | DULSE_MISMATCHES) ||
        (unsigned)o->engine > LAST_ENGINE ||
        (unsigned)o->strands > (two_strands ? DULSE_STRANDS_BOTH : DULSE_STRANDS_FORWARD))
        return DULSE_ERROR_ARGUMENT;
    if (runs_on_pillar(o->engine) &&
        (patterns->any_ambiguous || patterns->alphabet == DULSE_ALPHABET_IUPAC))
        return DULSE_ERROR_ENGINE;
    if (!dulse_isa_available(o->isa)) return DULSE_ERROR_ISA;
    o->isa = dulse_isa_resolve(o->isa);
    return DULSE_OK;
}

static dulse_status check_answer(const dulse_options *o, const dulse_patterns *patterns,
                                 const dulse_texts *texts, dulse_sink sink)
{
    const int summaries = (o->counts != NULL) + (o->costs != NULL) + (o->texts_hit != NULL);
    const uint64_t text_count = dulse_count_texts(texts);
    if (summaries > 1 || (summaries == 0 && !sink) || (o->texts_hit && text_count == UNKNOWN_COUNT))
        return DULSE_ERROR_ARGUMENT;
    const bool unequal = text_count != UNKNOWN_COUNT && text_count != pattern_count(patterns);
    return o->modes & DULSE_PAIRS && unequal ? DULSE_ERROR_PAIRS : DULSE_OK;
}

static void store_stats(dulse_stats *to, dulse_stats stats)
{
    stats.size = to->size;
    memset(to, 0, stats.size);
    memcpy(to, &stats, min_size(stats.size, sizeof stats));
}

static dulse_status run(const dulse_patterns *patterns, const dulse_texts *texts,
                        const dulse_options *o, tuning limits, dulse_sink sink, void *context,
                        dulse_stats *stats)
{
    const uint64_t text_count = dulse_count_texts(texts);
    if (o->texts_hit) memset(o->texts_hit, 0, (size_t)text_count);

    plan p;
    dulse_status status = dulse_plan_start(&p, patterns, o, limits);
    if (status == DULSE_OK) {
        delivery d;
        status = dulse_delivery_start(&d, &p, o->counts, sink, context);
        if (status == DULSE_OK) status = dulse_search_parts(&p, texts, &d, stats);
        const uint64_t began = plan_clock(&p);
        if (status == DULSE_OK) status = dulse_delivery_finish(&d);
        stats->delivering_nanoseconds += plan_clock(&p) - began;
        if (o->stats) stats->rows = dulse_delivered(&d, text_count);
        dulse_delivery_free(&d);
    }
    dulse_plan_free(&p);
    return status;
}

dulse_status dulse_search_tuned(const dulse_patterns *patterns, const dulse_texts *texts,
                                const dulse_options *options, tuning limits, dulse_sink sink,
                                void *context)
{
    dulse_options o;
    if (!patterns || !texts || !copy_options(options, &o)) return DULSE_ERROR_ARGUMENT;
    dulse_status status = resolve_options(&o, patterns);
    if (status == DULSE_OK) status = check_answer(&o, patterns, texts, sink);
    if (status != DULSE_OK) return status;

    dulse_stats stats = {.isa = o.isa, .threads = 1};
    if (limits.chunk_letters ||
        !dulse_search_small(patterns, texts, &o, sink, context, &stats, &status))
        status = run(patterns, texts, &o, limits, sink, context, &stats);
    if (o.stats) store_stats(o.stats, stats);
    return status;
}

dulse_status dulse_search(const dulse_patterns *patterns, const dulse_texts *texts,
                          const dulse_options *options, dulse_sink sink, void *context)
{
    return dulse_search_tuned(patterns, texts, options, (tuning){0}, sink, context);
}
