/* gzip, zstd, xz and bzip2: told by their first bytes in input, and by a name's ending in output.
 */
#ifndef DULSE_IO_STREAM_COMPRESSION_H
#define DULSE_IO_STREAM_COMPRESSION_H

#include "io/stream/codecs/codec.h"
#include "io/stream/stream.h"

/* Takes over a stream and returns one of its content, which is the same stream if it is not
 * compressed. Returns NULL on failure, or if given NULL. */
stream *decompress(stream *packed);

/* The codec that the end of a file's name promises, or NULL. */
const codec *codec_named_by(const char *path);

/* Appends whole members to `packed`, and returns false if memory runs out. Members joined end to
 * end are a valid file, so any number of threads can compress parts of one. The last part ends with
 * an empty member. It is BGZF's end-of-file mark, and makes an empty file of any format valid. */
bool compress_part(const codec *format, const buffer *plain, bool is_last, buffer *packed);

#endif
