/* The second half of every filter: takes one needle's candidate starts, finds their exact costs
 * and reports them. */
#ifndef DULSE_CORE_ENGINES_VERIFIER_H
#define DULSE_CORE_ENGINES_VERIFIER_H

#include "core/report/events.h"

/* One thread's memory. Starts zeroed. */
typedef struct verifier {
    const task *task;
    size_t needle_id;
    needle needle;
    size_t from, to; /* candidates that may yet merge with the next */
    size_t segment;
    buffer stretches, starts;
    scratch band;
    dulse_status status;
    size_t wasted_starts; /* of the needle's candidates, about how many were in vain */
    size_t wasted_stretches;
    uint64_t candidates; /* stretches, over all needles */
} verifier;

void dulse_verifier_begin(verifier *v, const task *t, size_t needle_id, needle n);

/* Adds the starts from..to - 1, as far as the task looks at them. `from` must not decrease from
 * one call to the next. */
void dulse_verifier_add(verifier *v, size_t from, size_t to);

dulse_status dulse_verifier_finish(verifier *v);
void dulse_verifier_free(verifier *v);

#endif
