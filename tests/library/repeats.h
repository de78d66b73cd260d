/* Seeded problems on tandem repeats. Scattered edits miss most faults of the periodic case, so
 * these also have bursts that can cancel each other, and units that are nearly their own rotations.
 */
#ifndef DULSE_TESTS_REPEATS_H
#define DULSE_TESTS_REPEATS_H

#include "problem.h"

/* Random, or like aaa...ab; not always primitive. */
string drawn_unit(rng *r, size_t length);

/* Replaces `dropped` letters at a position. Consumes `put`. */
void splice(string *s, size_t at, size_t dropped, string put);

/* Each adds one pattern of about `scale` times its usual length, and one or two texts. */
void scattered_edits(rng *r, problem *p, size_t scale);
void equal_bursts(rng *r, problem *p, size_t scale);
void slipped_phase(rng *r, problem *p, size_t scale);
void long_period(rng *r, problem *p, size_t scale);
void several_repeats(rng *r, problem *p, size_t scale);
void repeat_among_breaks(rng *r, problem *p, size_t scale);

#endif
