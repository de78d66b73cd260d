#include "core/run/run.h"

#define MOST_PATTERNS 4
#define MOST_HITS 32
#define LONGEST_PATTERN 128
#define NARROWEST_STRETCH ((size_t)16)
#define BAND_BYTES 17408
#define LONGEST_TEXT ((size_t)4000)
#define MOST_NEEDLE_LETTERS ((size_t)8000) /* beyond these, sweeping pays */
#define STRETCHES (MAX_VECTOR_BYTES / 8)

typedef struct small_search {
    const query *query;
    text_entry text;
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

/* Returns false for a wide plateau, whose hit would be sorted by its end. */
static bool add_plateau(small_search *s, size_t id, plateau p)
{
    plateau_event events[2];
    return events_of_plateau(p, events) == 0 ||
           (events->kind == EVENT_HIT && insert_hit(s, id, (start){(uint32_t)p.first, p.cost}));
}

static bool add_hits(small_search *s, size_t id, const start *found, size_t count)
{
    plateau open = {0};
    bool ok = true;
    for (size_t i = 0; i < count && ok; i++)
        ok = needs(s->query, NEEDS_VALLEYS)
                 ? add_plateau(s, id, extend_plateau(&open, found[i].position, 1, found[i].cost))
                 : insert_hit(s, id, found[i]);
    return ok && add_plateau(s, id, open);
}

static bool find_hits(small_search *s, size_t id)
{
    const needle n = needle_at(s->query->patterns, id);
    if (n.k >= n.length || n.length > LONGEST_PATTERN) return false;
    const size_t starts = count_starts(n.length, n.k, s->text.length);
    /* Where it can be, a stretch is as wide as fits in one word with its letters ahead. */
    const size_t in_a_word = max_size(floor_sub(65, n.length + n.k), NARROWEST_STRETCH);
    const size_t width = max_size(in_a_word, ceil_div(starts, s->query->kernels->vector_bytes / 8));
    if (s->query->kernels->verify_scratch_size(s->query->patterns->rules, n, width) > BAND_BYTES)
        return false;
    stretch stretches[STRETCHES];
    start found[LONGEST_TEXT];
    _Alignas(MAX_VECTOR_BYTES) uint8_t band[BAND_BYTES];
    verification batch = {s->query->patterns->rules, s->text.letters, n, stretches,
                          .scratch = band,           .found = found};
    for (size_t from = 0; from < starts; from += width)
        stretches[batch.stretch_count++] = (stretch){
            (uint32_t)from, (uint32_t)min_size(from + width, starts), (uint32_t)s->text.length};
    s->query->kernels->verify(&batch);
    return add_hits(s, id, found, batch.found_count);
}

static dulse_status deliver(const small_search *s, dulse_sink sink, void *context,
                            dulse_stats *stats)
{
    aligner a = aligner_for(s->query);
    buffer cigars = {0};
    size_t offsets[MOST_HITS];
    dulse_status status = DULSE_OK;
    for (size_t i = 0; i < s->count && status == DULSE_OK; i++) {
        dulse_hit *const hit = &s->hits[i];
        needle n = needle_at(s->query->patterns, 2 * hit->pattern + (hit->strand == '-'));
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

dulse_status dulse_search_small(const query *q, const dulse_texts *texts, dulse_sink sink,
                                void *context, dulse_stats *stats)
{
    const size_t patterns = pattern_count(q->patterns);
    if (!needs_only(q, NEEDS_ROWS | NEEDS_VALLEYS) || q->engine != DULSE_ENGINE_AUTO ||
        part_count(texts) != 1 || COUNT_OF(texts->entries, text_entry) != 1 ||
        patterns > MOST_PATTERNS || q->patterns->unexpanded_count > 0)
        return SHORTCUT_DECLINED;
    dulse_hit hits[MOST_HITS];
    small_search s = {q, *part_at(texts, 0).entries, 0, hits};
    const size_t needles = patterns * (q->strands == DULSE_STRANDS_BOTH ? 2 : 1);
    if (s.text.length > LONGEST_TEXT || needles * s.text.length > MOST_NEEDLE_LETTERS)
        return SHORTCUT_DECLINED;
    for (size_t id = 0; id < 2 * patterns; id++)
        if (has_strand(q, id) && !find_hits(&s, id)) return SHORTCUT_DECLINED;
    if (q->explain) dulse_explain(q, "shortcut: one short text went straight to the verifier");
    stats->text_letters = s.text.length;
    stats->patterns_by_engine[DULSE_ENGINE_SCAN] = patterns;
    return s.count > 0 ? deliver(&s, sink, context, stats) : DULSE_OK;
}
