/* A plan in words. Neighbouring groups that are searched alike share a line. */
#include <inttypes.h>
#include <stdio.h>

#include "core/plan/plan.h"

#define PHRASE_BYTES 100

static void describe_method(const group *g, char phrase[PHRASE_BYTES])
{
    const seed_shape s = g->shape;
    if (s.in_blocks) {
        (void)snprintf(phrase, PHRASE_BYTES, "seed, by votes of %u-letter blocks", s.q);
    } else if (s.in_halves) {
        (void)snprintf(phrase, PHRASE_BYTES, "seed, %u-letter seeds with one edit, by their halves",
                       s.q);
    } else if (s.cut.length > 0) {
        (void)snprintf(phrase, PHRASE_BYTES, "seed, %zu-letter seeds %s, by %u-grams at stride %u",
                       s.cut.length, s.cut.inexact ? "with one edit" : "without edits", s.q,
                       s.stride);
    } else {
        (void)snprintf(phrase, PHRASE_BYTES, "%s%s", g->engine->info.name,
                       g->engine == &dulse_index_engine  ? ", around the index's hits"
                       : g->engine == &dulse_seed_engine ? ", without room for seeds"
                       : g->engine == &dulse_pair_engine ? ", a pair in each lane"
                                                         : "");
    }
}

/* The groups from..to - 1. */
typedef struct like_groups {
    size_t from, to, needles;
    double cost;
    char name[PHRASE_BYTES], method[PHRASE_BYTES];
} like_groups;

static bool next_groups(const grouping *g, like_groups *l)
{
    if (l->to == group_count(g)) return false;
    *l = (like_groups){.from = l->to, .to = l->to};
    describe_method(group_at(g, l->from), l->method);
    for (char method[PHRASE_BYTES]; l->to < group_count(g); l->to++) {
        describe_method(group_at(g, l->to), method);
        if (strcmp(method, l->method) != 0) break;
        l->needles += group_at(g, l->to)->count;
        l->cost += group_at(g, l->to)->cost;
    }
    if (l->to - l->from == 1)
        (void)snprintf(l->name, PHRASE_BYTES, "group %zu", l->to);
    else
        (void)snprintf(l->name, PHRASE_BYTES, "groups %zu to %zu", l->from + 1, l->to);
    return true;
}

void dulse_explain_plan(const plan *p, const text_part *part, double letters)
{
    const query *const q = p->query;
    dulse_explain(q,
                  "%zu patterns, %s%.0f letters, taken to match at random 1 in %.2g; "
                  "chunks of %zu on %zu threads",
                  pattern_count(q->patterns), part->reader ? "a stream of perhaps " : "", letters,
                  p->grouping->model.in_letters, p->shape.letters, q->threads);
    for (like_groups l = {0}; next_groups(p->grouping, &l);)
        dulse_explain(q, "%s: %zu needles; %s", l.name,
                      l.needles ? l.needles : pattern_count(q->patterns), l.method);
}

void dulse_explain_outcome(const plan *p, uint64_t letters)
{
    const double per_letter = 1 / (double)max_size(letters, 1);
    for (like_groups l = {0}; next_groups(p->grouping, &l);) {
        /* An engine passes on the needles that it does not serve. */
        uint64_t given[2 + MOST_FALLBACKS] = {0}, nanoseconds[1 + MOST_FALLBACKS] = {0};
        for (size_t i = l.from; i < l.to; i++) {
            for (size_t step = 0; step <= MOST_FALLBACKS; step++) {
                given[step] += p->usage[i][step].needles;
                nanoseconds[step] += p->usage[i][step].nanoseconds;
            }
        }
        dulse_explain(p->query,
                      "%s: predicted %.3g ns a letter, measured %.3g over %" PRIu64 " letters",
                      l.name, l.cost, (double)nanoseconds[0] * per_letter, letters);
        const engine *e = group_at(p->grouping, l.from)->engine;
        for (size_t step = 1; step <= MOST_FALLBACKS; step++) {
            e = dulse_engine_after(e);
            if (given[step] == given[step + 1]) continue;
            dulse_explain(p->query,
                          "%s: fell back to %s for %" PRIu64 " of %" PRIu64
                          " needles in chunks, measured %.3g ns a letter more",
                          l.name, e->info.name, given[step] - given[step + 1], given[0],
                          (double)nanoseconds[step] * per_letter);
        }
    }
}
