#include "cli/options.h"

#include <stdio.h>
#include <string.h>

#include "dulse/files.h"

/* clang-format off */
const command commands[] = {
    {"search", COMMAND_SEARCH, "find every occurrence within k edits",
     "Finds every place where a pattern occurs in a text with at most k edits. TEXT is\n"
     "FASTA or FASTQ, compressed or not, an index or an archive; - or none is stdin.\n",
     "  # A primer on both strands of a genome, with up to 2 edits\n"
     "  dulse search -p GTGYCAGCMGCCGCGGTAA -k 2 genome.fa.gz\n"
     "  # How often each barcode of a spreadsheet occurs in reads\n"
     "  dulse search -f barcodes.csv -k 1 --count reads.fq.gz\n"
     "  # Where each gene fits best, with up to 10% errors\n"
     "  dulse search -f genes.fa -e 0.1 --report best --format bed contigs.fa\n"},
    {"filter", COMMAND_FILTER, "keep or drop the reads that have one",
     "Writes the FASTA or FASTQ records that have a hit, unchanged and in order.\n",
     "  # Drop the reads with an adapter, or the pairs that come from a host\n"
     "  dulse filter -v -p AGATCGGAAGAGCACACGTC -k 2 -o clean.fq.gz reads.fq.gz\n"
     "  dulse filter -v --reference genome.fa.gz -e 0.04 --paired r1.fq r2.fq\n"},
    {"index", COMMAND_INDEX, "store a genome for many searches",
     "Stores texts with a suffix array. A search of the index gives the same rows as\n"
     "one of the texts, for any k, and reads only the parts that it needs.\n",
     "  # Index a genome once, then map reads to it\n"
     "  dulse index -o genome.dulse genome.fa.gz\n"
     "  dulse search -f reads.fq.gz -e 0.04 --format sam genome.dulse\n"},
    {"compress", COMMAND_COMPRESS, "store similar texts in a searchable archive",
     "Stores texts in an archive, where what repeats is kept and searched only once.\n"
     "It keeps names and letters, but not qualities or the header text after a name.\n",
     "  # Store similar genomes, then search them without unpacking\n"
     "  dulse compress -o strains.dulse genome.fa.gz contigs.fa\n"
     "  dulse search -f genes.fa -k 3 strains.dulse\n"},
    {"decompress", COMMAND_DECOMPRESS, "write an archive as FASTA",
     "Writes the records of archives as FASTA, or with --raw their letters alone.\n",
     "  # Unpack an archive into compressed FASTA\n"
     "  dulse decompress -o strains.fa.gz strains.dulse\n"},
    {0},
};
/* clang-format on */

static const choice alphabets[] = {
    {"dna", DULSE_ALPHABET_DNA, "A pattern letter allows every base the text letter may be."},
    {"iupac", DULSE_ALPHABET_IUPAC, "The two share a base, so N in a text is a wildcard too."},
    {"text", DULSE_ALPHABET_TEXT, "They are equal but for ASCII case: for proteins and words."},
    {"bytes", DULSE_ALPHABET_BYTES, "They are equal."},
    {0},
};

static const choice strands[] = {
    {"both", DULSE_STRANDS_BOTH, "Both of the following. A palindrome is reported twice."},
    {"forward", DULSE_STRANDS_FORWARD, "The pattern as it is."},
    {"reverse", DULSE_STRANDS_REVERSE, "Its reverse complement."},
    {0},
};

static const choice reports[] = {
    {"hits", DULSE_REPORT_HITS, "One row for each valley; see DESCRIPTION."},
    {"all", DULSE_REPORT_ALL, "Every start that costs at most k."},
    {"best", DULSE_REPORT_BEST, "Each pattern's hits of lowest cost over all texts and strands."},
    {"best-per-text", DULSE_REPORT_BEST_PER_TEXT, "Each text's hits of lowest cost there."},
    {"ranges", DULSE_REPORT_RANGES, "The starts of 'all' as disjoint arithmetic progressions."},
    {0},
};

enum {
    MOST_CHOICES = 16
};

static choice formats[MOST_CHOICES + 1], engines[MOST_CHOICES + 1];

void load_choices(void)
{
    for (int i = 0; i < MOST_CHOICES; i++) {
        const dulse_format *f = dulse_format_describe((size_t)i);
        const dulse_engine_info *e = dulse_engine_describe((dulse_engine)i);
        if (f) formats[i] = (choice){f->name, i, f->summary};
        if (e) engines[i] = (choice){e->name, i, e->summary};
    }
}

static const choice isas[] = {
    {"auto", DULSE_ISA_AUTO, "The widest vectors that the CPU has."},
    {"portable", DULSE_ISA_PORTABLE, "For any CPU."},
    {"avx2", DULSE_ISA_AVX2, "For x86, with 256-bit vectors."},
    {"avx512", DULSE_ISA_AVX512, "For x86, with 512-bit vectors."},
    {"neon", DULSE_ISA_NEON, "For 64-bit Arm."},
    {0},
};

