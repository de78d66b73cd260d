/* Each part of the pattern is searched on its own, and where it occurs votes for the starts that
 * would put it within k of there. Only starts with enough votes are verified.
 *
 * k edits spoil at most k of the 2k breaks. A region H is searched with 4k|H| / m edits and has |H|
 * votes, so those that need more edits have less than m / 4 votes together. */
#include "core/engines/pillar/matcher.h"

/* The standard trick takes m / 2 starts at a time; short patterns would spend it all on calls. */
#define SMALLEST_WINDOW 4096

typedef struct voter {
    tally *tally;
    int64_t offset, k, votes;
} voter;

static void cast_votes(const voter *v, progression occurrences)
{
    occurrences.first -= v->offset;
    dulse_tally_vote(v->tally, occurrences, v->k, v->votes);
}

static dulse_status take_block(void *context, const start_block *b)
{
    const voter *const v = context;
    const int64_t turns = recurrences(b, 0);
    for (int64_t turn = 0; turn < turns; turn++)
        for (size_t i = 0; i < b->count && turn < recurrences(b, i); i++)
            cast_votes(v, (progression){b->starts[i].position + turn * b->period, 1, 1});
    return v->tally->out_of_memory ? DULSE_ERROR_MEMORY : DULSE_OK;
}

static dulse_status poll(matcher *m, question q, const pattern_part *part, int64_t *total)
{
    const int64_t length = length_of(part->letters);
    const bool is_break = m->analysis.structure == HAS_BREAKS;
    voter v = {&m->votes, part->letters.begin - q.pattern.begin, q.k, is_break ? 1 : length};
    const int64_t k = is_break ? 0 : (int64_t)((wide_int)length * 4 * q.k / length_of(q.pattern));
    const question own = feasible((question){part->letters,
                                             q.text,
                                             k,
                                             q.from + v.offset - q.k,
                                             q.to + v.offset + q.k,
                                             {take_block, &v}});
    *total += v.votes;
    if (own.from >= own.to) return DULSE_OK;
    if (!is_break)
        return dulse_periodic_prepare(&m->periodic, part, k)
                   ? dulse_periodic_matches(&m->periodic, own)
                   : DULSE_ERROR_MEMORY;
    for (fragment rest = {own.from, own.to - 1 + length}; length_of(rest) >= length;)
        cast_votes(&v, dulse_next_matches(&m->strings, part->letters, &rest));
    return DULSE_OK;
}

static dulse_status match_window(matcher *m, question q)
{
    const pattern_part *const parts = m->analysis.parts.data;
    int64_t total = 0;
    dulse_tally_begin(&m->votes, q.from, q.to);
    for (size_t i = 0; i < COUNT_OF(m->analysis.parts, pattern_part); i++) {
        const dulse_status status = poll(m, q, &parts[i], &total);
        if (status != DULSE_OK) return status;
        dulse_tally_close_ballot(&m->votes);
    }
    if (!dulse_tally_sort(&m->votes)) return DULSE_ERROR_MEMORY;

    const int64_t most_lost =
        m->analysis.structure == HAS_BREAKS ? q.k : (length_of(q.pattern) - 1) / 4;
    dulse_checker_begin(&m->checker, &m->strings, q);
    while (dulse_tally_next(&m->votes))
        if (m->votes.level.sum.votes >= total - most_lost)
            dulse_check(&m->checker, m->votes.level.from, m->votes.level.to);
    return dulse_checker_flush(&m->checker);
}

dulse_status dulse_voted_matches(matcher *m, question q)
{
    const int64_t end = q.to, width = max64(window_starts(q), SMALLEST_WINDOW);
    dulse_status status = DULSE_OK;
    for (; q.from < end && status == DULSE_OK; q.from = q.to) {
        q.to = q.from + min64(end - q.from, width);
        status = match_window(m, q);
    }
    return status;
}
