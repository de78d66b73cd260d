/* The rows of a table or list of nucleotide patterns. Only the first rows are held in memory, to
 * find the layout; every row is then checked against it. */
#ifndef DULSE_IO_PATTERNS_TABLE_H
#define DULSE_IO_PATTERNS_TABLE_H

#include "io/patterns/oligo.h"
#include "io/records/line_reader.h"

typedef struct table table;

/* Valid until the next call. */
typedef struct table_entry {
    const char *name; /* "" if there is none */
    span sequence;    /* as typed */
    uint64_t line;
} table_entry;

/* Borrows the stream. Returns NULL on failure. */
table *table_open(stream *in, read_settings settings);

/* False at the end, or on failure. */
bool table_next(table *t, table_entry *entry);

void table_close(table *t);

#endif
