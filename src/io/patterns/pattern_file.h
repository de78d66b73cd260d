/* The patterns of a file, one at a time, in memory that does not grow with their number.
 * The file is FASTA, FASTQ, an index, an archive, a table of nucleotide sequences, or lines to
 * be taken literally. */
#ifndef DULSE_IO_PATTERNS_PATTERN_FILE_H
#define DULSE_IO_PATTERNS_PATTERN_FILE_H

#include "dulse/strings.h"
#include "io/patterns/oligo.h"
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
} pattern_entry;

/* A pattern without a name goes by its letters. */
static inline span entry_name(const pattern_entry *entry)
{
    return *entry->name ? (span){entry->name, strlen(entry->name)} : entry->letters;
}

/* Returns NULL on failure. */
pattern_file *pattern_file_open(const char *path, read_settings settings, diagnostics *log);

/* False at the end, or on failure. Appends those of a FASTQ record to `qualities`, unless that is
 * NULL. */
bool pattern_file_next(pattern_file *file, pattern_entry *entry, buffer *qualities);

/* Whether its entries have strings. */
bool pattern_file_is_archive(const pattern_file *file);

void pattern_file_close(pattern_file *file);

#endif
