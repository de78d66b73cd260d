/* The table of options, from which both parsing and help follow. */
#ifndef DULSE_CLI_OPTIONS_H
#define DULSE_CLI_OPTIONS_H

/* As bits, so that an option can name those that it is for. */
typedef enum command_id {
    COMMAND_SEARCH = 1,
    COMMAND_FILTER = 2,
    COMMAND_INDEX = 4,
    COMMAND_COMPRESS = 8,
    COMMAND_DECOMPRESS = 16
} command_id;

typedef enum output_format {
    OUTPUT_TSV,
    OUTPUT_BED,
    OUTPUT_PAF,
    OUTPUT_SAM,
    OUTPUT_PRETTY
} output_format;

typedef enum option_id {
    OPTION_PATTERN,
    OPTION_PATTERNS,
    OPTION_EDITS,
    OPTION_ERROR_RATE,
    OPTION_ALPHABET,
    OPTION_STRAND,
    OPTION_MISMATCHES,
    OPTION_GLOBAL,
    OPTION_PAIRS,
    OPTION_RAW,
    OPTION_REPORT,
    OPTION_FORMAT,
    OPTION_COUNT,
    OPTION_OUTPUT,
    OPTION_STATS,
    OPTION_INVERT,
    OPTION_REST,
    OPTION_REFERENCE,
    OPTION_PAIRED,
    OPTION_INTERLEAVED,
    OPTION_BOTH_MATES,
    OPTION_OUTPUT2,
    OPTION_REST2,
    OPTION_FROM_REPAIR,
    OPTION_SHARD,
    OPTION_THREADS,
    OPTION_ENGINE,
    OPTION_ISA,
    OPTION_HELP,
    OPTION_VERSION,
    NUMBER_OF_OPTIONS
} option_id;

/* One of the words that an option takes. A list of them ends with a NULL name. */
typedef struct choice {
    const char *name;
    int value;
    const char *help; /* may be NULL */
} choice;

typedef struct option {
    const char *section; /* set on the first option of each section of the help */
    char letter;         /* or 0 */
    const char *name;
    const char *value_name; /* NULL if it takes no value */
    const choice *choices;  /* NULL if any value will do */
    const char *help;
    unsigned commands;
} option;

extern const option options[NUMBER_OF_OPTIONS];

/* Their values are of command_id. */
extern const choice commands[];

/* The word for one of an option's values. */
const char *choice_name(option_id id, int value);

enum {
    CHOICE_LIST_BYTES = 200
};

/* Writes "a, b or c". */
void list_choices(const choice *choices, char list[CHOICE_LIST_BYTES]);

#endif
