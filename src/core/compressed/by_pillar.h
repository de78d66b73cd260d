/* Searches the windows of a digest by the PILLAR operations on the grammar itself. */
#ifndef DULSE_CORE_COMPRESSED_BY_PILLAR_H
#define DULSE_CORE_COMPRESSED_BY_PILLAR_H

#include "core/compressed/common_grammar.h"
#include "core/compressed/cover.h"

/* The digest is of the lodged texts. The plan is as for dulse_search_windows, and has no modes. */
dulse_status dulse_match_windows(plan *p, digest *d, const lodging *l, const uint32_t *needles,
                                 size_t count, dulse_stats *stats);

#endif
