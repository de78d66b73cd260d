/* The prose on each command, which --help and the manual page share. */
#ifndef DULSE_CLI_HELP_TEXT_H
#define DULSE_CLI_HELP_TEXT_H

#include "cli/options.h"

/* clang-format off */
#define SYNOPSIS(first, later) \
    first "dulse search [options] [TEXT...]\n" \
    later "dulse filter [options] [READS...]\n" \
    later "dulse index [--alphabet NAME] [--raw] -o FILE [TEXT...]\n" \
    later "dulse compress [--alphabet NAME] [--raw] -o FILE [TEXT...]\n" \
    later "dulse compress --from-repair NAME -o FILE\n" \
    later "dulse decompress [--raw] [-o FILE] ARCHIVE...\n"

/* The tests run every example. */
static const struct command_text {
    command_id command;
    const char *about;
    const char *examples;
} command_texts[] = {
    {COMMAND_SEARCH,
     "Finds every place where a pattern occurs in a text with at most k edits. TEXT is\n"
     "FASTA or FASTQ, compressed or not, an index or an archive; - or none is stdin.\n",
     "  # A primer on both strands of a genome, with up to 2 edits\n"
     "  dulse search -p GTGYCAGCMGCCGCGGTAA -k 2 genome.fa.gz\n"
     "  # How often each barcode of a spreadsheet occurs in reads\n"
     "  dulse search -f barcodes.csv -k 1 --count reads.fq.gz\n"
     "  # Where each gene fits best, with up to 10% errors\n"
     "  dulse search -f genes.fa -e 0.1 --report best --format bed contigs.fa\n"},
    {COMMAND_FILTER,
     "Writes the FASTA or FASTQ records that have a hit, unchanged and in order.\n",
     "  # Drop the reads with an adapter, or the pairs that come from a host\n"
     "  dulse filter -v -p AGATCGGAAGAGCACACGTC -k 2 -o clean.fq.gz reads.fq.gz\n"
     "  dulse filter -v --reference genome.fa.gz -e 0.04 --paired r1.fq r2.fq\n"},
    {COMMAND_INDEX,
     "Stores texts with a suffix array. A search of the index gives the same rows as\n"
     "one of the texts, for any k, and reads only the parts that it needs.\n",
     "  # Index a genome once, then map reads to it\n"
     "  dulse index -o genome.dulse genome.fa.gz\n"
     "  dulse search -f reads.fq.gz -e 0.04 --format sam genome.dulse\n"},
    {COMMAND_COMPRESS,
     "Stores texts in an archive, where what repeats is kept and searched only once.\n"
     "It keeps names and letters, but not qualities or the header text after a name.\n",
     "  # Store similar genomes, then search them without unpacking\n"
     "  dulse compress -o strains.dulse genome.fa.gz contigs.fa\n"
     "  dulse search -f genes.fa -k 3 strains.dulse\n"},
    {COMMAND_DECOMPRESS,
     "Writes the records of archives as FASTA, or with --raw their letters alone.\n",
     "  # Unpack an archive into compressed FASTA\n"
     "  dulse decompress -o strains.fa.gz strains.dulse\n"},
};
/* clang-format on */

static inline const struct command_text *text_of_command(unsigned command)
{
    const struct command_text *text = command_texts;
    while (text->command != command)
        text++;
    return text;
}

#endif
