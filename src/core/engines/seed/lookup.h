/* The seed engine with an index: the pieces are looked up before the search begins, which then
 * needs to visit only the text around them. */
#ifndef DULSE_CORE_ENGINES_SEED_LOOKUP_H
#define DULSE_CORE_ENGINES_SEED_LOOKUP_H

#include "core/input/chunks.h"
#include "core/plan/costs.h"

/* Starts zeroed. */
typedef struct lookups {
    buffer places;  /* of place, ascending */
    buffer refused; /* of uint32_t, ascending: needles that are not worth it, or occur too often */
    uint64_t queries;
} lookups;

/* Looks up the needles, or refuses them. */
dulse_status dulse_look_up(lookups *out, const workload *w, const dulse_index *index,
                           const uint32_t *needles, size_t count, size_t threads);

void dulse_lookups_free(lookups *l);

#endif
