#ifndef DULSE_CORE_INPUT_INDEX_WRITE_H
#define DULSE_CORE_INPUT_INDEX_WRITE_H

#include "dulse.h"

/* From how many letters on each takes 64 bits. Tests lower them. */
typedef struct index_widths {
    uint64_t wide_sorting, wide_positions;
} index_widths;

dulse_status dulse_index_write_tuned(const dulse_texts *texts, dulse_alphabet alphabet,
                                     const char *path, index_widths widths);

#endif
