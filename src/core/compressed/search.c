/* The patterns that have letters share one digest. Its windows go to the vector engines, after
 * probes have ruled out most of them; or to the PILLAR operations, if one of their engines was
 * asked for. Each unexpanded pattern has a digest of its own, with windows to suit its length. */
#include "core/compressed/search.h"

#include <math.h>

#include "core/compressed/by_pillar.h"
#include "core/compressed/by_vectors.h"
#include "core/compressed/replay.h"
#include "core/compressed/sums.h"

/* Nanoseconds. */
#define WINDOW_LETTER 1.5   /* reading and searching it */
#define EXPANDED_LETTER 2.0 /* of a pattern */
#define STANDARD_WINDOW 3e4 /* of m / 2 starts, by the PILLAR operations */
#define STANDARD_WINDOW_PER_EDIT_SQUARED 2.5e5

#define SHORTEST_WHOLE 256      /* shorter windows would be mostly overhead */
#define SHORT_TEXTS 16384       /* letters in all: not worth a digest */
#define LETTERS_PER_NODE 16     /* in a text that does not repeat */
#define WORTHWHILE_SAVING 2.0   /* of letters, for a digest to beat reading them all */
#define MOST_PROBED_LETTERS 1e6 /* patterns that need more context in all leave few nodes out */

/* Findings beyond this give way to reading all letters, if those are at most so many times more. */
#define MOST_FOUND_BYTES ((size_t)32 << 20)
#define BEARABLE_EXPANSION 1e4

typedef struct searcher {
    plan *plan;
    plan inner; /* for the windows */
    const text_part *part;
    dulse_stats *stats;
    uint64_t *served;
    const node **roots; /* of the texts as they are */
    lodging lodging;
    digest *digests;
    size_t digest_count;
} searcher;

static digest blank_digest(const plan *p, const text_part *part, int64_t behind, int64_t reach)
{
    const int64_t ahead = max64(behind + reach, 1), context = behind + ahead;
    const int64_t whole = context > LONGEST_STRING / 4 ? INT64_MAX : 4 * context;
    return (digest){behind, ahead,
                    p->limits.always_digests ? context : max64(whole, SHORTEST_WHOLE),
                    .numbers = hint_of(part->strings->string)};
}

static int64_t behind_of(const plan *p)
{
    return has_valleys(p) ? (int64_t)NARROW_VALLEY : 0;
}

static const node **roots_of(const text_part *part)
{
    const node **const roots = (const node **)malloc(part->string_count * sizeof(const node *));
    for (size_t i = 0; roots && i < part->string_count; i++)
        roots[i] = part->strings[i].string->root;
    return roots;
}

static bool stays_on_grammar(const plan *p)
{
    return runs_on_pillar(p->engine) && !p->modes;
}

static int64_t reach_of(const dulse_patterns *patterns, size_t id)
{
    return (int64_t)(dulse_string_length(dulse_origin_of(patterns, id)->string) +
                     needle_at(patterns, id).k);
}

dulse_status dulse_wants_expansion(const plan *p, const text_part *part, bool *expands)
{
    const dulse_patterns *const patterns = p->patterns;
    const bool possible = patterns->longest_unexpanded <= MAX_PATTERN_LENGTH;
    *expands = p->modes || (p->engine && !runs_on_pillar(p->engine)) ||
               !dulse_can_lodge(patterns, part) || (part->string_count == 0 && possible);
    if (*expands || !possible || stays_on_grammar(p)) return DULSE_OK;

    const node **const roots = roots_of(part);
    digest d = blank_digest(p, part, 0, (int64_t)patterns->longest_unexpanded);
    const bool ok = roots && dulse_digest_build(&d, roots, part->string_count);
    double by_pillar = dulse_lodging_cost(p, part), by_vectors = WINDOW_LETTER * d.letters;
    for (size_t id = 0; id < 2 * pattern_count(patterns); id++) {
        if (!has_strand(p->strands, id) || !is_unexpanded(patterns, id)) continue;
        const double m = (double)needle_at(patterns, id).length,
                     k = (double)needle_at(patterns, id).k;
        by_pillar +=
            (d.letters / m + 1) * (STANDARD_WINDOW + STANDARD_WINDOW_PER_EDIT_SQUARED * k * k);
        by_vectors += EXPANDED_LETTER * m;
    }
    *expands = by_vectors < by_pillar;
    dulse_digest_free(&d);
    free((void *)roots);
    return ok ? DULSE_OK : DULSE_ERROR_MEMORY;
}

