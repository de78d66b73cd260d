/* The patterns that have letters share one cover. Its windows go to the vector engines, after
 * seeds have ruled out most of them; or to the PILLAR operations, if one of their engines was
 * asked for. Each unexpanded pattern has a cover of its own, with windows to suit its length. */
#include "core/compressed/search.h"

#include <math.h>

#include "core/compressed/stages.h"

#define SHORTEST_WHOLE 256                  /* shorter windows would be mostly overhead */
#define MOST_FOUND_BYTES ((size_t)32 << 20) /* of events, if reading all letters is an option */

typedef struct searcher {
    query *query;
    query inner; /* for the windows */
    const text_part *part;
    progress *done;
    const node **roots; /* of the texts as they are */
    common_grammar grammar;
    cover *covers;
    size_t cover_count;
} searcher;

static cover blank_cover(const query *q, const text_part *part, int64_t behind, int64_t reach)
{
    const int64_t ahead = max64(behind + reach, 1), context = behind + ahead;
    const int64_t whole = context > LONGEST_STRING / 4 ? INT64_MAX : 4 * context;
    return (cover){behind, ahead, q->tuning->always_covers ? context : max64(whole, SHORTEST_WHOLE),
                   .numbers = node_map_for(part->strings->string)};
}

static const node **roots_of(const text_part *part)
{
    const node **const roots = (const node **)malloc(part->string_count * sizeof(const node *));
    for (size_t i = 0; roots && i < part->string_count; i++)
        roots[i] = part->strings[i].string->root;
    return roots;
}

static bool stays_on_grammar(const query *q)
{
    return dulse_engine_on_pillar(q)->id == q->engine && is_unconstrained(q);
}

static int64_t reach_of(const dulse_patterns *patterns, size_t id)
{
    return (int64_t)(dulse_string_length(dulse_origin_of(patterns, id)->string) +
                     needle_at(patterns, id).k);
}

/* Why patterns cannot be searched on the grammar; DULSE_CAUSE_STATUS if they can. */
static dulse_cause cause_of_expansion(const query *q, const text_part *part)
{
    if (!is_unconstrained(q)) return DULSE_CAUSE_MODES;
    if (q->engine != DULSE_ENGINE_AUTO && !stays_on_grammar(q)) return DULSE_CAUSE_ENGINE;
    return dulse_letters_compare(q->patterns, part) ? DULSE_CAUSE_STATUS : DULSE_CAUSE_AMBIGUITY;
}

dulse_status dulse_wants_expansion(const query *q, const text_part *part, bool *expands)
{
    const dulse_patterns *const patterns = q->patterns;
    const bool possible = patterns->longest_unexpanded <= MAX_PATTERN_LENGTH;
    const dulse_cause cause = cause_of_expansion(q, part);
    for (size_t id = 0; cause && !possible; id += 2)
        if (is_unexpanded(patterns, id) &&
            dulse_string_length(dulse_origin_of(patterns, id)->string) > MAX_PATTERN_LENGTH)
            return fail_for_pattern(q, DULSE_ERROR_LIMIT, cause, id / 2);
    *expands = cause || (part->string_count == 0 && possible);
    if (*expands || !possible || stays_on_grammar(q)) return DULSE_OK;

    const node **const roots = roots_of(part);
    cover d = blank_cover(q, part, 0, (int64_t)patterns->longest_unexpanded);
    const bool ok = roots && dulse_cover_build(&d, roots, part->string_count);
    double by_pillar = dulse_common_grammar_cost(q, part),
           by_vectors = costs.window_letter * d.letters;
    for (size_t id = 0; id < 2 * pattern_count(patterns); id++) {
        if (!has_strand(q, id) || !is_unexpanded(patterns, id)) continue;
        const double m = (double)needle_at(patterns, id).length,
                     k = (double)needle_at(patterns, id).k;
        by_pillar +=
            (d.letters / m + 1) * (costs.grammar_window + costs.grammar_window_per_k2 * k * k);
        by_vectors += costs.expanded_letter * m;
    }
    *expands = by_vectors < by_pillar;
    dulse_cover_free(&d);
    free((void *)roots);
    return ok ? DULSE_OK : DULSE_ERROR_MEMORY;
}

