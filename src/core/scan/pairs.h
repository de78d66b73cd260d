/* The scan engine under DULSE_PAIRS, where each text has a pattern of its own. */
#ifndef DULSE_CORE_SCAN_PAIRS_H
#define DULSE_CORE_SCAN_PAIRS_H

#include "core/scan/scan.h"

/* One thread's memory. Starts zeroed. */
typedef struct pairer {
    scratch codes, lanes;
} pairer;

dulse_status dulse_scan_pairs(pairer *memory, scanner *s, verifier *v, const task *t);
void dulse_pairer_free(pairer *memory);

#endif
