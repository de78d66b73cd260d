#include "io/stream/compression.h"

#include <inttypes.h>
#include <stdlib.h>
#include <strings.h>

#include "io/stream/translation.h"

/* ---- Reading ---- */

enum {
    MAX_LAYERS = 4,        /* downloads sometimes come compressed twice */
    SHORTEST_SEQUENCE = 6, /* so many bases in a row are data, such as a barcode */
    HEADER_BYTES = 18 /* enough to tell any codec, BGZF from other gzip, and a zstd frame's size */
};

typedef struct decompressor {
    stream *packed;
    const codec *codec; /* of the current or last member */
    void *state;
    bool in_member;
    bool is_bgzf;
    bool member_is_empty;
    int64_t block_left; /* bytes of a BGZF block, going by its header */
} decompressor;

/* The codec of the member that starts here, if one does. */
static const codec *recognise(stream *s)
{
    stream_want(s, HEADER_BYTES);
    if (stream_starts_with(s, "\x1F\x8B", 2)) return &gzip_codec;
    if (stream_starts_with(s, "\x28\xB5\x2F\xFD", 4)) return &zstd_codec;
    if (stream_starts_with(s, "\xFD\x37zXZ\0", 6)) return &xz_codec;
    if (stream_unread(s) < 5) return NULL;
    const uint8_t *head = s->next;
    const bool skippable_frame = head[0] >> 4 == 5 && memcmp(head + 1, "\x2A\x4D\x18", 3) == 0;
    if (skippable_frame) return &zstd_codec;
    /* "BZh" could be text, so the block size and the start of a block or end mark must fit too. */
    const bool bzip2 = memcmp(head, "BZh", 3) == 0 && head[3] >= '1' && head[3] <= '9' &&
                       (head[4] == 0x31 || head[4] == 0x17);
    return bzip2 ? &bzip2_codec : NULL;
}

static bool starts_bgzf_block(const stream *s)
{
    return stream_unread(s) >= HEADER_BYTES && memcmp(s->next, "\x1F\x8B\x08\x04", 4) == 0 &&
           memcmp(s->next + 12, "BC", 2) == 0;
}

static void release_codec(decompressor *d)
{
    if (d->state && d->codec->release) d->codec->release(d->state);
    free(d->state);
}

static bool begin_member(decompressor *d, const codec *next)
{
    if (next != d->codec) {
        release_codec(d);
        d->codec = next;
        d->state = calloc(1, next->state_size);
    }
    if (!d->state || !next->begin(d->state)) return fail_for_memory(d->packed->log);
    d->in_member = true;
    d->is_bgzf = starts_bgzf_block(d->packed);
    if (d->is_bgzf) d->block_left = 1 + d->packed->next[16] + 256 * d->packed->next[17];
    d->member_is_empty = true;
    return true;
}

static bool fail_as_cut_off(const decompressor *d)
{
    return fail(d->packed->log, NO_LINE, "the %s data is cut off; the file is truncated",
                d->codec->name);
}

static bool fail_for_stray_bytes(const decompressor *d, const char *kind)
{
    return fail(d->packed->log, NO_LINE, "the %s data is damaged: %s lie between its members",
                d->codec->name, kind);
}

/* Among stray bytes, gzip's two alone would turn up by chance. */
static bool is_at_member(stream *s)
{
    const codec *found = recognise(s);
    return found && (found != &gzip_codec || stream_starts_with(s, "\x1F\x8B\x08", 3));
}

static bool is_at_record(stream *s)
{
    const int byte = stream_peek(s);
    return byte == '>' || byte == '@' || translator_for(s);
}

/* Padding after the last member is tolerated, and after gzip, as by gzip itself, other bytes too.
 * But none may be data, which would be lost. */
static bool skip_stray_bytes(decompressor *d, uint64_t count)
{
    stream *s = d->packed;
    bool is_padding = true, starts_line = true;
    for (size_t bases = 0; stream_peek(s) != STREAM_END; s->next++, count++) {
        const uint8_t byte = *s->next;
        if (byte == 0) continue; /* which may also be half of a character in UTF-16 */
        if (is_at_member(s)) return fail_for_stray_bytes(d, "stray bytes");
        const bool is_space = is_blank(byte) || is_line_end(byte);
        bases = strchr("ACGTUNacgtun", byte) ? bases + 1 : 0;
        if (bases == SHORTEST_SEQUENCE || (starts_line && !is_space && is_at_record(s))) {
            return fail(s->log, NO_LINE,
                        "records that are not compressed follow the end of the %s data; compress "
                        "each file before joining them, or give them separately",
                        d->codec->name);
        }
        is_padding &= is_space;
        starts_line = is_line_end(byte) || (starts_line && (is_space || byte >= 0x80));
    }
    if (!is_padding && d->codec != &gzip_codec) {
        return fail(s->log, NO_LINE, "the %s data is cut off, or followed by stray bytes",
                    d->codec->name);
    }
    warning(s->log, NO_LINE, "ignored %" PRIu64 " stray byte%s after the end of the %s data", count,
            count == 1 ? "" : "s", d->codec->name);
    return true;
}

