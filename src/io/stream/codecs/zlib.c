/* gzip through zlib, for builds without ISA-L. */
#include "io/stream/codecs/codec.h"

#include <string.h>
#include <zlib.h>

enum {
    EXPECT_GZIP_HEADER = 16,
    TRAILER_BYTES = 8 /* a checksum and a length */
};

static bool begin(void *state)
{
    z_stream *z = state;
    return (z->state ? inflateReset(z) : inflateInit2(z, MAX_WBITS + EXPECT_GZIP_HEADER)) == Z_OK;
}

static codec_result decode(void *state, codec_step *step)
{
    z_stream *z = state;
    z->next_in = (Bytef *)step->input;
    z->avail_in = (uInt)step->input_left;
    z->next_out = step->output;
    z->avail_out = (uInt)step->output_left;
    const int status = inflate(z, Z_NO_FLUSH);
    step->input_left = z->avail_in;
    step->output_left = z->avail_out;
    if (status == Z_OK || status == Z_BUF_ERROR) return CODEC_MORE;
    if (status == Z_STREAM_END) return CODEC_MEMBER_END;
    if (status == Z_MEM_ERROR) return CODEC_NO_MEMORY;
    /* Only zlib's message tells "incorrect data check" from other damage. */
    return z->msg && strstr(z->msg, "check") ? CODEC_BAD_CHECKSUM : CODEC_DAMAGED;
}

static void release(void *state)
{
    inflateEnd(state);
}

static bool encode(codec_step *step)
{
    z_stream z = {.next_in = (Bytef *)step->input,
                  .avail_in = (uInt)step->input_left,
                  .next_out = step->output,
                  .avail_out = (uInt)step->output_left - TRAILER_BYTES};
    if (deflateInit2(&z, Z_BEST_SPEED, Z_DEFLATED, -MAX_WBITS, MAX_MEM_LEVEL, Z_DEFAULT_STRATEGY) !=
        Z_OK)
        return false;
    const bool ok = deflate(&z, Z_FINISH) == Z_STREAM_END;
    const uint64_t checksum = crc32(0, step->input, (uInt)step->input_left);
    const uint64_t trailer = checksum | (uint64_t)step->input_left << 32;
    for (size_t i = 0; i < TRAILER_BYTES; i++)
        z.next_out[i] = (Bytef)(trailer >> 8 * i);
    step->input_left = z.avail_in;
    step->output_left = z.avail_out;
    deflateEnd(&z);
    return ok;
}

const codec gzip_codec = {"gzip", sizeof(z_stream), begin, decode, release, encode};
