/* The prose that --help and the manual page share. */
#ifndef DULSE_CLI_HELP_TEXT_H
#define DULSE_CLI_HELP_TEXT_H

/* clang-format off */
#define SYNOPSIS(first, later) \
    first "dulse search [options] [TEXT...]\n" \
    later "dulse filter [options] [READS...]\n" \
    later "dulse index [--alphabet NAME] [--raw] -o FILE [TEXT...]\n" \
    later "dulse compress [--alphabet NAME] [--raw] -o FILE [TEXT...]\n" \
    later "dulse compress --from-repair NAME -o FILE\n" \
    later "dulse decompress [--raw] [-o FILE] ARCHIVE...\n"
/* clang-format on */

#define DESCRIPTION                                                                                \
    "'search' finds every place where a pattern occurs in a text with at most k\n"                 \
    "edits. 'filter' writes the records that have such a place, byte for byte.\n"                  \
    "TEXT and READS are FASTA or FASTQ: plain, gzip, zstd, xz or bzip2. With none,\n"              \
    "or with -, reads standard input. TEXT and REF may also be a file written by\n"                \
    "'dulse index', which gives the same rows without reading the whole text, or\n"                \
    "an archive written by 'dulse compress', whose repeats are searched only once.\n"              \
    "An archive keeps names and letters, but neither FASTQ qualities nor the header\n"             \
    "text after a name. 'decompress' writes it as FASTA, or with --raw its letters.\n"

#define EXAMPLES                                                                                   \
    "  A primer on both strands of a genome, with up to 2 edits:\n"                                \
    "    dulse search -p GTGYCAGCMGCCGCGGTAA -k 2 genome.fa.gz\n"                                  \
    "  How often each barcode of a spreadsheet occurs in reads:\n"                                 \
    "    dulse search -f barcodes.csv -k 1 --count reads.fastq.gz\n"                               \
    "  Where each gene fits best, with up to 10% errors:\n"                                        \
    "    dulse search -f genes.fa -e 0.1 --report best -o genes.tsv contigs.fa\n"                  \
    "  Many searches of one genome:\n"                                                             \
    "    dulse index -o genome.dulse genome.fa.gz\n"                                               \
    "    dulse search -f reads.fastq.gz -e 0.04 genome.dulse\n"                                    \
    "  Many similar genomes, searched without expanding them:\n"                                   \
    "    dulse compress -o strains.dulse genome.fa.gz contigs.fa\n"                                \
    "    dulse search -f genes.fa -k 3 strains.dulse\n"                                            \
    "    dulse decompress -o strains.fa.gz strains.dulse\n"                                        \
    "  A word in any file, however it is misspelled:\n"                                            \
    "    dulse search --raw --alphabet text -p necessary -k 2 notes.txt\n"                         \
    "  The reads that are free of an adapter:\n"                                                   \
    "    dulse filter -v -p AGATCGGAAGAGCACACGTC -k 2 -o clean.fq.gz reads.fastq.gz\n"             \
    "  The pairs of which neither mate comes from a host's genome:\n"                              \
    "    dulse filter -v --reference genome.dulse -e 0.04 --paired r1.fq r2.fq\n"

#define OPTION_NOTES                                                                               \
    "'index' and 'compress' take only --alphabet, --raw and -o of the general\n"                   \
    "options, and 'decompress' only --raw and -o.\n"

#define OUTPUT_NOTES                                                                               \
    "A row of tsv has the columns pattern, text, strand, start, end, cost, cigar.\n"               \
    "Positions are 0-based, and the end is exclusive.\n"

#define EXIT_STATUSES                                                                              \
    "0 done, with or without hits; 2 wrong usage, bad input or a\n"                                \
    "failed write; 3 the chosen --engine cannot serve ambiguity codes.\n"

#endif
