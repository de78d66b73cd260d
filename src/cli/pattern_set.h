/* The patterns of -p and -f, checked and gathered into a batch for the library. */
#ifndef DULSE_CLI_PATTERN_SET_H
#define DULSE_CLI_PATTERN_SET_H

#include "cli/arguments.h"
#include "io/names.h"

/* A zeroed set is empty. */
typedef struct pattern_set {
    dulse_patterns *batch;
    size_t count;
    name_list names;
    buffer letters; /* of all the patterns, end to end; the batch borrows them */
    buffer lengths; /* a size_t for each */
} pattern_set;

/* Call pattern_set_free even if this fails. */
bool pattern_set_load(pattern_set *set, const arguments *args, diagnostics *log);
void pattern_set_free(pattern_set *set);

#endif
