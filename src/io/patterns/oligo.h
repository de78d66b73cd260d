/* Nucleotide sequences as people type them, such as 5'-ACG TTA-3'. */
#ifndef DULSE_IO_PATTERNS_OLIGO_H
#define DULSE_IO_PATTERNS_OLIGO_H

#include "base/buffer.h"

/* Part of a longer string that ends in a NUL. */
typedef struct span {
    const char *text;
    size_t length;
} span;

/* How much of a name or a cell a message quotes, as the arguments of "%.*s%s". */
#define QUOTED(name)                                                                               \
    (int)((name).length < 60 ? (name).length : 60), (name).text, (name).length > 60 ? "..." : ""

static inline span drop_front(span s, size_t count)
{
    return (span){s.text + count, s.length - count};
}

static inline bool is_among(char letter, const char *set)
{
    return letter != '\0' && strchr(set, letter) != NULL;
}

static inline bool has_only(span s, const char *set)
{
    return strspn(s.text, set) >= s.length;
}

/* Whether it is this word, in any case. */
bool spells(span s, const char *word);

uint64_t span_hash(span s);

/* Without blanks and invisible characters at either end, or in front. */
span span_trim(span s);
span without_front_spacing(span s);

/* Without the 5'- in front, or the -3' behind, if it is there. */
span without_five_prime(span typed);
span without_three_prime(span typed);

/* Takes the next letter off the front, passing over spacing. Returns 0 if there is none. */
char take_letter(span *rest);

/* Whether all are A, C, G or T, in either case. */
bool are_plain_bases(const char *letters, size_t length);

bool is_iupac_code(char letter);

/* The position of the first letter that is no IUPAC code, or the length. */
size_t count_iupac_codes(const char *letters, size_t length);

#endif
