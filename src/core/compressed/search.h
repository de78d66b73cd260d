/* Searches texts that are strings, without expanding them where that would cost more. */
#ifndef DULSE_CORE_COMPRESSED_SEARCH_H
#define DULSE_CORE_COMPRESSED_SEARCH_H

#include "core/report/delivery.h"

/* Whether the unexpanded patterns of a search must be expanded for a part, or had better be. */
dulse_status dulse_wants_expansion(const plan *p, const text_part *part, bool *expands);

/* Sets served[] as a grouping does. If the part is better searched letter by letter, and the plan
 * has no unexpanded patterns, this delivers nothing and sets *complete to false. */
dulse_status dulse_search_strings(plan *p, const text_part *part, uint64_t first_text, delivery *d,
                                  dulse_stats *stats, uint64_t *served, bool *complete);

#endif