/* Moves to the next member. False if there is none, which may be a failure. */
static bool find_member(decompressor *d)
{
    stream *s = d->packed;
    uint64_t zeros = 0;
    for (; stream_peek(s) == 0; s->next++)
        zeros++;
    /* Only xz allows for them, in fours. Elsewhere they may be a hole where members were. */
    if (d->codec == &xz_codec && zeros % 4 == 0) zeros = 0;
    const codec *next = recognise(s);
    if (next) return zeros == 0 ? begin_member(d, next) : fail_for_stray_bytes(d, "zeros");

    const size_t left = stream_unread(s);
    if (left == 1 && *s->next == 0x1F) return fail_as_cut_off(d);
    if (left > 0 || zeros > 0) skip_stray_bytes(d, zeros);
    if (d->is_bgzf && !d->member_is_empty) {
        warning(s->log, NO_LINE, "the BGZF end-of-file block is missing; the file may be cut off");
    }
    return false;
}

static bool check_result(const decompressor *d, codec_result result)
{
    diagnostics *log = d->packed->log;
    switch (result) {
    case CODEC_DAMAGED:
        return fail(log, NO_LINE, "the %s data is damaged: it is invalid or fails its checksum",
                    d->codec->name);
    case CODEC_BAD_CHECKSUM:
        return fail(log, NO_LINE, "the %s data is damaged: its checksum is wrong", d->codec->name);
    case CODEC_NO_MEMORY: return fail_for_memory(log);
    default: return true;
    }
}

static size_t read_content(void *state, uint8_t *to, size_t capacity)
{
    decompressor *d = state;
    stream *s = d->packed;
    while (d->in_member || find_member(d)) {
        codec_step step = {.input = s->next, .input_left = stream_unread(s)};
        step.output = to;
        step.output_left = capacity;
        const codec_result result = d->codec->decode(d->state, &step);
        if (!check_result(d, result)) break;
        const size_t consumed = stream_unread(s) - step.input_left;
        s->next += consumed;
        d->in_member = result == CODEC_MORE;
        d->block_left -= (int64_t)consumed;
        /* A damaged header can swallow whole blocks, and leave every checksum right. */
        if (!d->in_member && d->is_bgzf && d->block_left != 0) {
            fail(s->log, NO_LINE, "the BGZF data is damaged: a block is not as long as it states");
            break;
        }
        if (step.output_left < capacity) {
            d->member_is_empty = false;
            return capacity - step.output_left;
        }
        if (d->in_member && consumed == 0 && !stream_refill(s)) {
            fail_as_cut_off(d);
            break;
        }
    }
    return 0;
}

static void close_decompressor(void *state)
{
    decompressor *d = state;
    release_codec(d);
    stream_close(d->packed);
}

stream *decompress(stream *packed)
{
    stream *s = packed;
    for (int layer = 0; s && recognise(s); layer++) {
        if (layer == MAX_LAYERS) {
            fail(s->log, NO_LINE, "it is compressed more than %d times over; unpack it first",
                 MAX_LAYERS);
            stream_close(s);
            return NULL;
        }
        decompressor d = {.packed = s};
        s = stream_new((stream_source){read_content, close_decompressor, sizeof d}, &d, s->log);
    }
    return s;
}

/* ---- Writing ---- */

/* gzip is written as BGZF (section 4.1 of the SAM specification): members of at most 64 KB that
 * state their size, which samtools can index and inflate in parallel. */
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
    uint8_t *member = (uint8_t *)packed->data + packed->size;
    codec_step step = {(const uint8_t *)plain, length, member + header, room};
    if (!format->encode(&step)) return false;
    const size_t size = header + room - step.output_left;
    if (header > 0) {
        memcpy(member, bgzf_end, header);
        member[header - 2] = (uint8_t)(size - 1);
        member[header - 1] = (uint8_t)((size - 1) >> 8);
    }
    packed->size += size;
    return true;
}

bool compress_part(const codec *format, const buffer *plain, bool is_last, buffer *packed)
{
    const size_t most = format == &gzip_codec ? BGZF_PLAIN_BYTES : MEMBER_PLAIN_BYTES;
    for (size_t done = 0; done < plain->size; done += most) {
        if (!append_member(format, buffer_at(plain, done), min_size(plain->size - done, most),
                           packed))
            return false;
    }
    if (!is_last) return true;
    return format == &gzip_codec ? buffer_append(packed, bgzf_end, sizeof bgzf_end - 1)
                                 : append_member(format, "", 0, packed);
}
