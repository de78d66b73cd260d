/* The records of a FASTA or FASTQ stream, piece by piece, in memory that grows with nothing but
 * the longest name. The stream's bytes are never altered. */
#ifndef DULSE_IO_RECORDS_RECORDS_H
#define DULSE_IO_RECORDS_RECORDS_H

#include "io/records/line_reader.h"

typedef enum record_format {
    FORMAT_UNKNOWN, /* until the first header */
    FORMAT_FASTA,
    FORMAT_FASTQ
} record_format;

typedef struct record_reader {
    stream *in; /* borrowed */
    read_settings settings;
    record_format format;
    bool in_record;
    bool line_has_letters;
    uint64_t header_line; /* of the current or last record; NO_LINE in a binary file */
    uint64_t length;      /* its letters so far */
    buffer name;          /* a C string; its `size` is not kept up */
    buffer repeated_name; /* from a FASTQ '+' line */
    buffer *qualities;    /* may be set, to have those of each FASTQ record appended */
} record_reader;

static inline record_reader record_reader_of(stream *in, read_settings settings)
{
    return (record_reader){.in = in, .settings = settings};
}

/* Fills in a piece as a dulse_reader does. A record's last piece comes only once the whole record
 * has proved valid. */
bool records_read(record_reader *r, dulse_piece *piece);

/* Between records: skips blank lines, comments, and the byte-order marks of joined files. Returns
 * the next byte. */
int skip_to_header(record_reader *r, bool hash_is_comment);

void records_release(record_reader *r);

/* One of the parts into which --shard divides a job. A zeroed shard is the whole job. */
typedef struct shard {
    uint32_t number; /* from 0 */
    uint32_t count;
} shard;

/* Records go to the shards round-robin. */
static inline bool shard_owns(shard s, uint64_t record)
{
    return s.count < 2 || record % s.count == s.number;
}

#endif
