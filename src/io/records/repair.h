/* The grammars that eXtended RePair and BigRePair write, as two files of little-endian uint32. */
#ifndef DULSE_IO_RECORDS_REPAIR_H
#define DULSE_IO_RECORDS_REPAIR_H

#include "dulse/strings.h"
#include "io/stream/diagnostics.h"

typedef struct repair_paths {
    const char *rules;    /* NAME.R: the alphabet's size, then a pair for each further symbol */
    const char *sequence; /* NAME.C: the symbols that make up the text */
} repair_paths;

/* The text, for dulse_string_free. Returns NULL on failure. */
dulse_string *repair_read(repair_paths paths, diagnostics *log);

#endif
