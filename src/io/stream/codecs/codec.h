/* One interface to the compression libraries. A compressed file is a series of members (gzip's
 * word; zstd says frames, xz and bzip2 say streams), and a codec decodes one at a time. */
#ifndef DULSE_IO_STREAM_CODECS_CODEC_H
#define DULSE_IO_STREAM_CODECS_CODEC_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef enum codec_result {
    CODEC_MORE, /* the member goes on; if nothing was read or written, it needs more input */
    CODEC_MEMBER_END,
    CODEC_DAMAGED,
    CODEC_BAD_CHECKSUM,
    CODEC_NO_MEMORY
} codec_result;

/* A step lowers the two counts by what it reads and writes. Both fit in 32 bits. */
typedef struct codec_step {
    const uint8_t *input;
    size_t input_left;
    uint8_t *output;
    size_t output_left;
} codec_step;

typedef struct codec {
    const char *name;
    size_t state_size; /* the caller provides the state, zeroed */
    /* Prepares for a member, the first or a later one. False if memory runs out. */
    bool (*begin)(void *state);
    codec_result (*decode)(void *state, codec_step *step);
    void (*release)(void *state); /* may be NULL */
    /* Makes all the input into one member, for which there must be room; for gzip, into all of a
     * member but its header. False if memory runs out. */
    bool (*encode)(codec_step *step);
} codec;

extern const codec gzip_codec, zstd_codec, xz_codec, bzip2_codec;

#endif
