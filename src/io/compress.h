/* Compression of output. Each call makes whole members, and members joined end to end are a valid
 * file, so any number of threads can compress parts of one file. */
#ifndef DULSE_IO_COMPRESS_H
#define DULSE_IO_COMPRESS_H

#include "io/buffer.h"
#include "io/codecs/codec.h"

/* The codec that the end of a file's name promises, or NULL. */
const codec *codec_named_by(const char *path);

/* Both append to `packed`, and return false if memory runs out. */
bool compress_part(const codec *format, const buffer *plain, buffer *packed);

/* An empty member. It is BGZF's end-of-file mark, and makes an empty file of any format valid. */
bool compress_end(const codec *format, buffer *packed);

#endif
