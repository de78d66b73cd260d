/* What the formats need to lay a pattern along a text. */
#ifndef DULSE_CLI_FORMATS_ALIGNMENT_H
#define DULSE_CLI_FORMATS_ALIGNMENT_H

#include <stdint.h>

typedef struct cigar_run {
    uint64_t length;
    char operation; /* one of =XID */
} cigar_run;

/* Takes the first run off a CIGAR that is not empty. */
static inline cigar_run take_run(const char **cigar)
{
    uint64_t length = 0;
    for (; **cigar >= '0' && **cigar <= '9'; ++*cigar)
        length = 10 * length + (uint64_t)(**cigar - '0');
    return (cigar_run){length, *(*cigar)++};
}

/* Of an IUPAC code in either case. The result is in upper case, and never U. */
static inline char complement(char code)
{
    /*       ABCDEFGHIJKLMNOPQRSTUVWXYZ */
    return "?TVGH??CD??M?KN???YSAABW?R??????"[code & 31];
}

#endif
