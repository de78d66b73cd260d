#include "core/run/small.h"

#include "core/align/align.h"

#define MOST_PATTERNS 4
#define MOST_HITS 32
#define LONGEST_PATTERN 128
#define NARROWEST_STRETCH ((size_t)16)
#define BAND_BYTES 17408
#define LONGEST_TEXT ((size_t)4000)
#define MOST_NEEDLE_LETTERS ((size_t)8000) /* beyond these, sweeping pays */
#define STRETCHES (MAX_VECTOR_BYTES / 8)

typedef struct small_search {
    const dulse_patterns *patterns;
    const kernels *kernels;
    text_entry text;
    bool all_starts;
    size_t count;
    dulse_hit *hits;
} small_search;

/* The needles come in order, so a hit goes after all others of its start. */
static bool insert_hit(small_search *s, size_t id, start found)
{
    if (s->count == MOST_HITS) return false;
    size_t at = s->count++;
    for (; at > 0 && s->hits[at - 1].start > found.position; at--)
        s->hits[at] = s->hits[at - 1];
    s->hits[at] = (dulse_hit){.pattern = id / 2,
                              .start = found.position,
                              .cost = found.cost,
                              .text_name = s->text.name,
                              .strand = strand_of(id)};
    return true;
}

/* Whether the start after found[i] is within k too. */
static bool touches_next(const start *found, size_t i, size_t count)
{
    return i + 1 < count && found[i + 1].position == found[i].position + 1;
}

static bool opens_valley(const start *found, size_t i, size_t count)
{
    const uint32_t cost = found[i].cost;
    if (i > 0 && touches_next(found, i - 1, count) && found[i - 1].cost <= cost) return false;
    while (touches_next(found, i, count) && found[i + 1].cost == cost)
        i++;
    return !touches_next(found, i, count) || found[i + 1].cost > cost;
}

static bool find_hits(small_search *s, size_t id)
{
    const needle n = needle_at(s->patterns, id);
    if (n.k >= n.length || n.length > LONGEST_PATTERN) return false;
    const size_t starts = floor_sub(s->text.length + 1, n.length - n.k);
    /* Where it can be, a stretch is as wide as fits in one word with its letters ahead. */
    const size_t in_a_word = max_size(floor_sub(65, n.length + n.k), NARROWEST_STRETCH);
    const size_t width = max_size(in_a_word, ceil_div(starts, s->kernels->vector_bytes / 8));
    if (s->kernels->verify_scratch_size(s->patterns->rules, n, width) > BAND_BYTES) return false;
    stretch stretches[STRETCHES];
    start found[LONGEST_TEXT];
    _Alignas(MAX_VECTOR_BYTES) uint8_t band[BAND_BYTES];
    verification job = {s->patterns->rules, s->text.letters, n,
                        stretches,          .scratch = band, .found = found};
    for (size_t from = 0; from < starts; from += width)
        stretches[job.stretch_count++] = (stretch){
            (uint32_t)from, (uint32_t)min_size(from + width, starts), (uint32_t)s->text.length};
    s->kernels->verify(&job);
    if (job.found_count > NARROW_VALLEY) return false; /* a wide valley is sorted by its end */
    for (size_t i = 0; i < job.found_count; i++) {
        const bool is_hit =
            s->all_starts || found[i].cost == 0 || opens_valley(found, i, job.found_count);
        if (is_hit && !insert_hit(s, id, found[i])) return false;
    }
    return true;
}

static dulse_status deliver(const small_search *s, dulse_sink sink, void *context,
                            dulse_stats *stats)
{
    aligner a = {.kernels = s->kernels, .rules = s->patterns->rules};
    buffer cigars = {0};
    size_t offsets[MOST_HITS];
    dulse_status status = DULSE_OK;
    for (size_t i = 0; i < s->count && status == DULSE_OK; i++) {
        dulse_hit *const hit = &s->hits[i];
        needle n = needle_at(s->patterns, 2 * hit->pattern + (hit->strand == '-'));
        n.k = hit->cost;
        uint32_t length = 0;
        offsets[i] = cigars.size;
        status = dulse_align(&a, n, s->text.letters + hit->start, s->text.length - hit->start,
                             &cigars, &length);
        hit->end = hit->start + length;
    }
    for (size_t i = 0; i < s->count && status == DULSE_OK; i++)
        s->hits[i].cigar = (const char *)cigars.data + offsets[i];
    if (status == DULSE_OK) status = sink(context, &(dulse_rows){s->hits, s->count, NULL, 0});
    stats->rows = s->count;
    stats->lcp_calls = a.lcp_calls;
    dulse_aligner_free(&a);
    buffer_free(&cigars);
    return status;
}

bool dulse_search_small(const dulse_patterns *patterns, const dulse_texts *texts,
                        const dulse_options *o, dulse_sink sink, void *context, dulse_stats *stats,
                        dulse_status *status)
{
    if (part_count(texts) != 1 || COUNT_OF(texts->entries, text_entry) != 1 ||
        pattern_count(patterns) > MOST_PATTERNS || patterns->unexpanded_count > 0 ||
        o->engine != DULSE_ENGINE_AUTO || o->report > DULSE_REPORT_ALL || o->modes || o->counts ||
        o->costs || o->texts_hit)
        return false;
    dulse_hit hits[MOST_HITS];
    small_search s = {patterns,
                      DULSE_SELECT(dulse_kernels, o->isa),
                      *part_at(texts, 0).entries,
                      o->report == DULSE_REPORT_ALL,
                      0,
                      hits};
    const size_t needles = pattern_count(patterns) * (o->strands == DULSE_STRANDS_BOTH ? 2 : 1);
    if (s.text.length > LONGEST_TEXT || needles * s.text.length > MOST_NEEDLE_LETTERS) return false;
    for (size_t id = 0; id < 2 * pattern_count(patterns); id++) {
        const dulse_strands strand = id % 2 ? DULSE_STRANDS_REVERSE : DULSE_STRANDS_FORWARD;
        if (o->strands & strand && !find_hits(&s, id)) return false;
    }
    stats->text_letters = s.text.length;
    stats->patterns_by_engine[DULSE_ENGINE_SCAN] = pattern_count(patterns);
    *status = s.count > 0 ? deliver(&s, sink, context, stats) : DULSE_OK;
    return true;
}