#define MATCHING (COMMAND_SEARCH | COMMAND_FILTER)
#define STORING (COMMAND_INDEX | COMMAND_COMPRESS)
#define ANY_COMMAND (MATCHING | STORING | COMMAND_DECOMPRESS)

/* clang-format off */
const option options[NUMBER_OF_OPTIONS] = {
    [OPTION_PATTERN] = {"Common options", 'p', "pattern", "SEQ", NULL, MATCHING,
        "a pattern; may be repeated",
        "It is named by its letters, and must have more than k of them."},
    [OPTION_PATTERNS] = {NULL, 'f', "patterns", "FILE", NULL, MATCHING,
        "patterns as FASTA, FASTQ, a list or a table",
        "May be repeated. Patterns of k letters or fewer are skipped, with one warning."},
    [OPTION_REFERENCE] = {NULL, 0, "reference", "REF", NULL, COMMAND_FILTER,
        "in place of -p and -f: look for each read in REF",
        "The whole read must occur. REF is FASTA, FASTQ, an index or an archive."},
    [OPTION_EDITS] = {NULL, 'k', "edits", "N", NULL, MATCHING,
        "allow N substitutions, insertions and deletions",
        "0 is exact search. Exactly one of -k and -e is required."},
    [OPTION_ERROR_RATE] = {NULL, 'e', "error-rate", "R", NULL, MATCHING,
        "in place of -k: allow floor(R * length) edits",
        "R is below 1. Each pattern's k is computed in decimal, so 0.29 and 100 give 29."},
    [OPTION_INVERT] = {NULL, 'v', "invert", NULL, NULL, COMMAND_FILTER,
        "keep the reads that have no hit", "Those that have one then go to --rest."},
    [OPTION_OUTPUT] = {NULL, 'o', "output", "FILE", NULL, ANY_COMMAND,
        "write to FILE, which appears when it is complete",
        "It cannot be an input. Except for an index or an archive, the default is standard output, "
        "and a FILE named .gz, .zst, .xz or .bz2 is compressed."},
    [OPTION_REST] = {NULL, 0, "rest", "FILE", NULL, COMMAND_FILTER, "write the other reads to FILE",
        "Every read goes to exactly one side."},
    [OPTION_FORMAT] = {NULL, 0, "format", "NAME", formats, COMMAND_SEARCH, "output format",
        "OUTPUT defines the columns. Only tsv goes with --count and --report ranges."},
    [OPTION_WITH] = {NULL, 0, "with", "NAME,...", NULL, COMMAND_SEARCH,
        "add columns: match, aligned, substitutions, gaps, file",
        "They follow those of --format tsv, in the order given. OUTPUT defines them."},
    [OPTION_REPORT] = {NULL, 0, "report", "NAME", reports, COMMAND_SEARCH, "which rows",
        "Both kinds of best keep all ties."},
    [OPTION_LOCI] = {NULL, 0, "loci", NULL, NULL, COMMAND_SEARCH,
        "one row for each site, aligned with the fewest gaps",
        "Use it to count sites; see DESCRIPTION. It does not go with --report all or ranges."},
    [OPTION_COUNT] = {NULL, 0, "count", NULL, NULL, COMMAND_SEARCH,
        "write only the number of rows for each pattern",
        "Zeros are included. Under --report ranges it counts starts."},
    [OPTION_ALPHABET] = {NULL, 0, "alphabet", "NAME", alphabets, MATCHING | STORING,
        "which letters match",
        "Under dna and iupac, case is ignored, U is T, and a letter that is no IUPAC code matches "
        "nothing in a text and is an error in a pattern. Under dna, R in a pattern matches A, G "
        "and R, and N in a text matches only N. Give an index the alphabet of its searches."},
    [OPTION_STRAND] = {NULL, 0, "strand", "NAME", strands, MATCHING, "which strands to search",
        "The alphabets text and bytes have only forward."},
    [OPTION_MISMATCHES] = {NULL, 0, "mismatches", NULL, NULL, MATCHING, "allow substitutions only",
        "Every start within k is then a hit, as long as its pattern."},
    [OPTION_THREADS] = {NULL, 't', "threads", "N", NULL, MATCHING | COMMAND_INDEX,
        "use N threads; the default is all available CPUs",
        "Affinity, a cgroup's quota and OMP_NUM_THREADS bound that. The output stays the same."},
    [OPTION_PAIRED] = {NULL, 0, "paired", NULL, NULL, MATCHING,
        "two files of reads hold first and second mates",
        "They are the READS of filter, or the two -f of a search with --format sam. Mates stay "
        "together. Their names must agree, but for endings such as /1 and /2."},
    [OPTION_INTERLEAVED] = {NULL, 0, "interleaved", NULL, NULL, MATCHING,
        "each first mate is followed by its second", "The rules of --paired apply."},
    [OPTION_BOTH_MATES] = {NULL, 0, "both-mates", NULL, NULL, COMMAND_FILTER,
        "a pair has a hit only if both mates do", "Otherwise one is enough."},
    [OPTION_OUTPUT2] = {NULL, 'O', "output2", "FILE", NULL, COMMAND_FILTER,
        "as -o, for second mates", "Without it, -o gets both mates, interleaved."},
    [OPTION_REST2] = {NULL, 0, "rest2", "FILE", NULL, COMMAND_FILTER, "as --rest, for second mates",
        "Without it, --rest gets both mates, interleaved."},

    [OPTION_SEQUENCE_COLUMN] = {"More options", 0, "sequence-column", "C", NULL, MATCHING,
        "the column of -f with the patterns: heading or number",
        "Numbers count from 1, and the case of a heading is ignored. It holds for every table "
        "given. Under the alphabets text and bytes, only this option makes a file a table."},
    [OPTION_NAME_COLUMN] = {NULL, 0, "name-column", "C", NULL, MATCHING,
        "the column of -f with their names",
        "Without it, dulse prefers a column that is headed as names and tells the rows apart."},
    [OPTION_FLANK] = {NULL, 0, "flank", "N", NULL, COMMAND_SEARCH,
        "with --format fasta: N more letters on each side", "A flank stops at the end of its text."},
    [OPTION_MAX_LENGTH] = {NULL, 0, "max-length", "N", NULL, COMMAND_SEARCH,
        "the longest fragment of a proper pair of mates",
        "The default is 1000. It counts from the first letter of one mate to that of the other."},
    [OPTION_READ_GROUP] = {NULL, 0, "read-group", "LINE", NULL, COMMAND_SEARCH,
        "with --format sam: the read group of all records",
        "LINE is as in '@RG\\etID:a\\etSM:b', where \\et is a tab. It must have an ID."},
    [OPTION_ANY_MATE_NAMES] = {NULL, 0, "any-mate-names", NULL, NULL, MATCHING,
        "pair mates by their order, whatever their names",
        "Their numbers must still be equal, but nothing else shows that they are out of step."},
    [OPTION_GLOBAL] = {NULL, 0, "global", NULL, NULL, MATCHING,
        "the pattern must span the whole text", "The cost is then the edit distance of the two."},
    [OPTION_PAIRS] = {NULL, 0, "pairs", NULL, NULL, COMMAND_SEARCH,
        "search pattern i in text i alone",
        "They are paired by position, never by name, and their numbers must be equal."},
    [OPTION_RAW] = {NULL, 0, "raw", NULL, NULL, COMMAND_SEARCH | STORING | COMMAND_DECOMPRESS,
        "a text is a file's bytes, not a FASTA record",
        "Each file is one text, named by its path, and its line ends are letters. 'dulse "
        "decompress' writes the letters alone, with nothing between records."},
    [OPTION_FROM_REPAIR] = {NULL, 0, "from-repair", "NAME", NULL, COMMAND_COMPRESS,
        "in place of TEXT: the grammar in NAME.R and NAME.C",
        "eXtended RePair and BigRePair write these files. They become one record, unexpanded."},
    [OPTION_SHARD] = {NULL, 0, "shard", "I/N", NULL, MATCHING,
        "do part I of N, as on a node of a cluster",
        "I counts from 1. The parts' rows together are those of the whole job, in another order."},
    [OPTION_STATS] = {NULL, 0, "stats", NULL, NULL, MATCHING,
        "end standard error with statistics in JSON", "STATISTICS defines the keys."},
    [OPTION_EXPLAIN] = {NULL, 0, "explain", NULL, NULL, MATCHING,
        "tell on standard error how the search is planned",
        "A job that searches in batches tells of each. The lines are for people, and may change."},
    [OPTION_ENGINE] = {NULL, 0, "engine", "NAME", engines, MATCHING, "method",
        "All give the same rows, but a forced one may be very slow. lv, pillar and seaweed refuse "
        "--alphabet iupac and patterns with ambiguity codes."},
    [OPTION_ISA] = {NULL, 0, "isa", "NAME", isas, MATCHING, "instructions",
        "All give the same output. One that the CPU lacks is an error."},
    [OPTION_HELP] = {NULL, 'h', "help", NULL, NULL, ANY_COMMAND, "show the command's help",
        "Before any command, it lists the commands."},
    [OPTION_VERSION] = {NULL, 'V', "version", NULL, NULL, ANY_COMMAND, "show the version",
        "It needs no command."},
};
/* clang-format on */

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
