/* Texts and needles as strings of one collection, in which letters that match are equal bytes. */
#ifndef DULSE_CORE_COMPRESSED_COMMON_GRAMMAR_H
#define DULSE_CORE_COMPRESSED_COMMON_GRAMMAR_H

#include "core/grammar/handles.h"
#include "core/plan/plan.h"

/* Starts zeroed. */
typedef struct lodging {
    dulse_strings *collection;     /* the texts' own, if they can stay there */
    const node **texts, **needles; /* references; needles by id, and NULL if not searched */
    size_t text_count, needle_count;
} lodging;

/* Whether the letters of a search can be compared for equality. */
bool dulse_can_lodge(const dulse_patterns *patterns, const text_part *part);

/* About how many nanoseconds dulse_lodge would take for the texts and the unexpanded patterns. */
double dulse_lodging_cost(const plan *p, const text_part *part);

/* Lodges the unexpanded patterns, and the others too if `all`. Must be freed even if it fails. */
dulse_status dulse_lodge(lodging *l, const plan *p, const text_part *part, bool all);

void dulse_lodging_free(lodging *l);

#endif
