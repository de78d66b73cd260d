#include "io/patterns/oligo.h"

#include <strings.h>

#include "io/records/line_reader.h"
#include "io/stream/encoding.h"

/* Word processors replace the apostrophe and the hyphen with look-alikes. */
static const char *const primes[] = {"'",        "`",        u8"\u2019", u8"\u2018",
                                     u8"\u2032", u8"\u02B9", u8"\u00B4", NULL};
static const char *const dashes[] = {"-",        u8"\u2010", u8"\u2011", u8"\u2013",
                                     u8"\u2014", u8"\u2212", NULL};

bool spells(span s, const char *word)
{
    return strlen(word) == s.length && strncasecmp(s.text, word, s.length) == 0;
}

uint64_t span_hash(span s)
{
    uint64_t hash = s.length;
    for (size_t at = 0; at < s.length; at += sizeof hash) {
        uint64_t word = 0;
        if (s.length - at >= sizeof word) {
            memcpy(&word, s.text + at, sizeof word);
        } else {
            for (size_t i = at; i < s.length; i++)
                word = word << 8 | (uint8_t)s.text[i];
        }
        /* Each step can be undone, and spreads every bit over the whole word. */
        hash = (hash ^ word) * 0x9E3779B97F4A7C15;
        hash = (hash ^ hash >> 32) * 0xD6E8FEB86659FD93;
        hash ^= hash >> 29;
    }
    return hash;
}

static size_t spacing_length(const char *text)
{
    return is_blank(*text) || is_line_end(*text) ? 1 : invisible_length(text);
}

/* The length of the spacing character that the span ends in, or 0. */
static size_t final_spacing_length(span s)
{
    for (size_t length = 1; length <= 3 && length <= s.length; length++) {
        if (spacing_length(s.text + s.length - length) == length) return length;
    }
    return 0;
}

span without_front_spacing(span s)
{
    while (s.length > 0) {
        const size_t length = spacing_length(s.text);
        if (length == 0 || length > s.length) break;
        s = drop_front(s, length);
    }
    return s;
}

span span_trim(span s)
{
    s = without_front_spacing(s);
    for (size_t length = final_spacing_length(s); length > 0; length = final_spacing_length(s))
        s.length -= length;
    return s;
}

typedef enum side {
    FRONT,
    BACK
} side;

/* Removes one of the marks, and the spacing next to it, from one side of the span. */
static bool strip(span *s, side from, const char *const *marks)
{
    for (; *marks; marks++) {
        const size_t length = strlen(*marks);
        if (length > s->length) continue;
        const size_t rest = s->length - length;
        if (memcmp(s->text + (from == FRONT ? 0 : rest), *marks, length) != 0) continue;
        *s = span_trim((span){s->text + (from == FRONT ? length : 0), rest});
        return true;
    }
    return false;
}

span without_five_prime(span typed)
{
    span rest = typed;
    if (!strip(&rest, FRONT, (const char *const[]){"5", NULL})) return typed;
    const bool primed = strip(&rest, FRONT, primes);
    return strip(&rest, FRONT, dashes) || primed ? rest : typed;
}

span without_three_prime(span typed)
{
    span rest = typed;
    const bool primed = strip(&rest, BACK, primes);
    if (!strip(&rest, BACK, (const char *const[]){"3", NULL})) return typed;
    return strip(&rest, BACK, dashes) || primed ? rest : typed;
}

char take_letter(span *rest)
{
    *rest = without_front_spacing(*rest);
    if (rest->length == 0) return 0;
    rest->length--;
    return *rest->text++;
}

bool is_iupac_code(char letter)
{
    static const bool codes[256] = {
        ['a'] = true, ['c'] = true, ['g'] = true, ['t'] = true, ['u'] = true, ['r'] = true,
        ['y'] = true, ['s'] = true, ['w'] = true, ['k'] = true, ['m'] = true, ['b'] = true,
        ['d'] = true, ['h'] = true, ['v'] = true, ['n'] = true};
    return codes[(uint8_t)letter | 0x20];
}

/* Without branches, so that the compiler makes vectors of it. */
bool are_plain_bases(const char *letters, size_t length)
{
    uint8_t others = 0;
    for (size_t i = 0; i < length; i++) {
        const uint8_t lower = (uint8_t)letters[i] | 0x20;
        const uint8_t from_a_or_c = (lower | 2) ^ 'c', from_g = lower ^ 'g', from_t = lower ^ 't';
        const uint8_t nearer = from_g < from_t ? from_g : from_t;
        others |= from_a_or_c < nearer ? from_a_or_c : nearer;
    }
    return others == 0;
}

size_t count_iupac_codes(const char *letters, size_t length)
{
    if (are_plain_bases(letters, length)) return length;
    size_t count = 0;
    while (count < length && is_iupac_code(letters[count]))
        count++;
    return count;
}
