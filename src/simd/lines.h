/* Kernels for reading FASTA and FASTQ.
 *
 * None takes the length of its input. The caller ends the input with a NUL, at which every kernel
 * stops, and keeps LINES_SLACK readable bytes after that and one before the start. */
#ifndef DULSE_SIMD_LINES_H
#define DULSE_SIMD_LINES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "simd/isa.h"

enum {
    LINES_SLACK = 128,
    LINES_NAME_ROOM = 256
};

typedef struct letter_run {
    size_t bytes;   /* read */
    size_t letters; /* written */
    size_t lines;   /* line ends passed; CRLF counts at its CR */
} letter_run;

typedef struct line_kernels {
    /* The number of bytes before the first LF, CR or NUL. */
    size_t (*line_length)(const uint8_t *from);

    /* The number of bytes before the first that is no FASTQ quality, '!' to '~'. */
    size_t (*quality_length)(const uint8_t *from);

    /* Copies letters and drops line ends, spaces and tabs. Stops before any byte that may mean
     * something else, such as '>', and may stop before a harmless one. Any of to[0, room) may be
     * overwritten. */
    letter_run (*copy_letters)(const uint8_t *from, uint8_t *to, size_t room);

    /* Takes a whole, valid, four-line FASTQ record, and copies its letters to to[0, room) and its
     * name, with a NUL, to name[0, LINES_NAME_ROOM). Returns false for anything else, and for
     * some valid records too: the caller then reads the record step by step. */
    bool (*take_fastq_record)(const uint8_t *from, uint8_t *to, size_t room, uint8_t *name,
                              letter_run *run);
} line_kernels;

DULSE_DECLARE_PER_ISA(line_kernels, dulse_line_kernels);

#endif
