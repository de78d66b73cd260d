/* How often the text will match by chance. It is not known yet, so the patterns stand in for it. */
#ifndef DULSE_CORE_PLAN_TEXT_MODEL_H
#define DULSE_CORE_PLAN_TEXT_MODEL_H

#include "core/input/patterns.h"

/* As the sizes of random alphabets that would match as often. */
typedef struct variety {
    double in_letters; /* for one letter */
    double in_words;   /* for several in a row */
} variety;

variety dulse_guess_variety(const dulse_patterns *patterns);

#endif
