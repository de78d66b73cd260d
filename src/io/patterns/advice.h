/* Reading a pattern's letters, and telling the user where they may not be what was meant. */
#ifndef DULSE_IO_PATTERNS_ADVICE_H
#define DULSE_IO_PATTERNS_ADVICE_H

#include "io/patterns/pattern_file.h"

/* For the patterns of one file, or all those of -p. It gives each warning once. */
typedef struct speller {
    buffer letters;
    unsigned doubts_told;
    bool told_of_motif;
    bool has_cell_barcodes;
} speller;

/* Replaces the entry's letters as typed with those to search for, which last until the next call.
 */
bool spell_entry(speller *s, dulse_alphabet alphabet, pattern_entry *entry, diagnostics *log);

/* Fails for the letter at this position, with the likeliest cure. `column` is that of the
 * sequences, from 1, or 0 if there are no columns. */
bool fail_for_letter(const pattern_entry *entry, size_t position, size_t column, diagnostics *log);

/* Warns if the first line of a file whose lines are taken literally is that of a table. */
void warn_of_literal_table(const pattern_entry *first, const diagnostics *log);

#endif
