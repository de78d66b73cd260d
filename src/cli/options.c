#include "cli/options.h"

#include <stdio.h>
#include <string.h>

#include "dulse.h"

static const choice alphabets[] = {
    {"dna", DULSE_ALPHABET_DNA, "IUPAC codes in a pattern are wildcards (default)"},
    {"iupac", DULSE_ALPHABET_IUPAC, "so are those in the text, such as N"},
    {"text", DULSE_ALPHABET_TEXT, "equal but for ASCII case: proteins, words"},
    {"bytes", DULSE_ALPHABET_BYTES, "equal bytes"},
    {0},
};

static const choice strands[] = {
    {"both", DULSE_STRANDS_BOTH, "default for dna and iupac"},
    {"forward", DULSE_STRANDS_FORWARD, "the pattern as it is"},
    {"reverse", DULSE_STRANDS_REVERSE, "its reverse complement"},
    {0},
};

static const choice reports[] = {
    {"hits", DULSE_REPORT_HITS, "one row for each site (default)"},
    {"all", DULSE_REPORT_ALL, "every start within k edits"},
    {"best", DULSE_REPORT_BEST, "each pattern's hits of lowest cost"},
    {"ranges", DULSE_REPORT_RANGES, "every start, as first, step and count"},
    {0},
};

static const choice engines[] = {
    {"auto", DULSE_ENGINE_AUTO, NULL},
    {"scan", DULSE_ENGINE_SCAN, NULL},
    {"seed", DULSE_ENGINE_SEED, NULL},
    {0},
};

static const choice isas[] = {
    {"auto", DULSE_ISA_AUTO, NULL}, {"portable", DULSE_ISA_PORTABLE, NULL},
    {"avx2", DULSE_ISA_AVX2, NULL}, {"avx512", DULSE_ISA_AVX512, NULL},
    {"neon", DULSE_ISA_NEON, NULL}, {0},
};

const option options[NUMBER_OF_OPTIONS] = {
    [OPTION_PATTERN] = {"Patterns (-p or -f, and one of -k and -e)", 'p', "pattern", "SEQ", NULL,
                        "a pattern; may be repeated"},
    [OPTION_PATTERNS] = {NULL, 'f', "patterns", "FILE", NULL,
                         "FASTA, FASTQ, one per line, or a CSV or TSV table"},
    [OPTION_EDITS] = {NULL, 'k', "edits", "N", NULL,
                      "allow N substitutions, insertions and deletions"},
    [OPTION_ERROR_RATE] = {NULL, 'e', "error-rate", "R", NULL,
                           "allow floor(R * length) edits for each pattern"},

    [OPTION_ALPHABET] = {"Matching", 0, "alphabet", "NAME", alphabets, "which letters match"},
    [OPTION_STRAND] = {NULL, 0, "strand", "NAME", strands, "which strands to search"},
    [OPTION_RAW] = {NULL, 0, "raw", NULL, NULL, "each file is one text, not FASTA or FASTQ"},

    [OPTION_REPORT] = {"Output", 0, "report", "NAME", reports, "which rows to write"},
    [OPTION_COUNT] = {NULL, 0, "count", NULL, NULL, "write only a count for each pattern"},
    [OPTION_OUTPUT] = {NULL, 'o', "output", "FILE", NULL,
                       "write to FILE, which appears when complete"},
    [OPTION_STATS] = {NULL, 0, "stats", NULL, NULL, "end standard error with a line of JSON"},

    [OPTION_THREADS] = {"Speed (the rows stay the same)", 't', "threads", "N", NULL,
                        "default: the CPUs that this process may use"},
    [OPTION_ENGINE] = {NULL, 0, "engine", "NAME", engines, "search method"},
    [OPTION_ISA] = {NULL, 0, "isa", "NAME", isas, "vectors"},

    [OPTION_HELP] = {"Other", 'h', "help", NULL, NULL, "show this help"},
    [OPTION_VERSION] = {NULL, 'V', "version", NULL, NULL, "show the version"},
};

const char *choice_name(option_id id, int value)
{
    const choice *c = options[id].choices;
    while (c->name && c->value != value)
        c++;
    return c->name ? c->name : "unknown";
}

void list_choices(const choice *choices, char list[CHOICE_LIST_BYTES])
{
    list[0] = '\0';
    for (const choice *c = choices; c->name; c++) {
        const char *joint = c[1].name ? ", " : " or ";
        const size_t used = strlen(list);
        (void)snprintf(list + used, CHOICE_LIST_BYTES - used, "%s%s", c == choices ? "" : joint,
                       c->name);
    }
}
