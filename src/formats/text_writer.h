/* Whole texts written out a block at a time, in memory that does not grow with their length. */
#ifndef DULSE_FORMATS_TEXT_WRITER_H
#define DULSE_FORMATS_TEXT_WRITER_H

#include "io/output/output.h"
#include "io/records/stored_file.h"

/* Both return false as in io/output/output.h. */

/* The letters alone. */
bool write_raw_text(output *out, whole_text text);

/* A FASTA record. What would not be read back exactly is refused in `log`, before it is written. */
bool write_fasta_text(output *out, whole_text text, diagnostics *log);

/* How many of these letters, which are at least one, a record can hold before the first that it
 * cannot. */
size_t count_fasta_letters(const uint8_t *letters, size_t count, bool are_first);

#endif
