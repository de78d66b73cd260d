/* gzip through ISA-L, which inflates two to three times as fast as zlib. */
#include "io/stream/codecs/codec.h"

#include <isa-l/igzip_lib.h>
#include <stdlib.h>

typedef struct gzip_state {
    struct inflate_state inflater;
    bool past_header;
} gzip_state;

static bool begin(void *state)
{
    gzip_state *gzip = state;
    gzip->past_header = false;
    return true;
}

static codec_result failure(int status)
{
    return status == ISAL_INCORRECT_CHECKSUM ? CODEC_BAD_CHECKSUM : CODEC_DAMAGED;
}

static void point_at(struct inflate_state *inflater, const codec_step *step)
{
    inflater->next_in = (uint8_t *)step->input;
    inflater->avail_in = (uint32_t)step->input_left;
    inflater->next_out = step->output;
    inflater->avail_out = (uint32_t)step->output_left;
}

/* ISA-L 2.30 can reject a valid header that reaches it in parts. So a partial header is left
 * unread, and parsed afresh when more of it has arrived. */
static codec_result read_header(gzip_state *gzip, codec_step *step)
{
    struct isal_gzip_header header = {0};
    isal_inflate_init(&gzip->inflater);
    point_at(&gzip->inflater, step);
    const int status = isal_read_gzip_header(&gzip->inflater, &header);
    if (status == ISAL_END_INPUT) return CODEC_MORE;
    if (status != ISAL_DECOMP_OK) return failure(status);
    gzip->inflater.crc_flag = ISAL_GZIP_NO_HDR_VER;
    gzip->past_header = true;
    step->input_left = gzip->inflater.avail_in;
    return CODEC_MORE;
}

static codec_result decode(void *state, codec_step *step)
{
    gzip_state *gzip = state;
    if (!gzip->past_header) return read_header(gzip, step);
    point_at(&gzip->inflater, step);
    const int status = isal_inflate(&gzip->inflater);
    if (status != ISAL_DECOMP_OK) return failure(status);
    step->input_left = gzip->inflater.avail_in;
    step->output_left = gzip->inflater.avail_out;
    return gzip->inflater.block_state == ISAL_BLOCK_FINISH ? CODEC_MEMBER_END : CODEC_MORE;
}

typedef struct deflater {
    struct isal_zstream stream;
    uint8_t tables[ISAL_DEF_LVL3_DEFAULT];
} deflater;

/* The same input must give the same bytes. In ISA-L 2.30 they now and then depend on what the state
 * held before and, at levels 1 and 2, on its address. Hence zeroed memory and level 3. */
static bool encode(codec_step *step)
{
    deflater *d = calloc(1, sizeof *d);
    if (!d) return false;
    struct isal_zstream *z = &d->stream;
    isal_deflate_stateless_init(z);
    z->level = 3;
    z->level_buf = d->tables;
    z->level_buf_size = sizeof d->tables;
    z->gzip_flag = IGZIP_GZIP_NO_HDR;
    z->next_in = (uint8_t *)step->input;
    z->avail_in = (uint32_t)step->input_left;
    z->next_out = step->output;
    z->avail_out = (uint32_t)step->output_left;
    const bool ok = isal_deflate_stateless(z) == COMP_OK;
    step->input_left = z->avail_in;
    step->output_left = z->avail_out;
    free(d);
    return ok;
}

const codec gzip_codec = {"gzip", sizeof(gzip_state), begin, decode, NULL, encode};
