/* The decompression layer. What it gives must not depend on where reads end. And what dulse has
 * compressed comes back whole; or if it was then damaged, with an error or a warning. */
#include "io/stream/compression.h"
#include "io/stream/input.h"
#include "readings.h"

static void read_content(reading *r, const void *packed, size_t size)
{
    begin_reading(r);
    stream *const s = decompress(file_open(file_of(0, packed, size), &r->log));
    for (; s && is_complete(r) && stream_want(s, 1); s->next = s->end)
        note(r, s->next, stream_unread(s));
    stream_close(s);
}

static void check_any_bytes(input in, size_t longest_read)
{
    static reading first, other;
    trickle(0);
    read_content(&first, in.bytes, in.size);
    trickle(longest_read);
    read_content(&other, in.bytes, in.size);
    require_same_result(&first, &other);
    buffer_free(&first.content);
}

static void check_round_trip(input in, size_t longest_read)
{
    static const codec *const codecs[] = {&gzip_codec, &zstd_codec, &xz_codec, &bzip2_codec};
    static reading plain, got;
    const codec *const format = codecs[take_number(&in, 3)];
    const size_t place = take_number(&in, UINT16_MAX);
    const uint8_t flipped = (uint8_t)take_number(&in, 255);
    const bool cuts = take_number(&in, 1);
    begin_reading(&plain);
    note(&plain, ">", 1); /* so that the content is not compressed itself */
    note(&plain, in.bytes, in.size);
    buffer packed = {0};
    REQUIRE(compress_part(format, &plain.content, false, &packed));
    const size_t first_member = packed.size;
    REQUIRE(compress_part(format, &plain.content, true, &packed));
    note(&plain, ">", 1);
    note(&plain, in.bytes, in.size);

    /* A file that has lost its magic number is taken for plain text, and one that is cut between
     * members is a valid file. */
    const size_t magic = 6, at = magic + place % (packed.size - magic);
    const bool damaged = cuts ? at != first_member : flipped != 0;
    if (damaged && cuts) packed.size = at;
    if (damaged && !cuts) ((uint8_t *)packed.data)[at] ^= flipped;
    trickle(longest_read);
    read_content(&got, packed.data, packed.size);
    const bool complained = has_failed(&got.log) || got.warnings > 0;
    REQUIRE(complained ? damaged : have_same_content(&got, &plain));
    buffer_free(&packed);
    buffer_free(&plain.content);
    buffer_free(&got.content);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    input in = {data, size};
    const bool round_trip = take_number(&in, 1);
    const size_t longest_read = take_number(&in, 255);
    (round_trip ? check_round_trip : check_any_bytes)(in, longest_read);
    return 0;
}
