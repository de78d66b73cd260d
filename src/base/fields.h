/* The fields of a line of output. Each function writes at `to`, and returns the end of what it
 * wrote; the caller has made room. */
#ifndef DULSE_IO_OUTPUT_FIELDS_H
#define DULSE_IO_OUTPUT_FIELDS_H

#include <stddef.h>
#include <stdint.h>
#include <string.h>

enum {
    PADDING_BYTES = 32, /* what put_padded may read and write, however short the text */
    NUMBER_BYTES = 24,  /* the room that put_number needs */
    ESCAPE_BYTES = 4    /* the room that put_escaped needs for each byte */
};

static inline char *put_bytes(char *to, const char *bytes, size_t count)
{
    memcpy(to, bytes, count);
    return to + count;
}

static inline char *put_string(char *to, const char *string)
{
    return put_bytes(to, string, strlen(string));
}

/* A copy of fixed size needs no call, and suits most names. */
static inline char *put_padded(char *to, const char *bytes, size_t count)
{
    if (count > PADDING_BYTES) return put_bytes(to, bytes, count);
    memcpy(to, bytes, PADDING_BYTES);
    return to + count;
}

/* Writes control characters as \x09 and the like, so that they cannot break a row. */
static inline char *put_escaped(char *to, const char *text, size_t length)
{
    static const char hex[] = "0123456789ABCDEF";
    for (size_t i = 0; i < length; i++) {
        const uint8_t byte = (uint8_t)text[i];
        if (byte >= ' ' && byte != 0x7F) {
            *to++ = text[i];
        } else {
            const char escape[ESCAPE_BYTES] = {'\\', 'x', hex[byte >> 4], hex[byte & 15]};
            to = put_bytes(to, escape, sizeof escape);
        }
    }
    return to;
}

/* The eight decimal digits of a number below 10^8, one to a byte, the first digit lowest. Each
 * step halves every field at once; the multiplications divide by 100 and by 10. */
static inline uint64_t eight_digits(uint64_t number)
{
    const uint64_t fours = number / 10000 | number % 10000 << 32;
    const uint64_t hundreds = (fours * 10486 >> 20) & 0x0000007F0000007F;
    const uint64_t twos = hundreds | (fours - 100 * hundreds) << 16;
    const uint64_t tens = (twos * 103 >> 10) & 0x000F000F000F000F;
    return tens | (twos - 10 * tens) << 8;
}

/* Writes all eight bytes, but moves on only past the digits that are not skipped. */
static inline char *put_digits(char *to, uint64_t digits, int skipped)
{
    const uint64_t text = (digits + 0x3030303030303030) >> 8 * skipped;
    memcpy(to, &text, sizeof text);
    return to + 8 - skipped;
}

/* For a number from 1 to 10^8 - 1. */
static inline char *put_leading_digits(char *to, uint64_t number)
{
    const uint64_t digits = eight_digits(number);
    return put_digits(to, digits, __builtin_ctzll(digits) / 8);
}

static inline __attribute__((always_inline)) char *put_number(char *to, uint64_t number)
{
    const uint64_t limit = 100000000;
    if (number < 10) {
        *to = (char)('0' + number);
        return to + 1;
    }
    if (number < limit) return put_leading_digits(to, number);
    if (number < limit * limit) {
        to = put_leading_digits(to, number / limit);
    } else {
        to = put_leading_digits(to, number / limit / limit);
        to = put_digits(to, eight_digits(number / limit % limit), 0);
    }
    return put_digits(to, eight_digits(number % limit), 0);
}

/* A tab, then the number. */
static inline char *put_column(char *to, uint64_t number)
{
    *to++ = '\t';
    return put_number(to, number);
}

#endif
