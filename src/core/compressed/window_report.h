/* From one needle's blocks of starts in a window to its findings: what marks.c does, but with 64
 * bits, and without listing a progression. */
#ifndef DULSE_CORE_COMPRESSED_WINDOW_REPORT_H
#define DULSE_CORE_COMPRESSED_WINDOW_REPORT_H

#include "core/compressed/cover.h"
#include "core/engines/pillar/question.h"

/* Consecutive starts of one cost. */
typedef struct plateau {
    int64_t first, end, cost; /* it is empty if first is end */
    bool falls_in;
} plateau;

/* Starts zeroed, but for the first five fields. */
typedef struct judge {
    const plan *plan; /* as for dulse_search_windows */
    finding_list *out;
    uint32_t window, needle;
    fragment owned;
    plateau plateau;
    bool out_of_memory;
} judge;

/* A start_sink. With valleys it needs NARROW_VALLEY starts on either side of those owned. */
dulse_status dulse_judge_block(void *context, const start_block *block);

/* After the last block. `first` is how many findings there were before the first block. */
dulse_status dulse_judge_finish(judge *j, size_t first);

#endif
