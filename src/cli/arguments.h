/* The words of a command line, parsed and checked against each other. */
#ifndef DULSE_CLI_ARGUMENTS_H
#define DULSE_CLI_ARGUMENTS_H

#include "cli/options.h"
#include "dulse.h"
#include "io/records/records.h"
#include "io/stream/diagnostics.h"

typedef struct pattern_source {
    const char *word;
    bool is_file;
} pattern_source;

/* The strings are borrowed from the command line. */
typedef struct arguments {
    bool given[NUMBER_OF_OPTIONS];
    pattern_source *sources; /* -p and -f, in the order given */
    size_t source_count;
    const char **text_paths; /* at least one, except under --from-repair */
    size_t text_count;
    const char *output_path;
    const char *output2_path, *rest_path, *rest2_path, *reference_path; /* or NULL */
    const char *repair_name;                                            /* or NULL */
    output_format format;
    uint64_t edits;
    const char *rate_digits; /* what follows the point of the error rate */
    shard shard;
    dulse_alphabet alphabet;
    dulse_options search;
} arguments;

/* Stops early, with success, at --help or --version. Call arguments_free even if this fails. */
bool arguments_parse(arguments *args, command_id command, char **words, size_t count,
                     diagnostics *log);
void arguments_free(arguments *args);

static inline bool has_mates(const arguments *args)
{
    return args->given[OPTION_PAIRED] || args->given[OPTION_INTERLEAVED];
}

/* Whether some output gets both first and second mates. */
static inline bool mates_share_output(const arguments *args)
{
    return !args->output2_path || (args->rest_path && !args->rest2_path);
}

/* The k of a pattern of this length. */
uint64_t edits_allowed(const arguments *args, size_t length);

#endif
