/* The patterns of -p and -f, checked and gathered into batches for the library. */
#ifndef DULSE_CLI_PATTERN_SET_H
#define DULSE_CLI_PATTERN_SET_H

#include "cli/arguments.h"
#include "io/names.h"
#include "io/pattern_file.h"

/* The records that would match everywhere, in all the files. */
typedef struct skipped_patterns {
    uint64_t count;
    const char *first_file;
    uint64_t first_line;
} skipped_patterns;

/* Set the first two fields and zero the others. */
typedef struct pattern_set {
    const arguments *args;
    diagnostics *log;

    size_t next_source;
    pattern_file *file; /* if one is partly read */
    bool file_is_empty;
    bool finished; /* no pattern is left to read */
    skipped_patterns skipped;

    /* The batch in hand. */
    dulse_patterns *batch; /* filled by pattern_set_seal */
    size_t count;
    name_list names;
    buffer letters; /* of all the patterns, end to end; the batch borrows them */
    buffer lengths; /* a size_t for each */
} pattern_set;

/* Adds to the batch until it weighs this much: a pattern weighs its letters and a few more. */
bool pattern_set_read(pattern_set *set, size_t weight);
bool pattern_set_seal(pattern_set *set);

/* Empties the batch for the next patterns. */
void pattern_set_clear(pattern_set *set);
void pattern_set_free(pattern_set *set);

#endif