/* A window must tell which of its starts each event is for, so counts are not added up in it. */
static query inner_query(const query *q)
{
    query inner = *q;
    inner.texts_hit = NULL;
    inner.needs &= ~(unsigned)(NEEDS_COUNTS | NEEDS_TEXTS);
    if (needs(q, NEEDS_COUNTS | NEEDS_TEXTS) &&
        !needs(q, NEEDS_VALLEYS | NEEDS_BEST | NEEDS_BEST_PER_TEXT))
        inner.needs |= NEEDS_RANGES;
    return inner;
}

/* If it is false, the caller reads all letters. */
static bool cover_pays(const searcher *s, double window_letters)
{
    return s->query->patterns->unexpanded_count > 0 || s->query->tuning->always_covers ||
           costs.cover_saving * window_letters < (double)s->part->letters;
}

static dulse_status build_cover(const searcher *s, cover *d)
{
    if (!dulse_cover_build(d, s->roots, s->part->string_count)) return DULSE_ERROR_MEMORY;
    return cover_pays(s, d->letters) ? DULSE_OK : SHORTCUT_DECLINED;
}

/* Leaves the filter empty if seeds would not help. */
static dulse_status filter_by_seeds(searcher *s, cover *filter)
{
    const dulse_patterns *const patterns = s->query->patterns;
    const double context = (double)(2 * (int64_t)margin_of(s->query)) + (double)patterns->reach;
    dulse_patterns *seeds = NULL;
    const bool few = pattern_count(patterns) <= 16 ||
                     (double)pattern_count(patterns) * context < costs.most_seeded_letters;
    dulse_status status = few ? dulse_make_seeds(patterns, &seeds) : DULSE_OK;
    if (seeds && 2 * (double)seeds->reach < context) {
        *filter = blank_cover(s->query, s->part, 0, (int64_t)seeds->reach);
        status = build_cover(s, filter);
        if (status == DULSE_OK)
            status = dulse_filter_windows(s->query, seeds, filter, s->done->stats);
    }
    dulse_patterns_free(seeds);
    return status;
}

static dulse_status search_by_vectors(searcher *s)
{
    cover filter = {0}, *const d = &s->covers[s->cover_count++];
    dulse_status status = filter_by_seeds(s, &filter);
    *d = blank_cover(s->query, s->part, (int64_t)margin_of(s->query),
                     (int64_t)s->query->patterns->reach + filter.ahead);
    d->filter = filter.ahead ? &filter : NULL;
    if (status == DULSE_OK) status = build_cover(s, d);
    d->filter = NULL;
    dulse_cover_free(&filter);
    if (status != DULSE_OK) return status;

    const bool may_give_way = s->query->patterns->unexpanded_count == 0 &&
                              (double)s->part->letters < costs.most_expansion * d->letters;
    return dulse_search_windows(&s->inner, d, may_give_way ? MOST_FOUND_BYTES : SIZE_MAX, s->done);
}

/* For the needles from..to - 1 that are unexpanded, or else for those that are not. */
static dulse_status search_by_pillar(searcher *s, size_t from, size_t to, bool unexpanded)
{
    const query *const q = s->query;
    cover *const d = &s->covers[s->cover_count++];
    *d = blank_cover(q, s->part, (int64_t)margin_of(q),
                     unexpanded ? reach_of(q->patterns, from) : (int64_t)q->patterns->reach);
    uint32_t *const needles = malloc((to - from + 1) * sizeof *needles);
    size_t count = 0;
    for (size_t id = from; needles && id < to; id++) {
        if (is_unexpanded(q->patterns, id) != unexpanded) continue;
        if (has_strand(q, id)) needles[count++] = (uint32_t)id;
        s->done->served[dulse_engine_on_pillar(q)->id] += id % 2;
    }
    const dulse_status status =
        needles && dulse_cover_build(d, s->grammar.texts, s->part->string_count)
            ? dulse_match_windows(&s->inner, d, &s->grammar, needles, count, s->done->stats)
            : DULSE_ERROR_MEMORY;
    free(needles);
    return status;
}

