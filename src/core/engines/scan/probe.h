/* Which part of a needle the sweep looks for. Any part longer than k gives the same answers; one
 * too short lets many false candidates through, and one too long wastes rows. */
#ifndef DULSE_CORE_ENGINES_SCAN_PROBE_H
#define DULSE_CORE_ENGINES_SCAN_PROBE_H

#include "core/engines/costs.h"

typedef struct probe {
    uint32_t offset, length;
} probe;

/* A first guess, for a needle with k < length. */
probe dulse_probe_choose(const letter_rules *rules, needle n, double symbols);

/* A better one, given that false candidates cost as much as `wasted_rows` rows of the sweep. */
probe dulse_probe_adjust(probe used, needle n, double wasted_rows);

#endif