/* A window must tell which of its starts each mark is for, so counts are not added up in it. */
static plan inner_plan(const plan *p)
{
    plan inner = *p;
    inner.grouping = NULL;
    inner.lookups = (lookups){0};
    inner.texts_hit = NULL;
    const bool counts_starts = p->answer == ANSWER_COUNTS &&
                               (p->report == DULSE_REPORT_ALL || p->report == DULSE_REPORT_RANGES);
    if (p->answer == ANSWER_TEXTS || counts_starts) {
        inner.answer = ANSWER_ROWS;
        inner.report = DULSE_REPORT_RANGES;
    } else if (p->answer == ANSWER_COUNTS) {
        inner.report = DULSE_REPORT_BEST_PER_TEXT;
    }
    return inner;
}

/* If it is false, the caller reads all letters. */
static bool may_digest(const searcher *s, double window_letters)
{
    return s->plan->patterns->unexpanded_count > 0 || s->plan->limits.always_digests ||
           WORTHWHILE_SAVING * window_letters < (double)s->part->letters;
}

/* Leaves the filter empty if probes would not help. */
static dulse_status probe(searcher *s, digest *filter, bool *complete)
{
    const dulse_patterns *const patterns = s->plan->patterns;
    const double context = (double)(2 * behind_of(s->plan)) + (double)patterns->reach;
    dulse_patterns *probes = NULL;
    const bool few = pattern_count(patterns) <= 16 ||
                     (double)pattern_count(patterns) * context < MOST_PROBED_LETTERS;
    dulse_status status = few ? dulse_make_probes(patterns, &probes) : DULSE_OK;
    if (probes && 2 * (double)probes->reach < context) {
        *filter = blank_digest(s->plan, s->part, 0, (int64_t)probes->reach);
        if (!dulse_digest_build(filter, s->roots, s->part->string_count))
            status = DULSE_ERROR_MEMORY;
        *complete = may_digest(s, filter->letters);
        if (status == DULSE_OK && *complete)
            status = dulse_probe_windows(s->plan, probes, filter, s->stats);
    }
    dulse_patterns_free(probes);
    return status;
}

static dulse_status search_by_vectors(searcher *s, bool *complete)
{
    digest filter = {0}, *const d = &s->digests[s->digest_count++];
    dulse_status status = probe(s, &filter, complete);
    *d = blank_digest(s->plan, s->part, behind_of(s->plan),
                      (int64_t)s->plan->patterns->reach + filter.ahead);
    d->filter = filter.ahead ? &filter : NULL;
    if (status == DULSE_OK && *complete && !dulse_digest_build(d, s->roots, s->part->string_count))
        status = DULSE_ERROR_MEMORY;
    d->filter = NULL;
    dulse_digest_free(&filter);
    *complete = *complete && may_digest(s, d->letters);
    if (status != DULSE_OK || !*complete) return status;

    const bool may_give_way = s->plan->patterns->unexpanded_count == 0 &&
                              (double)s->part->letters < BEARABLE_EXPANSION * d->letters;
    status = dulse_search_windows(&s->inner, d, may_give_way ? MOST_FOUND_BYTES : SIZE_MAX,
                                  s->stats, s->served);
    *complete = status != JOB_CROWDED;
    return *complete ? status : DULSE_OK;
}

