/* One row for each site. Of the rows of one needle in one text, the best is kept, and those near it
 * are dropped; then the best of the rest, and so on. In a tandem repeat a row may so depend on far
 * earlier ones. So this is done where rows are put in order, and holds them until they are settled.
 */
#ifndef DULSE_CORE_REPORT_LOCI_H
#define DULSE_CORE_REPORT_LOCI_H

#include "base/nearness.h"
#include "core/input/patterns.h"

typedef struct locus {
    uint64_t start;
    uint32_t length, cost, needle;
    uint8_t state; /* the rest is the queue's */
    size_t cigar;
} locus;

static inline bool are_near(const locus *a, const locus *b)
{
    return places_are_near((alignment_place){a->start, a->start + a->length, a->cost},
                           (alignment_place){b->start, b->start + b->length, b->cost});
}

/* For a pattern of m letters. */
static inline bool is_better(const locus *a, const locus *b, size_t m)
{
    if (a->cost != b->cost) return a->cost < b->cost;
    if (distance_between(a->length, m) != distance_between(b->length, m))
        return distance_between(a->length, m) < distance_between(b->length, m);
    return a->start < b->start;
}

/* The rows of one text. Starts zeroed. */
typedef struct locus_queue {
    uint64_t text;
    buffer name; /* those two are the caller's */
    buffer rows, cigars;
    size_t left_over; /* rows, at the last release */
    buffer order, spare, stack;
} locus_queue;

/* Copies the CIGAR. False if memory runs out. */
bool dulse_loci_add(locus_queue *l, locus row, const char *cigar);

/* Releases so seldom take linear time in all. */
static inline bool is_due(const locus_queue *l)
{
    return COUNT_OF(l->rows, locus) > 2 * l->left_over;
}

#define WHOLE_TEXT (UINT64_MAX / 2)

typedef dulse_status locus_sink(void *context, const locus *row, const char *cigar);

/* No later row will start before the frontier. Passes on the kept rows, by start and then by
 * needle, as far as all are settled. Their CIGARs last until the next function, which must follow.
 */
dulse_status dulse_loci_release(locus_queue *l, const dulse_patterns *patterns, uint64_t frontier,
                                locus_sink *send, void *context);
void dulse_loci_forget(locus_queue *l);

void dulse_loci_free(locus_queue *l);

#endif
