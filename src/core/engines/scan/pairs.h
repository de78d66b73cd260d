/* The scan engine under DULSE_PAIRS, where each text has a pattern of its own. */
#ifndef DULSE_CORE_ENGINES_SCAN_PAIRS_H
#define DULSE_CORE_ENGINES_SCAN_PAIRS_H

#include "core/engines/scan/pair_queue.h"
#include "core/engines/scan/scan.h"

dulse_status dulse_scan_pairs(pair_queue *queue, scanner *s, verifier *v, const task *t);

#endif
