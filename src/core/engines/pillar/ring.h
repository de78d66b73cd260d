/* A string against the endless repetition of a primitive unit Q: the paper's edit generator,
 * FindAWitness and Alignment. */
#ifndef DULSE_CORE_ENGINES_PILLAR_RING_H
#define DULSE_CORE_ENGINES_PILLAR_RING_H

#include "core/engines/pillar/toolbox.h"

/* A Landau–Vishkin wavefront. Diagonals that are |Q| apart meet the same letters, so they close
 * into a ring. Starts zeroed, and keeps its memory from one use to the next. */
typedef struct ring {
    strings *strings;
    fragment string, unit;
    direction direction;
    int64_t first_phase; /* of diagonal 0, at row 0 */
    size_t width;
    bool keeps_history;
    buffer rows; /* of int64_t: one wavefront after another */

    int64_t edits;
    int64_t reach;     /* the longest prefix within `edits` */
    int64_t end_phase; /* where in Q some alignment of it ends */
    size_t furthest;   /* its diagonal */

    bool out_of_memory; /* stays set; the functions below then return false */
} ring;

/* Starts the generator at one phase, with no edits; it may then take `budget` steps. Phases count
 * along the direction. */
bool dulse_ring_start(ring *r, strings *s, fragment string, fragment unit, direction d,
                      int64_t phase, int64_t budget);

/* Allows one edit more. */
void dulse_ring_step(ring *r);

/* The longest prefix, along the direction, that is within `budget` of any part of Q's repetition;
 * or less than `needed`, if it is. False if that cannot be found in bounded memory. */
bool dulse_longest_periodic(ring *r, strings *s, fragment string, fragment unit, direction d,
                            int64_t budget, int64_t needed, int64_t *length);

typedef struct edit {
    int64_t position;        /* in the string, from its beginning */
    int64_t phase;           /* the position in Q's repetition; not reduced */
    int64_t letters, phases; /* how far it moves either: 0 or 1 */
} edit;

typedef struct periodic_alignment {
    int64_t first_phase; /* the witness; below |Q| */
    int64_t last_phase;  /* not reduced */
    /* How far the string ever gets ahead of the repetition; 0 at its beginning. */
    int64_t least_drift, most_drift;
    buffer edits; /* of edit, from left to right */
} periodic_alignment;

static inline int64_t cost_of(const periodic_alignment *a)
{
    return (int64_t)COUNT_OF(a->edits, edit);
}

/* An optimal alignment to any part of Q's repetition. False if it costs more than the budget, or
 * cannot be found in bounded memory. */
bool dulse_align_periodic(ring *r, strings *s, fragment string, fragment unit, int64_t budget,
                          periodic_alignment *a);

#endif
