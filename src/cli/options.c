#include "cli/options.h"

#include <stdio.h>
#include <string.h>

#include "dulse.h"

const choice commands[] = {
    {"search", COMMAND_SEARCH, "find every occurrence within k edits"},
    {"filter", COMMAND_FILTER, "keep or drop the records that have one"},
    {"index", COMMAND_INDEX, "store texts with a suffix array"},
    {"compress", COMMAND_COMPRESS, "store texts as a grammar"},
    {"decompress", COMMAND_DECOMPRESS, "write an archive as FASTA"},
    {0},
};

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
    {"best-per-text", DULSE_REPORT_BEST_PER_TEXT, "each text's hits of lowest cost"},
    {"ranges", DULSE_REPORT_RANGES, "every start, as first, step and count"},
    {0},
};

static const choice formats[] = {
    {"tsv", OUTPUT_TSV, NULL}, {"bed", OUTPUT_BED, NULL},       {"paf", OUTPUT_PAF, NULL},
    {"sam", OUTPUT_SAM, NULL}, {"pretty", OUTPUT_PRETTY, NULL}, {0},
};

static const choice engines[] = {
    {"auto", DULSE_ENGINE_AUTO, NULL},
    {"scan", DULSE_ENGINE_SCAN, NULL},
    {"seed", DULSE_ENGINE_SEED, NULL},
    {"lv", DULSE_ENGINE_LV, NULL},
    {"pillar", DULSE_ENGINE_PILLAR, NULL},
    {"seaweed", DULSE_ENGINE_SEAWEED, NULL},
    {0},
};

static const choice isas[] = {
    {"auto", DULSE_ISA_AUTO, NULL}, {"portable", DULSE_ISA_PORTABLE, NULL},
    {"avx2", DULSE_ISA_AVX2, NULL}, {"avx512", DULSE_ISA_AVX512, NULL},
    {"neon", DULSE_ISA_NEON, NULL}, {0},
};

#define MATCHING (COMMAND_SEARCH | COMMAND_FILTER)
#define STORING (COMMAND_INDEX | COMMAND_COMPRESS)
#define ANY_COMMAND (MATCHING | STORING | COMMAND_DECOMPRESS)

const option options[NUMBER_OF_OPTIONS] = {
    [OPTION_PATTERN] = {"Patterns (-p, -f or --reference, and one of -k and -e)", 'p', "pattern",
                        "SEQ", NULL, "a pattern; may be repeated", MATCHING},
    [OPTION_PATTERNS] = {NULL, 'f', "patterns", "FILE", NULL,
                         "FASTA, FASTQ, one per line, or a CSV or TSV table", MATCHING},
    [OPTION_EDITS] = {NULL, 'k', "edits", "N", NULL,
                      "allow N substitutions, insertions and deletions", MATCHING},
    [OPTION_ERROR_RATE] = {NULL, 'e', "error-rate", "R", NULL,
                           "allow floor(R * length) edits for each pattern", MATCHING},

    [OPTION_ALPHABET] = {"Matching", 0, "alphabet", "NAME", alphabets, "which letters match",
                         MATCHING | STORING},
    [OPTION_STRAND] = {NULL, 0, "strand", "NAME", strands, "which strands to search", MATCHING},
    [OPTION_MISMATCHES] = {NULL, 0, "mismatches", NULL, NULL, "allow substitutions only", MATCHING},
    [OPTION_GLOBAL] = {NULL, 0, "global", NULL, NULL, "the pattern must span the whole text",
                       MATCHING},
    [OPTION_PAIRS] = {NULL, 0, "pairs", NULL, NULL, "search only: pattern i in text i alone",
                      COMMAND_SEARCH},
    [OPTION_RAW] = {NULL, 0, "raw", NULL, NULL, "each file is one text; not for filter",
                    COMMAND_SEARCH | STORING | COMMAND_DECOMPRESS},

    [OPTION_REPORT] = {"Output", 0, "report", "NAME", reports, "search only: which rows to write",
                       COMMAND_SEARCH},
    [OPTION_FORMAT] = {NULL, 0, "format", "NAME", formats, "search only", COMMAND_SEARCH},
    [OPTION_COUNT] = {NULL, 0, "count", NULL, NULL, "search only: just a count for each pattern",
                      COMMAND_SEARCH},
    [OPTION_OUTPUT] = {NULL, 'o', "output", "FILE", NULL,
                       "write to FILE, which appears when complete", ANY_COMMAND},
    [OPTION_STATS] = {NULL, 0, "stats", NULL, NULL, "end standard error with a line of JSON",
                      MATCHING},

    [OPTION_INVERT] = {"Filter only (a FILE named .gz, .zst, .xz or .bz2 is compressed)", 'v',
                       "invert", NULL, NULL, "write the records that have no hit", COMMAND_FILTER},
    [OPTION_REST] = {NULL, 0, "rest", "FILE", NULL, "write the other records to FILE",
                     COMMAND_FILTER},
    [OPTION_REFERENCE] = {NULL, 0, "reference", "REF", NULL,
                          "in place of -p and -f: search REF for each read", COMMAND_FILTER},
    [OPTION_PAIRED] = {NULL, 0, "paired", NULL, NULL, "the two files of READS hold mates",
                       COMMAND_FILTER},
    [OPTION_INTERLEAVED] = {NULL, 0, "interleaved", NULL, NULL, "mates follow each other",
                            COMMAND_FILTER},
    [OPTION_BOTH_MATES] = {NULL, 0, "both-mates", NULL, NULL,
                           "a pair has a hit only if both mates do", COMMAND_FILTER},
    [OPTION_OUTPUT2] = {NULL, 'O', "output2", "FILE", NULL,
                        "as -o, for second mates; else they interleave", COMMAND_FILTER},
    [OPTION_REST2] = {NULL, 0, "rest2", "FILE", NULL, "as --rest, for second mates",
                      COMMAND_FILTER},

    [OPTION_FROM_REPAIR] = {"Compress only", 0, "from-repair", "NAME", NULL,
                            "in place of TEXT: the grammar in NAME.R and NAME.C", COMMAND_COMPRESS},

    [OPTION_SHARD] = {"Clusters", 0, "shard", "I/N", NULL,
                      "do part I of N; together they give the whole output", MATCHING},

    [OPTION_THREADS] = {"Speed (the output stays the same)", 't', "threads", "N", NULL,
                        "default: the CPUs that this process may use", MATCHING},
    [OPTION_ENGINE] = {NULL, 0, "engine", "NAME", engines, "search method", MATCHING},
    [OPTION_ISA] = {NULL, 0, "isa", "NAME", isas, "vectors", MATCHING},

    [OPTION_HELP] = {"Other", 'h', "help", NULL, NULL, "show this help", ANY_COMMAND},
    [OPTION_VERSION] = {NULL, 'V', "version", NULL, NULL, "show the version", ANY_COMMAND},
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
