/* The records of a SAM file. Hits come in order of text, and SAM wants them by pattern, so those of
 * a batch are gathered before any is written. */
#ifndef DULSE_CLI_FORMATS_SAM_H
#define DULSE_CLI_FORMATS_SAM_H

#include "cli/pattern_set.h"
#include "io/output/output.h"

/* Set the first two fields and zero the others. */
typedef struct sam_writer {
    output *out;
    const pattern_set *patterns; /* which keeps records */
    buffer hits;
    buffer chains;    /* for each pattern searched, the ends of a linked list of its hits */
    buffer strings;   /* the hits' reference names and CIGARs */
    uint64_t text;    /* of the last hit */
    size_t text_name; /* where its name is among the strings */
} sam_writer;

/* Call it before each search. False if memory runs out, which is logged. */
bool sam_begin(sam_writer *w);

/* A dulse_sink. */
dulse_status sam_gather(void *writer, const dulse_rows *rows);

/* Writes at least one record for every pattern of the batch. False as in io/output.h. */
bool sam_write_records(sam_writer *w);

void sam_release(sam_writer *w);

#endif
