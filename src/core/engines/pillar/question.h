/* What every procedure of the paper is asked, and how it answers. Positions are on the axis of the
 * strings, not relative to the text. */
#ifndef DULSE_CORE_ENGINES_PILLAR_QUESTION_H
#define DULSE_CORE_ENGINES_PILLAR_QUESTION_H

#include "core/input/patterns.h"
#include "core/strings/pillar.h"

typedef struct costed_start {
    int64_t position, cost;
} costed_start;

/* Starts in ascending order; at least one. With a period, they lie within less than that, and recur
 * at the same costs up to `end`. */
typedef struct start_block {
    const costed_start *starts;
    size_t count;
    int64_t period, end;
} start_block;

/* Receives the blocks from left to right. Any status but DULSE_OK ends the search. */
typedef struct start_sink {
    dulse_status (*take)(void *context, const start_block *block);
    void *context;
} start_sink;

/* Which of the starts from..to - 1 cost at most k, and how much? */
typedef struct question {
    fragment pattern, text;
    int64_t k; /* at most the pattern's length */
    int64_t from, to;
    start_sink sink;
} question;

/* Leaves out the starts that are not in the text, or too near its end. */
static inline question feasible(question q)
{
    q.from = max64(q.from, q.text.begin);
    const size_t starts =
        count_starts((size_t)length_of(q.pattern), (size_t)q.k, (size_t)length_of(q.text));
    q.to = min64(q.to, q.text.begin + (int64_t)starts);
    return q;
}

/* The times that start i of a block occurs. */
static inline int64_t recurrences(const start_block *b, size_t i)
{
    return b->period ? (b->end - 1 - b->starts[i].position) / b->period + 1 : 1;
}

#endif
