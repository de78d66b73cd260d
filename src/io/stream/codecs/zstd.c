#include "io/stream/codecs/codec.h"

#include <zstd.h>
#include <zstd_errors.h>

typedef struct zstd_state {
    ZSTD_DCtx *context;
    bool in_frame;
    unsigned long long promised, delivered; /* bytes of its content */
} zstd_state;

static bool begin(void *state)
{
    zstd_state *zstd = state;
    if (zstd->context) return true; /* the end of one frame readies it for the next */
    zstd->context = ZSTD_createDCtx();
    if (!zstd->context) return false;
    /* Genomes are often packed with --long=31, which the default limit refuses. */
    const int widest = ZSTD_dParam_getBounds(ZSTD_d_windowLogMax).upperBound;
    return !ZSTD_isError(ZSTD_DCtx_setParameter(zstd->context, ZSTD_d_windowLogMax, widest));
}

static codec_result decode(void *state, codec_step *step)
{
    zstd_state *zstd = state;
    if (!zstd->in_frame) {
        zstd->promised = ZSTD_getFrameContentSize(step->input, step->input_left);
        zstd->delivered = 0;
    }
    ZSTD_inBuffer input = {step->input, step->input_left, 0};
    ZSTD_outBuffer output = {step->output, step->output_left, 0};
    const size_t status = ZSTD_decompressStream(zstd->context, &output, &input);
    step->input_left -= input.pos;
    step->output_left -= output.pos;
    zstd->delivered += output.pos;
    zstd->in_frame = status != 0;
    /* libzstd misses this in a frame that comes in pieces and ends with an empty block. */
    if (status == 0 && zstd->promised < ZSTD_CONTENTSIZE_ERROR && zstd->delivered != zstd->promised)
        return CODEC_DAMAGED;
    switch (ZSTD_getErrorCode(status)) {
    case ZSTD_error_no_error: return status == 0 ? CODEC_MEMBER_END : CODEC_MORE;
    case ZSTD_error_checksum_wrong: return CODEC_BAD_CHECKSUM;
    case ZSTD_error_memory_allocation: return CODEC_NO_MEMORY;
    default: return CODEC_DAMAGED;
    }
}

static void release(void *state)
{
    zstd_state *zstd = state;
    ZSTD_freeDCtx(zstd->context);
}

static bool encode(codec_step *step)
{
    ZSTD_CCtx *context = ZSTD_createCCtx();
    if (!context) return false;
    ZSTD_CCtx_setParameter(context, ZSTD_c_checksumFlag, 1);
    const size_t size =
        ZSTD_compress2(context, step->output, step->output_left, step->input, step->input_left);
    ZSTD_freeCCtx(context);
    if (ZSTD_isError(size)) return false;
    step->input_left = 0;
    step->output_left -= size;
    return true;
}

const codec zstd_codec = {"zstd", sizeof(zstd_state), begin, decode, release, encode};
