/* Whether two reads are mates, and what to say if they are not. */
#ifndef DULSE_IO_RECORDS_MATE_NAMES_H
#define DULSE_IO_RECORDS_MATE_NAMES_H

#include "io/stream/diagnostics.h"

typedef struct mate_record {
    const char *name;
    const char *file; /* as messages call it */
    uint64_t line;
} mate_record;

/* Fails unless the names are equal, but for an ending that numbers the mates. */
bool check_mate_names(diagnostics *log, mate_record first, mate_record second);

/* How many bytes at the end of the first name are no part of the pair's. */
size_t mate_ending_length(const char *first, const char *second);

/* The other file has ended; or if its path is NULL, the file of interleaved mates has. */
bool fail_for_lone_mate(diagnostics *log, mate_record lone, const char *other_path);

#endif
