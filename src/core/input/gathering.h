/* Texts of any kind as strings of one private collection. */
#ifndef DULSE_CORE_INPUT_GATHERING_H
#define DULSE_CORE_INPUT_GATHERING_H

#include "core/grammar/handles.h"
#include "core/input/texts.h"

/* Starts zeroed. */
typedef struct gathering {
    dulse_strings *collection;
    buffer roots; /* of nodes: references */
    buffer names; /* each with its NUL */
} gathering;

dulse_status dulse_gather(gathering *g, text_part part);
void dulse_gathering_free(gathering *g);

#endif
