/* The windows and their division depend on the records alone, so that shards agree whatever their
 * CPUs, their threads and the compression of their files. */
#include "cli/text_shard.h"

#include <stdlib.h>

#define WINDOW_WEIGHT ((uint64_t)8 << 20)
#define TEXT_WEIGHT 32                      /* besides its letters */
#define HEAVIEST_STRING ((uint64_t)1 << 32) /* so that an archive's weight cannot overflow */

/* Starts past a cut whose costs are known. It grows while a valley may be wider. */
#define FIRST_MARGIN ((uint64_t)256)
#define MARGIN_GROWTH 16

typedef struct sharding {
    search_job *job;
    uint64_t reach; /* the most letters of any occurrence */
    uint64_t windows_done;
    dulse_texts *texts;
    buffer chosen; /* their numbers in the source */
    row_clip clip;
} sharding;

static uint64_t weight_of(whole_text text)
{
    return TEXT_WEIGHT +
           (text.string && text.length > HEAVIEST_STRING ? HEAVIEST_STRING : text.length);
}

static bool succeeded(const sharding *s, dulse_status status)
{
    return status == DULSE_OK || text_set_fail(&s->job->texts, status);
}

/* ---- Valleys that cross a cut ---- */

/* For one pattern and strand: how many starts, from the first on, have one cost above 0. */
typedef struct plateau {
    uint64_t cost, width;
} plateau;

static dulse_status measure_plateaus(void *plateaus, const dulse_rows *rows)
{
    for (const dulse_hit *hit = rows->hits; hit < rows->hits + rows->hit_count; hit++) {
        plateau *p = (plateau *)plateaus + 2 * hit->pattern + (hit->strand == '-');
        if (hit->start == 0) p->cost = hit->cost;
        p->width += hit->start == p->width && hit->cost == p->cost && hit->cost > 0;
    }
    return DULSE_OK;
}

static dulse_status find_widest_plateau(const search_job *job, const char *letters, size_t length,
                                        uint64_t *widest)
{
    const size_t count = 2 * job->patterns.count;
    plateau *plateaus = calloc(count + 1, sizeof *plateaus);
    dulse_texts *texts = dulse_texts_new();
    dulse_options settings = job->args->search;
    settings.report = DULSE_REPORT_ALL;
    dulse_status status =
        plateaus && texts ? dulse_texts_add(texts, letters, length, NULL) : DULSE_ERROR_MEMORY;
    if (status == DULSE_OK)
        status = dulse_search(job->patterns.batch, texts, &settings, measure_plateaus, plateaus);
    *widest = 0;
    for (size_t i = 0; i < count && status == DULSE_OK; i++)
        if (plateaus[i].width > *widest) *widest = plateaus[i].width;
    dulse_texts_free(texts);
    free(plateaus);
    return status;
}

/* Where the letters must end for the rows of the starts up to `last` to be those of the whole text.
 * A valley's first start is a hit only if the cost rises after its last, however far that is. */
static bool find_end(const sharding *s, whole_text text, uint64_t last, uint64_t *end)
{
    const dulse_options *settings = &s->job->args->search;
    const bool has_valleys = settings->report == DULSE_REPORT_HITS && !settings->modes;
    for (uint64_t margin = FIRST_MARGIN;; margin *= MARGIN_GROWTH) {
        const uint64_t length = margin + s->reach;
        *end = length < text.length - last ? last + length : text.length;
        if (*end == text.length || !has_valleys) return true;
        uint64_t widest = 0;
        if (!succeeded(
                s, find_widest_plateau(s->job, (const char *)text.letters + last, length, &widest)))
            return false;
        if (widest <= margin) return true;
    }
}

/* ---- Windows ---- */

/* Adds what the starts from..to - 1 of a text need. */
static bool add_stretch(sharding *s, uint64_t number, whole_text text, uint64_t from, uint64_t to)
{
    if (from > 0 || to < text.length) {
        const uint64_t origin = from > 0 ? from - 1 : 0; /* a hit depends on its left neighbour */
        uint64_t end = 0;
        if (!find_end(s, text, to - 1, &end)) return false;
        s->clip.cuts[s->clip.cut_count++] =
            (text_cut){s->chosen.size / sizeof number, origin, from, to};
        text.letters = (const char *)text.letters + origin;
        text.length = end - origin;
    }
    return succeeded(s, buffer_append(&s->chosen, &number, sizeof number)
                            ? add_whole_text(text, s->texts)
                            : DULSE_ERROR_MEMORY);
}

