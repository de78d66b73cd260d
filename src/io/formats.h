/* Opening a file that should hold sequences, and naming the formats that get mistaken for one. */
#ifndef DULSE_IO_FORMATS_H
#define DULSE_IO_FORMATS_H

#include "io/stream.h"

/* The file's text: decompressed, decoded, and in no format that dulse is known not to read.
 * Returns NULL on failure. */
stream *open_text_file(const char *path, diagnostics *log);

#endif
