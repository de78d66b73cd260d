/* Turns the rows of stretches cut from texts into rows of those texts. */
#ifndef DULSE_CLI_ROW_CLIP_H
#define DULSE_CLI_ROW_CLIP_H

#include "base/buffer.h"
#include "dulse.h"

typedef struct text_cut {
    uint64_t text;     /* in the batch */
    uint64_t origin;   /* of the stretch in the whole text */
    uint64_t from, to; /* the starts to keep, likewise */
} text_cut;

typedef struct row_clip {
    text_cut cuts[2]; /* only the first and the last text can be cut */
    size_t cut_count;
    dulse_sink sink; /* gets what is kept */
    void *writer;
    uint64_t rows; /* how many that was */
    buffer kept;
} row_clip;

/* A dulse_sink, whose context is a row_clip. */
dulse_status clip_rows(void *context, const dulse_rows *rows);

#endif
