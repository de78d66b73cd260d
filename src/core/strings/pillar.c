#include "core/strings/pillar.h"

static int64_t find(strings *s, fragment pattern, fragment text)
{
    return s->parsed ? dulse_parsed_find(s->parsed, pattern, text)
                     : dulse_plain_find(&s->plain, pattern, text);
}

/* In so short a text, three occurrences or more are one period of the pattern apart. */
progression dulse_ipm(strings *s, fragment pattern, fragment text)
{
    s->ipm_calls++;
    const int64_t first = find(s, pattern, text);
    if (first == NOWHERE) return (progression){0, 1, 0};
    const int64_t second = find(s, pattern, (fragment){first + 1, text.end});
    if (second == NOWHERE) return (progression){first, 1, 1};
    const int64_t step = second - first;
    const int64_t shared =
        lcp(s, (fragment){first, text.end}, (fragment){second, text.end}, FORWARD);
    return (progression){first, step, 2 + (shared - length_of(pattern)) / step};
}

static int64_t last_row(const wavefront *w, size_t i)
{
    return min64(length_of(w->pattern), w->text_end + (int64_t)i - w->text_begin);
}

static size_t advance_one_by_one(strings *s, const wavefront *w)
{
    size_t finished = 0;
    for (size_t i = 0; i < w->count; i++) {
        const int64_t *const parents = w->previous + i;
        const int64_t row =
            min64(max64(max64(parents[-1], parents[0]) + 1, parents[1]), last_row(w, i));
        const fragment text = {w->text_begin, w->text_end + (int64_t)i - row};
        w->rows[i] = row + lcp(s, skip(w->pattern, row, BACKWARD), text, BACKWARD);
        if (w->rows[i] == length_of(w->pattern) && parents[0] < w->rows[i])
            w->finished[finished++] = (uint32_t)i;
    }
    return finished;
}

size_t dulse_advance_wavefront(strings *s, const wavefront *w)
{
    plain_strings *const p = &s->plain;
    if (s->parsed || w->count < MAX_VECTOR_BYTES / sizeof *w->rows) return advance_one_by_one(s, w);

    const int64_t m = length_of(w->pattern);
    const backward_step step = {.pattern_end = p->codes + w->pattern.end,
                                .text_end = p->codes + w->text_end,
                                .pattern_length = m,
                                .text_length = min64(w->text_end - w->text_begin, m),
                                .count = w->count,
                                .previous = w->previous,
                                .rows = w->rows,
                                .going = w->finished};
    const size_t going = p->kernels->step_backwards(&step);
    s->lcp_calls += w->count;
    size_t finished = 0;
    for (size_t j = 0; j < going; j++) {
        const uint32_t i = step.going[j];
        const int64_t last = last_row(w, i), row = w->rows[i] - WORD_LETTERS;
        if (w->rows[i] < last)
            w->rows[i] = row + plain_extend_far(p, w->pattern.end - row, w->text_end + i - row,
                                                last - row, BACKWARD);
        w->finished[finished] = i;
        finished += w->rows[i] == m;
    }
    return finished;
}
