/* The reads of a BAM stream, through htslib.
 *
 * htslib brings dozens of other libraries with it. So it is loaded only when a BAM file is met, and
 * dulse starts, and builds, without it. */
#ifndef DULSE_IO_STREAM_HTSLIB_H
#define DULSE_IO_STREAM_HTSLIB_H

#include "io/stream/stream.h"

#define BAM_MAGIC "BAM\1"
#define SAMTOOLS_CURE "pipe it through 'samtools fastq'"

/* Its memory is the reader's, and lasts until the next read. */
typedef struct bam_read {
    uint64_t number; /* from 1 */
    const char *name;
    unsigned flags;
    size_t length;
    const uint8_t *bases; /* two to a byte */
    const uint8_t *qualities;
    bool lacks_bases; /* that its CIGAR says the read had */
    bool has_tags;
} bam_read;

typedef struct bam_reader bam_reader;

/* Borrows a stream that is already decompressed. Returns NULL on failure. */
bam_reader *bam_reader_open(stream *in);

/* False at the end, or on a failure. */
bool bam_reader_next(bam_reader *r, bam_read *read);

void bam_reader_close(bam_reader *r);

#endif
