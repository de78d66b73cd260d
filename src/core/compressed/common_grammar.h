/* Texts and needles as strings of one collection, in which letters that match are equal bytes. */
#ifndef DULSE_CORE_COMPRESSED_COMMON_GRAMMAR_H
#define DULSE_CORE_COMPRESSED_COMMON_GRAMMAR_H

#include "core/grammar/handles.h"
#include "core/input/query.h"

/* Starts zeroed. */
typedef struct common_grammar {
    dulse_strings *collection;     /* the texts' own, if they can stay there */
    const node **texts, **needles; /* references; needles by id, and NULL if not searched */
    size_t text_count, needle_count;
} common_grammar;

/* Whether the letters of a search can be compared for equality. */
bool dulse_letters_compare(const dulse_patterns *patterns, const text_part *part);

/* About how many nanoseconds dulse_make_common_grammar would take for the texts and the unexpanded
 * patterns. */
double dulse_common_grammar_cost(const query *q, const text_part *part);

/* Takes in the texts and the unexpanded patterns, and the others too if `all`. Must be freed even
 * if it fails. */
dulse_status dulse_make_common_grammar(common_grammar *l, const query *q, const text_part *part,
                                       bool all);

void dulse_common_grammar_free(common_grammar *l);

#endif
