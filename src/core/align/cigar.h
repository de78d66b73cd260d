/* Writes a CIGAR as a traceback finds it: from its end to its beginning. */
#ifndef DULSE_CORE_ALIGN_CIGAR_H
#define DULSE_CORE_ALIGN_CIGAR_H

#include "base/buffer.h"

typedef struct cigar_writer {
    char *front, *end;
    char op;
    int64_t run;
} cigar_writer;

/* The most that a CIGAR takes, with its NUL. Each edit may follow a run of matches. */
static inline size_t cigar_bound(size_t pattern_length, size_t cost)
{
    const size_t letters = pattern_length + cost;
    const size_t run_bytes = letters < 1000 ? 4 : letters < 1000000000 ? 10 : 20;
    return (cost + 1) * (run_bytes + 2);
}

/* Returns false if memory runs out. */
static inline bool cigar_begin(cigar_writer *c, buffer *cigars, size_t pattern_length, size_t cost)
{
    const size_t bound = cigar_bound(pattern_length, cost);
    char *const room = buffer_room(cigars, bound);
    if (!room) return false;
    *c = (cigar_writer){.front = room + bound - 1, .end = room + bound};
    *c->front = '\0';
    return true;
}

static inline void cigar_close_run(cigar_writer *c)
{
    if (c->run > 0) *--c->front = c->op;
    for (; c->run > 0; c->run /= 10)
        *--c->front = (char)('0' + (uint64_t)c->run % 10);
}

static inline void cigar_prepend(cigar_writer *c, char op, int64_t run)
{
    if (run == 0) return;
    if (op != c->op) cigar_close_run(c);
    c->op = op;
    c->run += run;
}

/* Takes one edit back from a mismatch at this row and diagonal, given how far that diagonal and the
 * one above it get with one edit less. */
static inline void cigar_prepend_edit(cigar_writer *c, int64_t *row, int64_t *diagonal,
                                      int64_t same, int64_t above)
{
    if (*row > 0 && *row + *diagonal > 0 && same >= *row - 1) {
        cigar_prepend(c, 'X', 1);
        --*row;
    } else if (*row > 0 && above >= *row - 1) {
        cigar_prepend(c, 'I', 1);
        --*row;
        ++*diagonal;
    } else {
        cigar_prepend(c, 'D', 1);
        --*diagonal;
    }
}

/* The runs of I or D so far. */
static inline int cigar_gaps(const cigar_writer *c)
{
    int gaps = c->run > 0 && (c->op == 'I' || c->op == 'D');
    for (const char *at = c->front; *at; at++)
        gaps += *at == 'I' || *at == 'D';
    return gaps;
}

/* Appends the CIGAR and its NUL. */
static inline void cigar_end(cigar_writer *c, buffer *cigars)
{
    cigar_close_run(c);
    memmove((char *)cigars->data + cigars->size, c->front, (size_t)(c->end - c->front));
    cigars->size += (size_t)(c->end - c->front);
}

#endif
