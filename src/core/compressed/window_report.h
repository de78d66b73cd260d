/* From one needle's blocks of starts in a window to its events: what report/events.c does, but with
 * 64 bits, and without listing a progression. */
#ifndef DULSE_CORE_COMPRESSED_WINDOW_REPORT_H
#define DULSE_CORE_COMPRESSED_WINDOW_REPORT_H

#include "core/compressed/cover.h"
#include "core/engines/pillar/question.h"

typedef struct window_report {
    const query *query; /* as for dulse_search_windows */
    window_events *out;
    uint32_t window, needle;
    fragment owned;
    size_t first_event;
    plateau open;
    bool out_of_memory;
} window_report;

static inline window_report report_for(const query *q, const cover *d, uint32_t window_number,
                                       uint32_t needle_id, window_events *out)
{
    const window *const w = window_at(d, window_number);
    return (window_report){q,
                           out,
                           window_number,
                           needle_id,
                           {w->first, w->first + w->starts},
                           .first_event = COUNT_OF(out->events, window_event)};
}

/* A start_sink. With valleys it needs NARROW_VALLEY starts on either side of those owned. */
dulse_status dulse_report_block(void *context, const start_block *block);

/* After the last block. */
dulse_status dulse_report_finish(window_report *r);

#endif
