#include "io/stream/codecs/codec.h"

#include <lzma.h>

static bool begin(void *state)
{
    return lzma_stream_decoder(state, UINT64_MAX, 0) == LZMA_OK;
}

static codec_result decode(void *state, codec_step *step)
{
    lzma_stream *xz = state;
    xz->next_in = step->input;
    xz->avail_in = step->input_left;
    xz->next_out = step->output;
    xz->avail_out = step->output_left;
    const lzma_ret status = lzma_code(xz, LZMA_RUN);
    step->input_left = xz->avail_in;
    step->output_left = xz->avail_out;
    if (status == LZMA_OK || status == LZMA_BUF_ERROR) return CODEC_MORE;
    if (status == LZMA_STREAM_END) return CODEC_MEMBER_END;
    return status == LZMA_MEM_ERROR ? CODEC_NO_MEMORY : CODEC_DAMAGED;
}

static void release(void *state)
{
    lzma_end(state);
}

static bool encode(codec_step *step)
{
    const uint32_t preset = 1; /* higher ones need longer members to pay off */
    size_t size = 0;
    const lzma_ret status =
        lzma_easy_buffer_encode(preset, LZMA_CHECK_CRC64, NULL, step->input, step->input_left,
                                step->output, &size, step->output_left);
    step->input_left = 0;
    step->output_left -= size;
    return status == LZMA_OK;
}

const codec xz_codec = {"xz", sizeof(lzma_stream), begin, decode, release, encode};
