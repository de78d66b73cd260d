/* FASTA and FASTQ records read twice over: as letters to search, and as bytes to write out again.
 *
 * A record's bytes are whole lines, from its header's up to the next header's. So blank lines and
 * comments go with the record above them, and those that open a file with its first record. */
#ifndef DULSE_IO_RECORDS_WHOLE_RECORDS_H
#define DULSE_IO_RECORDS_WHOLE_RECORDS_H

#include "io/records/records.h"
#include "io/records/text_files.h"

typedef struct whole_record {
    size_t bytes_start, bytes_end; /* in the buffers of its list */
    size_t letters_start, length;
    size_t name_start;
    const char *file;
    uint64_t line;
} whole_record;

/* A zeroed list is empty. */
typedef struct record_list {
    buffer bytes, letters, names;
    buffer records; /* of whole_record */
    size_t count;
    record_format format;
} record_list;

typedef struct record_source {
    text_files files;
    size_t path_count;
    bool keeps_names;
    bool follows_others; /* its next file will not be the first in the output */
    shard shard;         /* the records of other shards are passed over */
    size_t shard_stride; /* so many records in a row go to one shard */

    uint64_t records_read; /* passed over or not */
    bool ended;            /* also after a failure */
    bool at_file_start;
    record_format format; /* of all its files */
    buffer indent;        /* what precedes the next header on its line, between two lists */
} record_source;

/* One that keeps no names, and passes over no records. */
static inline record_source record_source_of(const char *const *paths, size_t count,
                                             read_settings settings, diagnostics *log)
{
    return (record_source){text_files_of(paths, 0, false, settings, log), .path_count = count};
}

/* Opens the next file, which record_source_read otherwise does in its turn. */
bool record_source_open(record_source *source);

/* Adds a record to the list, unless it is another shard's. False at the end, or on a failure, which
 * goes to the log. */
bool record_source_read(record_source *source, record_list *list);

/* Completes the list's bytes. The next record may then go to another list. */
bool record_source_pause(record_source *source, record_list *list);

void record_source_close(record_source *source);

static inline const whole_record *record_list_at(const record_list *list, size_t index)
{
    return (const whole_record *)list->records.data + index;
}

/* About the memory that its records take. */
static inline size_t record_list_weight(const record_list *list)
{
    if (list->count == 0) return 0;
    return record_list_at(list, list->count - 1)->bytes_end + list->letters.size +
           list->records.size;
}

static inline const char *record_format_name(record_format format)
{
    return format == FORMAT_FASTA ? "FASTA" : "FASTQ";
}

void record_list_clear(record_list *list);
void record_list_free(record_list *list);

#endif
