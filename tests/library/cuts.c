/* Each string is cut greedily into pieces of period q. A start is hot if it brings a cut of the
 * pattern within (k + 1)q of a cut of the text.
 *
 * From any other start, an alignment within k matches q letters in a row between each cut of one
 * string and a following cut of the other. Dropping them where the pattern's cut comes first, and
 * doubling them where the text's does, moves the alignment by q at the same cost; and so does the
 * reverse, the other way. So costs repeat with period q from one hot start to the next. */
#include "cuts.h"

#include "core/engines/pillar/verify.h"
#include "problem.h"

static dulse_status add_block(void *context, const start_block *b)
{
    digest *const d = context;
    for (size_t i = 0; i < b->count; i++) {
        const uint64_t n = (uint64_t)recurrences(b, i);
        const uint64_t pairs = n % 2 ? (n - 1) / 2 * n : n / 2 * (n - 1);
        const uint64_t sum =
            n * (uint64_t)(b->starts[i].position + 1) + pairs * (uint64_t)b->period;
        rng hash = {(uint64_t)b->starts[i].cost};
        d->starts += n;
        d->checksum += sum * (2 * between(&hash, 0, UINT32_MAX) + 1);
    }
    return DULSE_OK;
}

start_sink digest_sink(digest *d)
{
    return (start_sink){add_block, d};
}

/* Of int64_t, with both ends of the string. */
static buffer cuts_of(strings *s, fragment f, int64_t period)
{
    buffer cuts = {0};
    for (int64_t at = f.begin;;) {
        if (!buffer_append(&cuts, &at, sizeof at)) abort();
        if (at == f.end) return cuts;
        const fragment later = {min64(at + period, f.end), f.end};
        at = later.begin + lcp(s, (fragment){at, f.end}, later, FORWARD);
    }
}

static int ascending(const void *left, const void *right)
{
    const int64_t a = *(const int64_t *)left, b = *(const int64_t *)right;
    return (a > b) - (a < b);
}

/* The starts at which two cuts coincide, in order. */
static int64_t *meetings_of(strings *s, fragment pattern, fragment text, int64_t period,
                            size_t *count)
{
    buffer ours = cuts_of(s, pattern, period), theirs = cuts_of(s, text, period);
    const int64_t *const a = ours.data, *const b = theirs.data;
    const size_t width = COUNT_OF(ours, int64_t);
    *count = width * COUNT_OF(theirs, int64_t);
    int64_t *const meetings = allocate(*count, sizeof *meetings);
    for (size_t i = 0; i < *count; i++)
        meetings[i] = b[i / width] - (a[i % width] - pattern.begin);
    qsort(meetings, *count, sizeof *meetings, ascending);
    buffer_free(&ours);
    buffer_free(&theirs);
    return meetings;
}

digest match_by_cuts(strings *s, fragment pattern, fragment text, int64_t k, int64_t period)
{
    digest d = {0};
    const question q =
        feasible((question){pattern, text, k, text.begin, text.end + 1, digest_sink(&d)});
    const int64_t slack = (k + 1) * period;
    size_t count = 0;
    int64_t *const meetings = meetings_of(s, pattern, text, period, &count);
    checker c = {0};
    dulse_checker_begin(&c, s, q);
    /* The last meeting is at the text's end, so no start is left over. */
    int64_t done = q.from;
    for (size_t i = 0; i < count && done < q.to; i++) {
        const int64_t from = max64(done, min64(meetings[i] - slack + 1, q.to));
        dulse_check_periodic(&c, done, from, period);
        done = max64(from, min64(meetings[i] + slack, q.to));
        dulse_check(&c, from, done);
    }
    if (dulse_checker_flush(&c) != DULSE_OK) abort();
    dulse_checker_free(&c);
    free(meetings);
    return d;
}
