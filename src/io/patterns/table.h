/* The rows of a table or list of patterns. Only the first rows are held in memory, to
 * find the layout; every row is then checked against it. */
#ifndef DULSE_IO_PATTERNS_TABLE_H
#define DULSE_IO_PATTERNS_TABLE_H

#include "io/patterns/pattern_file.h"

typedef struct table table;

/* Borrows the stream. Returns NULL on failure. */
table *table_open(stream *in, read_settings settings, column_choice columns);

/* The letters are as typed. False at the end, or on failure. */
bool table_next(table *t, pattern_entry *entry);

/* From 1, or 0 if the table is a mere list. */
size_t table_sequence_column(const table *t);

void table_close(table *t);

#endif
