/* The bases of an oligo that is written as vendors and papers write it, such as
 * /5Phos/AC*G+TrGrG or 5'-FAM-ACG TIA-BHQ1-3'. docs/patterns.md states the rules. */
#ifndef DULSE_IO_PATTERNS_NOTATION_H
#define DULSE_IO_PATTERNS_NOTATION_H

#include "io/patterns/oligo.h"

/* Where the notation allows another reading than the one taken. They are bits. */
typedef enum doubt {
    DOUBT_PREFIXES = 1,    /* rGrG was read as GG */
    DOUBT_LONE_PREFIX = 2, /* the r of ArGT was read as an ambiguity code */
    DOUBT_INOSINE = 4,     /* was read as N */
    DOUBT_SPACE = 8,       /* what may be two indexes was joined at a space */
    DOUBT_PLUS = 16,       /* or at a + */
    DOUBT_LABEL = 32       /* an unknown modification at an end was left out */
} doubt;

typedef struct spelling {
    size_t length;
    unsigned doubts;
} spelling;

/* Writes the letters, which are never more than were typed. What it does not know for notation
 * stays among them, for the caller to refuse. */
spelling spell_oligo(span typed, char *letters);

/* The -1 of a cell barcode such as AAACCTGAGAAACCAT-1, or nothing. */
span barcode_suffix(span typed);

/* Without the marks and modifications at one end. */
span without_front_notation(span typed);
span without_back_notation(span typed);

/* Whether it is two runs of bases, each as long as a sample index, with this between them. */
bool is_index_pair(span typed, char joint);

#endif
