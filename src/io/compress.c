/* gzip is written as BGZF (section 4.1 of the SAM specification): members of at most 64 KB that
 * state their size, which samtools can index and inflate in parallel. */
#include "io/compress.h"

#include <string.h>
#include <strings.h>

enum {
    BGZF_PLAIN_BYTES = 0xFF00, /* leaves room for data that deflating cannot shrink */
    BGZF_HEADER_BYTES = 18,
    MEMBER_PLAIN_BYTES = 4 * 1024 * 1024 /* in the other formats */
};

/* The last two bytes of its header, which every block shares, are the block's size less one. */
static const char bgzf_end[] = "\x1F\x8B\x08\x04\0\0\0\0\0\xFF\x06\0BC\x02\0\x1B\0"
                               "\x03\0\0\0\0\0\0\0\0\0";

const codec *codec_named_by(const char *path)
{
    static const struct {
        const char *suffix;
        const codec *format;
    } suffixes[] = {{".gz", &gzip_codec},  {".bgz", &gzip_codec},  {".bgzf", &gzip_codec},
                    {".zst", &zstd_codec}, {".zstd", &zstd_codec}, {".xz", &xz_codec},
                    {".bz2", &bzip2_codec}};
    const char *suffix = strrchr(path, '.');
    for (size_t i = 0; suffix && i < sizeof suffixes / sizeof *suffixes; i++)
        if (strcasecmp(suffix, suffixes[i].suffix) == 0) return suffixes[i].format;
    return NULL;
}

static bool append_member(const codec *format, const char *plain, size_t length, buffer *packed)
{
    const size_t header = format == &gzip_codec ? BGZF_HEADER_BYTES : 0;
    const size_t room = length + length / 8 + 1024; /* above the worst case of every codec */
    if (!buffer_reserve(packed, header + room)) return false;
    uint8_t *member = (uint8_t *)packed->bytes + packed->length;
    codec_step step = {(const uint8_t *)plain, length, member + header, room};
    if (!format->encode(&step)) return false;
    const size_t size = header + room - step.output_left;
    if (header > 0) {
        memcpy(member, bgzf_end, header);
        member[header - 2] = (uint8_t)(size - 1);
        member[header - 1] = (uint8_t)((size - 1) >> 8);
    }
    packed->length += size;
    return true;
}

bool compress_part(const codec *format, const buffer *plain, buffer *packed)
{
    const size_t most = format == &gzip_codec ? BGZF_PLAIN_BYTES : MEMBER_PLAIN_BYTES;
    for (size_t done = 0; done < plain->length; done += most) {
        const size_t left = plain->length - done;
        if (!append_member(format, plain->bytes + done, left < most ? left : most, packed))
            return false;
    }
    return true;
}

bool compress_end(const codec *format, buffer *packed)
{
    return format == &gzip_codec ? buffer_append(packed, bgzf_end, sizeof bgzf_end - 1)
                                 : append_member(format, "", 0, packed);
}
