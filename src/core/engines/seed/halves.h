/* Seeds with one edit, for more needles than a table of their variants could hold. A seed of 16
 * bases has 130 variants, but only two halves, of which one is intact. So it is filed under each
 * half, beside the other one, which the search compares with the text. */
#ifndef DULSE_CORE_ENGINES_SEED_HALVES_H
#define DULSE_CORE_ENGINES_SEED_HALVES_H

#include "core/engines/seed/candidates.h"

typedef struct halves_table halves_table;

/* For needles of bases whose text has no wildcards. NULL if memory runs out. */
halves_table *dulse_halves_new(const group *g, const dulse_patterns *patterns);
void dulse_halves_free(halves_table *t);

/* Adds the candidates in a window of letters that begins at the task's look_from. */
dulse_status dulse_halves_search(const halves_table *t, const uint8_t *letters, size_t length,
                                 candidates *out);

#endif
