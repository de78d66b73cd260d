/* The patterns of a file, one at a time, in memory that does not grow with their number.
 * The file is FASTA, FASTQ, an index, an archive, a table, or lines to
 * be taken literally. */
#ifndef DULSE_IO_PATTERNS_PATTERN_FILE_H
#define DULSE_IO_PATTERNS_PATTERN_FILE_H

#include "dulse/strings.h"
#include "io/patterns/layout.h"
#include "io/records/records.h"

typedef struct pattern_file pattern_file;

/* Valid until the next call. */
typedef struct pattern_entry {
    const char *name; /* "" if there is none */
    span letters;     /* may be empty, and are not checked against the alphabet */
    uint64_t line;
    /* From an archive. It lasts until the file is closed, and of `letters` only the length is set.
     */
    const dulse_string *string;
    bool is_placeholder; /* a word such as NA stood for its letters, so it has none */
} pattern_entry;

/* A pattern without a name goes by its letters. */
static inline span entry_name(const pattern_entry *entry)
{
    return *entry->name ? (span){entry->name, strlen(entry->name)} : entry->letters;
}

/* Returns NULL on failure. */
pattern_file *pattern_file_open(const char *path, read_settings settings, column_choice columns,
                                diagnostics *log);

/* False at the end, or on failure. Appends those of a FASTQ record to `qualities`, unless that is
 * NULL. */
bool pattern_file_next(pattern_file *file, pattern_entry *entry, buffer *qualities);

typedef enum pattern_file_kind {
    PATTERNS_IN_FASTA,
    PATTERNS_IN_FASTQ, /* known once a pattern has been read */
    PATTERNS_IN_INDEX,
    PATTERNS_IN_ARCHIVE, /* its entries have strings */
    PATTERNS_IN_TABLE,
    PATTERNS_IN_LINES
} pattern_file_kind;

pattern_file_kind pattern_file_kind_of(const pattern_file *file);

/* That of the sequences, from 1, or 0 if the file has no columns. */
size_t pattern_file_column(const pattern_file *file);

void pattern_file_close(pattern_file *file);

#endif
