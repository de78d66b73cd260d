#include "io/stream/codecs/codec.h"

#include <bzlib.h>

static void release(void *state)
{
    bz_stream *bz = state;
    if (bz->state) BZ2_bzDecompressEnd(bz);
}

static bool begin(void *state)
{
    release(state); /* libbz2 has no reset */
    return BZ2_bzDecompressInit(state, 0, 0) == BZ_OK;
}

static codec_result decode(void *state, codec_step *step)
{
    bz_stream *bz = state;
    bz->next_in = (char *)step->input;
    bz->avail_in = (unsigned)step->input_left;
    bz->next_out = (char *)step->output;
    bz->avail_out = (unsigned)step->output_left;
    const int status = BZ2_bzDecompress(bz);
    step->input_left = bz->avail_in;
    step->output_left = bz->avail_out;
    if (status == BZ_OK) return CODEC_MORE;
    if (status == BZ_STREAM_END) return CODEC_MEMBER_END;
    return status == BZ_MEM_ERROR ? CODEC_NO_MEMORY : CODEC_DAMAGED;
}

static bool encode(codec_step *step)
{
    const int block_size = 9; /* in 100 KB, as bzip2 has it */
    unsigned size = (unsigned)step->output_left;
    const int status = BZ2_bzBuffToBuffCompress((char *)step->output, &size, (char *)step->input,
                                                (unsigned)step->input_left, block_size, 0, 0);
    step->input_left = 0;
    step->output_left -= size;
    return status == BZ_OK;
}

const codec bzip2_codec = {"bzip2", sizeof(bz_stream), begin, decode, release, encode};
