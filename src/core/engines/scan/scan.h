/* The scan engine: dynamic programming over every start, for any length, k and alphabet. */
#ifndef DULSE_CORE_ENGINES_SCAN_SCAN_H
#define DULSE_CORE_ENGINES_SCAN_SCAN_H

#include "core/engines/verifier.h"

/* One thread's memory. Starts zeroed. */
typedef struct scanner {
    scratch planes, rows;
    scratch ends; /* all zero between sweeps */
    buffer probes;
} scanner;

dulse_status dulse_scan(scanner *s, verifier *v, const task *t, const uint32_t *needle_ids,
                        size_t count);
void dulse_scanner_free(scanner *s);

#endif
