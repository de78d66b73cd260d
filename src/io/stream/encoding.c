#include "io/stream/encoding.h"

enum {
    UTF16_SAMPLE_BYTES = 256,
    UTF8_MAX_BYTES = 4,
    REPLACEMENT_CHARACTER = 0xFFFD
};

typedef enum byte_order {
    NOT_UTF16,
    LOW_BYTE_FIRST,
    HIGH_BYTE_FIRST
} byte_order;

typedef struct utf16_decoder {
    stream *encoded;
    byte_order order;
} utf16_decoder;

static size_t put_utf8(uint8_t *to, uint32_t code)
{
    static const uint8_t lead_bits[] = {0, 0, 0xC0, 0xE0, 0xF0};
    const size_t length = 1U + (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    for (size_t i = length - 1; i > 0; i--, code >>= 6)
        to[i] = (uint8_t)(0x80 | (code & 0x3F));
    to[0] = (uint8_t)(lead_bits[length] | code);
    return length;
}

/* Without a byte-order mark, UTF-16 shows as mostly ASCII with a zero in every other byte. */
static byte_order detect_utf16(stream *s)
{
    if (stream_starts_with(s, "\xFF\xFE", 2)) return LOW_BYTE_FIRST;
    if (stream_starts_with(s, "\xFE\xFF", 2)) return HIGH_BYTE_FIRST;
    const size_t units =
        (stream_want(s, UTF16_SAMPLE_BYTES) ? UTF16_SAMPLE_BYTES : stream_unread(s)) / 2;
    size_t zeros[2] = {0, 0};
    for (size_t i = 0; i < 2 * units; i++)
        zeros[i % 2] += s->next[i] == 0;
    if (2 * zeros[1] > units && 16 * zeros[0] <= units) return LOW_BYTE_FIRST;
    if (2 * zeros[0] > units && 16 * zeros[1] <= units) return HIGH_BYTE_FIRST;
    return NOT_UTF16;
}

bool is_utf16(stream *s)
{
    return detect_utf16(s) != NOT_UTF16;
}

static uint32_t next_unit(const utf16_decoder *d)
{
    const uint32_t first = d->encoded->next[0];
    const uint32_t second = d->encoded->next[1];
    return d->order == LOW_BYTE_FIRST ? second << 8 | first : first << 8 | second;
}

static uint32_t take_code_point(utf16_decoder *d)
{
    const uint32_t high = next_unit(d);
    d->encoded->next += 2;
    if (high < 0xD800 || high > 0xDFFF) return high;
    const uint32_t low = high < 0xDC00 && stream_want(d->encoded, 2) ? next_unit(d) : 0;
    if (low < 0xDC00 || low > 0xDFFF) return REPLACEMENT_CHARACTER;
    d->encoded->next += 2;
    return 0x10000 + ((high - 0xD800) << 10) + (low - 0xDC00);
}

/* Nobody looks ahead by a whole buffer, so there is always room for one character. */
static size_t read_utf16(void *state, uint8_t *to, size_t capacity)
{
    utf16_decoder *d = state;
    if (!stream_want(d->encoded, 2) && stream_unread(d->encoded) == 1) {
        fail(d->encoded->log, NO_LINE, "the UTF-16 text is cut off in the middle of a character");
    }
    size_t length = 0;
    while (stream_unread(d->encoded) >= 2 && capacity - length >= UTF8_MAX_BYTES)
        length += put_utf8(to + length, take_code_point(d));
    return length;
}

static void close_utf16(void *state)
{
    stream_close(((utf16_decoder *)state)->encoded);
}

stream *decode_text(stream *encoded)
{
    stream *s = encoded;
    utf16_decoder d = {s, detect_utf16(s)};
    if (d.order != NOT_UTF16)
        s = stream_new((stream_source){read_utf16, close_utf16, sizeof d}, &d, s->log);
    if (s) stream_skip(s, UTF8_BYTE_ORDER_MARK);
    return s;
}

bool is_utf8(const char *text, size_t length)
{
    unsigned awaited = 0; /* continuation bytes */
    for (size_t i = 0; i < length; i++) {
        const uint8_t byte = (uint8_t)text[i];
        if ((awaited > 0) != (byte >> 6 == 2)) return false;
        if (awaited > 0) {
            awaited--;
        } else if (byte >= 0x80) {
            if (byte < 0xC2 || byte > 0xF4) return false;
            awaited = 1U + (byte >= 0xE0) + (byte >= 0xF0);
        }
    }
    return awaited == 0;
}

bool append_windows_1252(buffer *to, const char *text, size_t length)
{
    /* Bytes 0x80 to 0x9F. All others are their own code points. */
    static const uint16_t codes[32] = {
        0x20AC, 0x0081, 0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160,
        0x2039, 0x0152, 0x008D, 0x017D, 0x008F, 0x0090, 0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
        0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0x009D, 0x017E, 0x0178};
    for (size_t i = 0; i < length; i++) {
        const uint8_t byte = (uint8_t)text[i];
        uint8_t character[UTF8_MAX_BYTES];
        const size_t count = put_utf8(character, byte >> 5 == 4 ? codes[byte - 0x80] : byte);
        if (!buffer_append_text(to, character, count)) return false;
    }
    return true;
}

size_t invisible_length(const char *text)
{
    static const char *const invisibles[] = {
        "\xC2\xA0",     /* no-break space */
        "\xC2\xAD",     /* soft hyphen */
        "\xE2\x80\x89", /* thin space */
        "\xE2\x80\x8B", /* zero-width space */
        "\xE2\x80\xAF", /* narrow no-break space */
        UTF8_BYTE_ORDER_MARK,
    };
    if ((uint8_t)text[0] < 0x80) return 0;
    for (size_t i = 0; i < sizeof invisibles / sizeof *invisibles; i++) {
        const size_t length = strlen(invisibles[i]);
        if (strncmp(text, invisibles[i], length) == 0) return length;
    }
    return 0;
}
