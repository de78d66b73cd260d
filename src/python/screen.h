/* A few nanoseconds' look at the ends of a pattern or text, for whether it may be a file's name or
 * content. Ordinary letters pass. The others are judged by dulse/_mistakes.py. */
#ifndef DULSE_PYTHON_SCREEN_H
#define DULSE_PYTHON_SCREEN_H

#include "python/native.h"

#include "base/numbers.h"

enum {
    SCREENED_LETTERS = 16,  /* at each end */
    LONGEST_LINE = 128,     /* of a wrapped sequence */
    LONGEST_EXTENSION = 8,  /* with its dot */
    LONGEST_PLACEHOLDER = 3 /* such as NA or nan */
};

/* Bit i stands for the letter 64 + i, and for its lower case. */
#define LETTER(c) (1U << ((c)-64))
#define BASES (LETTER('A') | LETTER('C') | LETTER('G') | LETTER('T') | LETTER('U'))
#define IUPAC_CODES                                                                                \
    (BASES | LETTER('R') | LETTER('Y') | LETTER('S') | LETTER('W') | LETTER('K') | LETTER('M') |   \
     LETTER('B') | LETTER('D') | LETTER('H') | LETTER('V') | LETTER('N'))

/* Gaps pass too. */
static inline bool are_among(const unsigned char *letters, size_t length, uint32_t allowed)
{
    for (size_t i = 0; i < length; i++) {
        const unsigned c = letters[i];
        if (!(c >> 6 == 1 && allowed >> (c & 31) & 1) && c != '-') return false;
    }
    return true;
}

typedef unsigned char end_vector __attribute__((vector_size(SCREENED_LETTERS)));

/* A, C, G, T and N pass without a branch for each letter. */
static inline bool end_passes(const unsigned char *letters)
{
    end_vector c;
    memcpy(&c, letters, sizeof c);
    c |= 'a' - 'A';
    const end_vector is_base =
        (end_vector)((c == 'a') | (c == 'c') | (c == 'g') | (c == 't') | (c == 'n'));
    uint64_t halves[2];
    memcpy(halves, &is_base, sizeof halves);
    return (halves[0] & halves[1]) == UINT64_MAX || are_among(letters, sizeof c, IUPAC_CODES);
}

static inline bool passes_as_nucleotides(const unsigned char *letters, size_t length)
{
    while (length > 0 && (letters[length - 1] == '\n' || letters[length - 1] == '\r'))
        length--;
    if (length < SCREENED_LETTERS) return are_among(letters, length, IUPAC_CODES);
    return end_passes(letters) && end_passes(letters + length - SCREENED_LETTERS) &&
           (length / 2 < SCREENED_LETTERS ||
            !memchr(letters, '\n', min_size(length, LONGEST_LINE)));
}

static inline bool passes_as_words(const unsigned char *letters, size_t length)
{
    if (length < 2) return true;
    const size_t end = min_size(length, LONGEST_EXTENSION);
    return letters[0] != '>' && letters[0] != '@' && !memchr(letters + length - end, '.', end - 1);
}

/* The library has accepted its letters. */
static inline bool passes_as_nucleotide_pattern(const unsigned char *letters, size_t length)
{
    return length > LONGEST_PLACEHOLDER || are_among(letters, length, BASES);
}

#endif
