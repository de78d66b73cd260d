/* Rows and counts as tab-separated values. The functions return false as those of output.h do. */
#ifndef DULSE_IO_TSV_H
#define DULSE_IO_TSV_H

#include "dulse.h"
#include "io/names.h"
#include "io/output/output.h"

/* Set the first two fields and zero the others. */
typedef struct tsv_writer {
    output *out;
    const name_list *pattern_names;
    uint64_t text;     /* of the last row */
    buffer text_field; /* its name, escaped and between tabs */
} tsv_writer;

bool tsv_write_header(tsv_writer *w, dulse_report report);

/* Call it between searches, in which one number may stand for different texts. */
void tsv_forget_text(tsv_writer *w);

/* A dulse_sink. It returns DULSE_ERROR_OUTPUT when writing must stop. */
dulse_status tsv_write_rows(void *writer, const dulse_rows *rows);

bool tsv_write_counts_header(tsv_writer *w);
bool tsv_write_counts(tsv_writer *w, const uint64_t *counts, size_t pattern_count);

void tsv_release(tsv_writer *w);

#endif