/* For the needles from..to - 1 that are unexpanded, or else for those that are not. */
static dulse_status search_by_pillar(searcher *s, size_t from, size_t to, bool unexpanded)
{
    const plan *const p = s->plan;
    digest *const d = &s->digests[s->digest_count++];
    *d = blank_digest(p, s->part, behind_of(p),
                      unexpanded ? reach_of(p->patterns, from) : (int64_t)p->patterns->reach);
    uint32_t *const needles = malloc((to - from + 1) * sizeof *needles);
    size_t count = 0;
    for (size_t id = from; needles && id < to; id++) {
        if (is_unexpanded(p->patterns, id) != unexpanded) continue;
        if (has_strand(p->strands, id)) needles[count++] = (uint32_t)id;
        s->served[pillar_engine_for(p->engine)] += id % 2;
    }
    const dulse_status status =
        needles && dulse_digest_build(d, s->lodging.texts, s->part->string_count)
            ? dulse_match_windows(&s->inner, d, &s->lodging, needles, count, s->stats)
            : DULSE_ERROR_MEMORY;
    free(needles);
    return status;
}

static dulse_status find_all(searcher *s, bool *complete)
{
    const plan *const p = s->plan;
    const size_t needles = 2 * pattern_count(p->patterns),
                 unexpanded = p->patterns->unexpanded_count;
    dulse_status status = DULSE_OK;
    if (unexpanded > 0 || stays_on_grammar(p))
        status = dulse_lodge(&s->lodging, p, s->part, stays_on_grammar(p));
    if (status == DULSE_OK && 2 * unexpanded < needles)
        status = stays_on_grammar(p) ? search_by_pillar(s, 0, needles, false)
                                     : search_by_vectors(s, complete);
    for (size_t id = 0; id < needles && unexpanded > 0 && status == DULSE_OK; id += 2)
        if (is_unexpanded(p->patterns, id)) status = search_by_pillar(s, id, id + 2, true);
    return status;
}

static dulse_status settle(const plan *p, digest *d, const uint32_t *lowest, delivery *out)
{
    if (p->report == DULSE_REPORT_BEST) dulse_keep_best(d, p);
    if (p->answer == ANSWER_COUNTS) return dulse_count_findings(d, lowest, out);
    return p->answer == ANSWER_ROWS && p->report == DULSE_REPORT_RANGES ? dulse_make_cycles(d, p)
                                                                        : DULSE_OK;
}

static dulse_status settle_all(const searcher *s, delivery *out)
{
    uint32_t *const lowest = malloc(s->part->string_count * sizeof *lowest);
    if (!lowest) return DULSE_ERROR_MEMORY;
    for (size_t i = 0; i < s->part->string_count; i++)
        lowest[i] = dulse_lowest_in_text(s->digests, s->digest_count, i);
    dulse_status status = DULSE_OK;
    for (size_t i = 0; i < s->digest_count && status == DULSE_OK; i++)
        status = settle(s->plan, &s->digests[i], lowest, out);
    free(lowest);
    return status;
}

dulse_status dulse_search_strings(plan *p, const text_part *part, uint64_t first_text, delivery *d,
                                  dulse_stats *stats, uint64_t *served, bool *complete)
{
    searcher s = {p, inner_plan(p), part, stats, .digest_count = 0};
    s.served = served;
    const double least_letters =
        fmax(SHORT_TEXTS, LETTERS_PER_NODE * (double)part->strings->string->archive_size);
    *complete = !(p->modes & (DULSE_PAIRS | DULSE_GLOBAL)) &&
                (stays_on_grammar(p) || may_digest(&s, least_letters));
    if (!*complete) return DULSE_OK;

    s.roots = roots_of(part);
    s.digests = calloc(p->patterns->unexpanded_count + 1, sizeof *s.digests);
    dulse_status status = s.roots && s.digests ? find_all(&s, complete) : DULSE_ERROR_MEMORY;
    if (status == DULSE_OK && *complete) status = settle_all(&s, d);
    if (status == DULSE_OK && *complete)
        status = dulse_replay(s.digests, s.digest_count, part, first_text, &s.lodging, d, stats);
    p->threads = max_size(s.inner.threads, 1);

    for (size_t i = 0; i < s.digest_count; i++)
        dulse_digest_free(&s.digests[i]);
    free(s.digests);
    free((void *)s.roots);
    dulse_lodging_free(&s.lodging);
    dulse_plan_forget_part(&s.inner);
    return status;
}
