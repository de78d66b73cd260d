/* Nucleotide sequences as people type them, such as 5'-ACG TTA-3'. */
#ifndef DULSE_IO_PATTERNS_OLIGO_H
#define DULSE_IO_PATTERNS_OLIGO_H

#include "base/buffer.h"

/* Part of a longer string that ends in a NUL. */
typedef struct span {
    const char *text;
    size_t length;
} span;

/* Without blanks and invisible characters at either end. */
span span_trim(span s);

/* Without the 5'- in front, or the -3' behind, if it is there. */
span without_five_prime(span typed);
span without_three_prime(span typed);

/* Takes the next letter off the front, passing over spacing. Returns 0 if there is none. */
char take_letter(span *rest);

/* Replaces the buffer's content with the letters alone. False if memory runs out. */
bool oligo_letters(span typed, buffer *letters);

bool is_iupac_code(char letter);

/* The position of the first letter that is no IUPAC code, or the length. */
size_t count_iupac_codes(const char *letters, size_t length);

#endif