static uint64_t clamped_difference(uint64_t a, uint64_t b, uint64_t most)
{
    return a <= b ? 0 : a - b < most ? a - b : most;
}

/* The texts lie end to end, each as long as it weighs, and this shard has the places low..high - 1.
 */
static bool add_share(sharding *s, const text_source *source, uint64_t low, uint64_t high)
{
    const dulse_options *settings = &s->job->args->search;
    const bool keeps_whole =
        settings->report == DULSE_REPORT_BEST_PER_TEXT || settings->modes & DULSE_GLOBAL;
    uint64_t place = 0;
    for (uint64_t i = 0; i < source_text_count(source) && place < high; i++) {
        whole_text text;
        if (!succeeded(s, source_text(source, i, false, &text))) return false;
        uint64_t from = clamped_difference(low, place, text.length),
                 to = clamped_difference(high, place, text.length);
        const uint64_t middle = place + weight_of(text) / 2;
        place += weight_of(text);
        const bool whole = keeps_whole || text.string;
        if (whole ? middle < low || middle >= high : from == to) continue;
        if (whole) {
            from = 0;
            to = text.length;
        }
        if (!succeeded(s, source_text(source, i, true, &text)) ||
            !add_stretch(s, i, text, from, to))
            return false;
    }
    return true;
}

/* A stored file is one window. */
static bool read_window(const sharding *s, text_source *source, uint64_t *weight)
{
    const bool stored = is_stored(source->stored);
    *weight = 0;
    for (uint64_t i = 0; stored || *weight < WINDOW_WEIGHT; i++) {
        if (!stored && !hold_one_text(&source->files)) return false;
        if (i == source_text_count(source)) break;
        whole_text text;
        if (!succeeded(s, source_text(source, i, false, &text))) return false;
        *weight += weight_of(text);
    }
    return true;
}

static uint64_t fraction_of(uint64_t weight, uint64_t numerator, uint64_t denominator)
{
    return weight / denominator * numerator + weight % denominator * numerator / denominator;
}

static bool search_window(sharding *s, text_source *source)
{
    search_job *job = s->job;
    /* The stretches rotate, or one shard would get every long text that must stay whole. */
    const shard own = job->args->shard;
    const uint64_t part = (own.number + s->windows_done) % own.count;
    const novelty news = s->windows_done++ == 0 ? ALL_NEW : NEW_TEXTS;
    dulse_texts_clear(s->texts);
    s->chosen.size = s->clip.cut_count = 0;
    uint64_t weight = 0;
    return read_window(s, source, &weight) &&
           add_share(s, source, fraction_of(weight, part, own.count),
                     fraction_of(weight, part + 1, own.count)) &&
           job_search(job, s->texts, (text_view){source, (const uint64_t *)s->chosen.data}, news);
}

bool search_text_shard(search_job *job)
{
    sharding s = {.job = job, .texts = dulse_texts_new()};
    for (size_t i = 0; i < job->patterns.count; i++) {
        const size_t length = pattern_set_length(&job->patterns, i);
        const uint64_t reach = length + edits_allowed(job->args, length);
        if (reach > s.reach) s.reach = reach;
    }
    job->clip = &s.clip;
    bool ok = (s.texts || fail_for_memory(&job->text_log)) && pattern_set_seal(&job->patterns);
    for (size_t i = 0; ok && i < job->texts.source_count;) {
        text_source *source = &job->texts.sources[i];
        ok = search_window(&s, source);
        drop_held_texts(&source->files);
        if (is_stored(source->stored) || source->files.complete) i++;
    }
    job->clip = NULL;
    dulse_texts_free(s.texts);
    buffer_free(&s.chosen);
    buffer_free(&s.clip.kept);
    return ok;
}
