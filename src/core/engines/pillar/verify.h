/* Verify: the costs of an interval of starts by the method of Landau and Vishkin, in about
 * (k + 1)(starts + k) LCP calls. It has no preconditions. */
#ifndef DULSE_CORE_ENGINES_PILLAR_VERIFY_H
#define DULSE_CORE_ENGINES_PILLAR_VERIFY_H

#include "base/cancel.h"
#include "core/engines/pillar/question.h"

/* Only the starts at first + i * period, and the width - 1 after each, can be occurrences. */
typedef struct phase_filter {
    int64_t first, width, period; /* no period means no filter */
} phase_filter;

/* Gathers the intervals of one question, joins those that are close, and answers to its sink.
 * Starts zeroed, and keeps its memory from one use to the next. */
typedef struct checker {
    strings *strings;
    question question;
    phase_filter filter;
    int64_t from, to;  /* not yet verified */
    int64_t held_from; /* what is found from here on stays in `found` */
    buffer found;      /* of costed_start */
    scratch wavefronts;
    dulse_status status;
    cancel_token cancel;
    uint64_t intervals; /* over all questions */
} checker;

void dulse_checker_begin(checker *c, strings *s, question q);

/* Verifies the starts from..to - 1, now or later. Intervals come from left to right. */
void dulse_check(checker *c, int64_t from, int64_t to);

/* The same for starts whose costs are known to repeat with the period. */
void dulse_check_periodic(checker *c, int64_t from, int64_t to, int64_t period);

/* Returns once all starts so far have reached the sink. More intervals may follow. */
dulse_status dulse_checker_flush(checker *c);

/* Verifies all starts of a question. */
dulse_status dulse_verify_all(checker *c, strings *s, question q);

void dulse_checker_free(checker *c);

#endif
