/* The words of a command line, parsed. The library checks what it can of them. */
#ifndef DULSE_CLI_ARGUMENTS_H
#define DULSE_CLI_ARGUMENTS_H

#include <stdbool.h>

#include "cli/options.h"
#include "dulse/files.h"

typedef struct job_word {
    dulse_role role;
    const char *word;
} job_word;

/* The strings are borrowed from the command line. */
typedef struct arguments {
    const char *values[NUMBER_OF_OPTIONS]; /* the last of each; "" if it takes none; else NULL */
    job_word *words;                       /* the patterns and the inputs, in the order given */
    size_t word_count;
    dulse_job_options job;
    dulse_options search;
    uint64_t flank, max_length;
} arguments;

/* Stops early, with success, at --help or --version. DULSE_ERROR_ARGUMENT has been printed,
 * and DULSE_ERROR_MEMORY has not. Call arguments_free in any case. */
dulse_status arguments_parse(arguments *args, command_id id, char **words, size_t count);
void arguments_free(arguments *args);

#endif
