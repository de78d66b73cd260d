/* Tells protein or words from DNA, by the first letters of a text. */
#ifndef DULSE_IO_RECORDS_PROTEIN_H
#define DULSE_IO_RECORDS_PROTEIN_H

#include <stdint.h>

#include "io/stream/diagnostics.h"

#define LETTERS_SAMPLED 512

static inline bool looks_like_protein(const void *letters, size_t count)
{
    /* No IUPAC codes, yet a third of a typical protein. X is left out, as it also masks DNA. */
    static const bool amino_acid_only[256] = {
        ['e'] = true, ['f'] = true, ['i'] = true, ['l'] = true, ['p'] = true, ['q'] = true};
    size_t amino_acids = 0;
    for (size_t i = 0; i < count; i++)
        amino_acids += amino_acid_only[((const uint8_t *)letters)[i] | 0x20];
    return amino_acids >= 3 && 8 * amino_acids >= count;
}

static inline void warn_of_protein(const diagnostics *log, uint64_t line, const char *name)
{
    warning(log, line, "'%.200s' looks like protein or words, not DNA; if so, use --alphabet text",
            name);
}

#endif
