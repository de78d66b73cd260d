/* The quality lines of a FASTQ record. They may be wrapped and may start with '@', so only their
 * length tells where they end. */
#ifndef DULSE_IO_QUALITIES_H
#define DULSE_IO_QUALITIES_H

#include "io/line_reader.h"

/* Consumes the lines, and checks that they hold one quality for each of the record's letters.
 * Appends them to `kept` unless that is NULL. */
bool read_qualities(stream *s, const read_settings *settings, const char *name, uint64_t letters,
                    buffer *kept);

#endif
