/* What a cell of a pattern table seems to hold. */
#ifndef DULSE_IO_PATTERNS_MEANING_H
#define DULSE_IO_PATTERNS_MEANING_H

#include "io/patterns/oligo.h"

/* How surely a cell is meant as a nucleotide sequence. Many names spell one by chance. */
typedef enum grade {
    GRADE_WORD,   /* primer_1, or nothing */
    GRADE_CODES,  /* MYC: IUPAC codes, but few of them bases */
    GRADE_SHORT,  /* GATA: a site or a gene's name */
    GRADE_FLAWED, /* ACGTAXGTACGT: a sequence with a bad letter */
    GRADE_SURE,   /* ACGTAC, or anything valid that is marked 5' or 3' */
    GRADE_COUNT
} grade;

grade grade_cell(span cell);

/* Whether most of the characters are A, C, G, T or U. */
bool is_mostly_bases(span cell);

/* Whether it is what people and programs write for "nothing", such as NA or TBD. */
bool is_placeholder(span cell);

/* Whether it is a common heading that spells codes, such as BC. */
bool is_heading_of_codes(span cell);

/* Whether it spells codes but is short of bases, as NGG and WT are. */
bool is_vague(span cell);

/* Whether it spells codes only by chance, as WT does among sequences of at least this length. */
bool is_stray_word(span cell, size_t shortest);

bool is_peptide(span cell);

bool is_number(span cell);

/* What a cell says of its column, were it a heading. */
typedef enum label {
    LABEL_NONE,
    LABEL_REMARK,   /* "Notes" */
    LABEL_NAME,     /* "Primer name", "ID" */
    LABEL_MOLECULE, /* "Primer", "Barcode": may head sequences or their names */
    LABEL_SEQUENCE  /* "Sequence (5'-3')" */
} label;

label label_of(span cell);

#endif
