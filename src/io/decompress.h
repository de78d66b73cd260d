/* gzip, zstd, xz and bzip2, told by their first bytes. */
#ifndef DULSE_IO_DECOMPRESS_H
#define DULSE_IO_DECOMPRESS_H

#include "io/stream.h"

/* Takes over a stream and returns one of its content, which is the same stream if it is not
 * compressed. Returns NULL on failure, or if given NULL. */
stream *decompress(stream *packed);

#endif
