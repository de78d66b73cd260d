/* Searches texts that are strings, without expanding them where that would cost more. */
#ifndef DULSE_CORE_COMPRESSED_SEARCH_H
#define DULSE_CORE_COMPRESSED_SEARCH_H

#include "core/report/delivery.h"
#include "core/run/run.h"

/* Whether the unexpanded patterns of a search must be expanded for a part, or had better be. If one
 * must be and is too long, returns DULSE_ERROR_LIMIT. */
dulse_status dulse_wants_expansion(const query *q, const text_part *part, bool *expands);

/* Returns SHORTCUT_DECLINED if the part is better searched letter by letter, which needs a query
 * without unexpanded patterns. */
dulse_status dulse_search_strings(query *q, const text_part *part, delivery *d, progress *done);

#endif
