/* Warnings for texts that a nucleotide alphabet would search in vain. They go by samples of the
 * letters, so that the parser need not look for anything. Each is given once in a list of files. */
#ifndef DULSE_IO_RECORDS_LETTER_CHECKS_H
#define DULSE_IO_RECORDS_LETTER_CHECKS_H

#include "io/records/records.h"

enum {
    SAMPLE_PER_TEXT = 512,
    LONG_PIECE_LETTERS = 4096 /* one that is worth a look wherever it is in its file */
};

/* A zeroed struct checks nothing. */
typedef struct letter_checks {
    diagnostics *log;
    bool raw;
    size_t letters_to_sample; /* in this file, for signs that it holds no nucleotides */
    size_t letters_to_scan;   /* in this file, for gaps */
    bool seeks_gaps;
    bool has_warned_of_kind, has_warned_of_gaps;
} letter_checks;

/* For a file that has just been opened. */
void begin_letter_checks(letter_checks *checks, stream *in, bool raw);

void check_kind_of_letters(letter_checks *checks, uint64_t line, const dulse_piece *piece);
void check_for_gaps(letter_checks *checks, uint64_t line, const dulse_piece *piece);

static inline void check_letters_of(letter_checks *checks, const record_reader *records,
                                    const dulse_piece *piece, bool starts_text)
{
    if (checks->letters_to_sample > 0 && starts_text)
        check_kind_of_letters(checks, records->header_line, piece);
    /* In FASTQ, a '.' is an uncalled base. */
    if (records->format == FORMAT_FASTA && checks->seeks_gaps &&
        (checks->letters_to_scan > 0 || piece->length >= LONG_PIECE_LETTERS))
        check_for_gaps(checks, records->header_line, piece);
}

#endif