static dulse_status find_all(searcher *s)
{
    const query *const q = s->query;
    const size_t needles = 2 * pattern_count(q->patterns),
                 unexpanded = q->patterns->unexpanded_count;
    dulse_status status = DULSE_OK;
    if (unexpanded > 0 || stays_on_grammar(q))
        status = dulse_make_common_grammar(&s->grammar, q, s->part, stays_on_grammar(q));
    if (status == DULSE_OK && 2 * unexpanded < needles)
        status =
            stays_on_grammar(q) ? search_by_pillar(s, 0, needles, false) : search_by_vectors(s);
    for (size_t id = 0; id < needles && unexpanded > 0 && status == DULSE_OK; id += 2)
        if (is_unexpanded(q->patterns, id)) status = search_by_pillar(s, id, id + 2, true);
    return status;
}

static dulse_status settle(const query *q, cover *d, const uint32_t *lowest, delivery *out)
{
    if (needs(q, NEEDS_BEST)) dulse_keep_best(d, q);
    if (needs(q, NEEDS_COUNTS)) return dulse_count_events(d, lowest, out);
    return needs(q, NEEDS_ROWS) && needs(q, NEEDS_RANGES) ? dulse_make_cycles(d, q) : DULSE_OK;
}

static dulse_status settle_all(const searcher *s, delivery *out)
{
    uint32_t *const lowest = malloc(s->part->string_count * sizeof *lowest);
    if (!lowest) return DULSE_ERROR_MEMORY;
    for (size_t i = 0; i < s->part->string_count; i++)
        lowest[i] = dulse_lowest_in_text(s->covers, s->cover_count, i);
    dulse_status status = DULSE_OK;
    for (size_t i = 0; i < s->cover_count && status == DULSE_OK; i++)
        status = settle(s->query, &s->covers[i], lowest, out);
    free(lowest);
    return status;
}

dulse_status dulse_search_strings(query *q, const text_part *part, delivery *d, progress *done)
{
    searcher s = {q, inner_query(q), part, done, .cover_count = 0};
    const double least_letters = fmax(
        costs.short_strings, costs.letters_per_node * (double)part->strings->string->archive_size);
    /* These depend only on the letters near a start, and not on where it is or in which text. */
    const unsigned local = NEEDS_ROWS | NEEDS_COUNTS | NEEDS_COSTS | NEEDS_TEXTS | NEEDS_VALLEYS |
                           NEEDS_RANGES | NEEDS_BEST | NEEDS_BEST_PER_TEXT | NEEDS_SOME_STARTS |
                           NEEDS_MISMATCHES;
    if (!needs_only(q, local) || !(stays_on_grammar(q) || cover_pays(&s, least_letters)))
        return SHORTCUT_DECLINED;

    s.roots = roots_of(part);
    s.covers = calloc(q->patterns->unexpanded_count + 1, sizeof *s.covers);
    dulse_status status = s.roots && s.covers ? find_all(&s) : DULSE_ERROR_MEMORY;
    if (status == DULSE_OK) status = settle_all(&s, d);
    if (status == DULSE_OK)
        status = dulse_replay(s.covers, s.cover_count, part, done->texts_done, &s.grammar, d,
                              done->stats);
    if (status == DULSE_OK) done->texts_done += part->string_count;
    q->threads = max_size(s.inner.threads, 1);

    for (size_t i = 0; i < s.cover_count; i++)
        dulse_cover_free(&s.covers[i]);
    free(s.covers);
    free((void *)s.roots);
    dulse_common_grammar_free(&s.grammar);
    return status;
}
