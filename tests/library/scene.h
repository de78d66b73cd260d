/* A pattern, a text and a primitive unit, with a matcher on them. */
#ifndef DULSE_TESTS_SCENE_H
#define DULSE_TESTS_SCENE_H

#include "brute.h"
#include "core/engines/pillar/matcher.h"

/* Must not move once it is set. */
typedef struct scene {
    rng r;
    matcher matcher;
    strings *s;
    fragment pattern, text, unit;
    int64_t k, q;
    void *memory;
} scene;

/* These need only x->r to be set, and the rest zeroed. The first consumes its strings. */
void set_scene(scene *x, string pattern, string text, string unit, int64_t k);

/* Two repeats of a unit of q letters, the pattern of about m. Their edits come in bursts that are
 * often the same in both, at the very ends, or undo each other's change of phase. */
void set_repeats(scene *x, int64_t q, int64_t m, int64_t k);

/* The first pattern and text of a family in repeats.h, with no unit. */
void set_family(scene *x, void (*make)(rng *r, problem *p, size_t scale), size_t scale);

void scene_free(scene *x);

#endif
