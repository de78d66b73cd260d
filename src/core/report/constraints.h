/* Pairs, global alignment and substitutions only, on top of any engine. Each allows fewer
 * alignments, so its hits are among the starts that an engine finds, at the same or a higher cost.
 */
#ifndef DULSE_CORE_REPORT_CONSTRAINTS_H
#define DULSE_CORE_REPORT_CONSTRAINTS_H

#include "core/report/events.h"

/* Keeps the starts that the plan's modes allow, at their costs under those modes. */
dulse_status dulse_apply_modes(const task *t, size_t needle_id, start *starts, size_t *count);

#endif
