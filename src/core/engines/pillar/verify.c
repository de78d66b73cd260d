/* A forward wavefront would find ends. To find starts it runs from the pattern's end, where every
 * diagonal is free. Start v costs e if its diagonal first gets through the pattern at wavefront e,
 * which needs only the diagonals within k - e of the interval. */
#include "core/engines/pillar/verify.h"

/* Wide enough to spread the k extra diagonals, and for a small k narrow enough for the cache. */
#define WIDEST_INTERVAL(k) (1024 + 16 * (k))

/* What one call costs besides its diagonals, in diagonals. */
#define CALL_WIDTH 8

#define UNFINISHED (-1)

/* Fills costs[] for the starts from..to - 1. */
static void run_wavefronts(checker *c, int64_t from, int64_t to, int64_t *rows[2], int64_t *costs,
                           uint32_t *finished) // NOLINT(readability-non-const-parameter)
{
    const question *const q = &c->question;
    const int64_t m = length_of(q->pattern), lowest = from - q->k;
    int64_t unfinished = to - from;
    for (int64_t e = 0; e <= q->k && unfinished > 0; e++) {
        /* Diagonals that end beyond the text are reached only by leaving out pattern letters. */
        const int64_t first = lowest + e, last = min64(to - 1 + q->k - e, q->text.end - m + e);
        const wavefront w = {.pattern = q->pattern,
                             .text_begin = q->text.begin,
                             .text_end = first + m,
                             .count = (size_t)(last - first + 1),
                             .previous = rows[e % 2] + e,
                             .rows = rows[1 - e % 2] + e,
                             .finished = finished};
        const size_t count = dulse_advance_wavefront(c->strings, &w);
        for (size_t i = 0; i < count; i++) {
            const int64_t v = first + finished[i];
            if (v < from || v >= to) continue;
            costs[v - from] = e;
            unfinished--;
        }
    }
}

static bool verify(checker *c, int64_t from, int64_t to)
{
    const size_t starts = (size_t)(to - from), pitch = starts + 2 * (size_t)c->question.k + 2;
    int64_t *const memory =
        dulse_scratch_reserve(&c->wavefronts, 4 * pitch * sizeof *memory + MAX_VECTOR_BYTES);
    costed_start *const found = buffer_room(&c->found, starts * sizeof *found);
    if (!memory || !found) return false;
    int64_t *const costs = memory + 2 * pitch;
    for (size_t i = 0; i < 2 * pitch + starts; i++)
        memory[i] = UNFINISHED;
    run_wavefronts(c, from, to, (int64_t *[]){memory + 1, memory + pitch + 1}, costs,
                   (uint32_t *)(memory + 3 * pitch));
    size_t count = 0;
    for (size_t i = 0; i < starts; i++) {
        found[count] = (costed_start){from + (int64_t)i, costs[i]};
        count += costs[i] != UNFINISHED;
    }
    c->found.size += count * sizeof *found;
    c->intervals++;
    return true;
}

static void send_unless_held(checker *c)
{
    costed_start *const found = c->found.data;
    size_t count = COUNT_OF(c->found, costed_start);
    while (count > 0 && found[count - 1].position >= c->held_from)
        count--;
    if (count == 0) return;
    c->status = c->question.sink.take(c->question.sink.context, &(start_block){found, count, 0, 0});
    c->found.size -= count * sizeof *found;
    memmove(found, found + count, c->found.size);
}

dulse_status dulse_checker_flush(checker *c)
{
    while (c->from < c->to && c->status == DULSE_OK) {
        const int64_t to = c->from + min64(c->to - c->from, WIDEST_INTERVAL(c->question.k));
        if (verify(c, c->from, to))
            send_unless_held(c);
        else
            c->status = DULSE_ERROR_MEMORY;
        if (c->status == DULSE_OK) c->status = check_cancel(&c->cancel);
        c->from = to;
    }
    return c->status;
}

void dulse_checker_begin(checker *c, strings *s, question q)
{
    c->strings = s;
    c->question = feasible(q);
    c->filter = (phase_filter){0};
    c->from = c->to = 0;
    c->held_from = INT64_MAX;
    c->found.size = 0;
    c->status = DULSE_OK;
}

static void add_interval(checker *c, int64_t from, int64_t to)
{
    if (from >= to) return;
    if (c->from == c->to || from - c->to > c->question.k + CALL_WIDTH) {
        dulse_checker_flush(c);
        c->from = from;
    }
    c->to = to;
}

void dulse_check(checker *c, int64_t from, int64_t to)
{
    const phase_filter f = c->filter;
    from = max64(from, c->question.from);
    to = min64(to, c->question.to);
    if (f.period == 0 || f.period <= f.width + c->question.k) {
        add_interval(c, from, to);
        return;
    }
    for (int64_t at = from - modulo(from - f.first, f.period); at < to && c->status == DULSE_OK;
         at += f.period)
        add_interval(c, max64(at, from), min64(at + f.width, to));
}

void dulse_check_periodic(checker *c, int64_t from, int64_t to, int64_t period)
{
    if (to - from <= period + c->question.k + CALL_WIDTH) {
        dulse_check(c, from, to);
        return;
    }
    c->held_from = from;
    dulse_check(c, from, from + period);
    const start_sink sink = c->question.sink;
    if (dulse_checker_flush(c) == DULSE_OK && c->found.size > 0)
        c->status =
            sink.take(sink.context,
                      &(start_block){c->found.data, COUNT_OF(c->found, costed_start), period, to});
    c->found.size = 0;
    c->held_from = INT64_MAX;
}

dulse_status dulse_verify_all(checker *c, strings *s, question q)
{
    dulse_checker_begin(c, s, q);
    dulse_check(c, q.from, q.to);
    return dulse_checker_flush(c);
}

void dulse_checker_free(checker *c)
{
    buffer_free(&c->found);
    scratch_free(&c->wavefronts);
}
