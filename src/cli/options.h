/* The tables of commands and options, from which parsing, help, the manual page and the completions
 * follow. */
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

typedef struct command {
    const char *name; /* NULL ends the table */
    command_id id;
    const char *help; /* one line */
    const char *about;
    const char *examples; /* the tests run them */
} command;

extern const command commands[];

/* clang-format off */
#define SYNOPSIS(first, later) \
    first "dulse search [options] [TEXT...]\n" \
    later "dulse filter [options] [READS...]\n" \
    later "dulse index [--alphabet NAME] [--raw] -o FILE [TEXT...]\n" \
    later "dulse compress [--alphabet NAME] [--raw] -o FILE [TEXT...]\n" \
    later "dulse compress --from-repair NAME -o FILE\n" \
    later "dulse decompress [--raw] [-o FILE] ARCHIVE...\n"
/* clang-format on */

/* In the order of the help, which has the common options first. It only names those from
 * FIRST_RARE_OPTION on, if a command has too many to describe on one screen. */
typedef enum option_id {
    OPTION_PATTERN,
    OPTION_PATTERNS,
    OPTION_REFERENCE,
    OPTION_EDITS,
    OPTION_ERROR_RATE,
    OPTION_INVERT,
    OPTION_OUTPUT,
    OPTION_REST,
    OPTION_FORMAT,
    OPTION_WITH,
    OPTION_REPORT,
    OPTION_LOCI,
    OPTION_COUNT,
    OPTION_ALPHABET,
    OPTION_STRAND,
    OPTION_MISMATCHES,
    OPTION_THREADS,
    OPTION_PAIRED,
    OPTION_INTERLEAVED,
    OPTION_BOTH_MATES,
    OPTION_OUTPUT2,
    OPTION_REST2,
    OPTION_SEQUENCE_COLUMN,
    OPTION_NAME_COLUMN,
    OPTION_FLANK,
    OPTION_MAX_LENGTH,
    OPTION_READ_GROUP,
    OPTION_ANY_MATE_NAMES,
    OPTION_GLOBAL,
    OPTION_PAIRS,
    OPTION_RAW,
    OPTION_FROM_REPAIR,
    OPTION_SHARD,
    OPTION_STATS,
    OPTION_EXPLAIN,
    OPTION_ENGINE,
    OPTION_ISA,
    OPTION_HELP,
    OPTION_VERSION,
    NUMBER_OF_OPTIONS
} option_id;

#define FIRST_RARE_OPTION OPTION_SEQUENCE_COLUMN

/* One of the words that an option takes. A list starts with the default, and ends with a NULL
 * name. */
typedef struct choice {
    const char *name;
    int value;
    const char *help; /* for the manual page; may be NULL */
} choice;

typedef struct option {
    const char *section; /* set on the first option of each section of the help */
    char letter;         /* or 0 */
    const char *name;
    const char *value_name; /* NULL if it takes no value */
    const choice *choices;  /* NULL if any value will do */
    unsigned commands;
    const char *help;    /* one line of at most 54 columns, with the list of any choices */
    const char *details; /* the sentences that follow that line in the manual page */
} option;

extern const option options[NUMBER_OF_OPTIONS];

/* Takes the engines and the formats from the libraries. Call it before reading `options`. */
void load_choices(void);

/* The word for one of an option's values. */
const char *choice_name(option_id id, int value);

enum {
    CHOICE_LIST_BYTES = 200
};

/* Writes "a, b or c". */
void list_choices(const choice *choices, char list[CHOICE_LIST_BYTES]);

#endif
