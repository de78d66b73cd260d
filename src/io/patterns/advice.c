#include "io/patterns/advice.h"

#include <ctype.h>
#include <stdio.h>
#include <unistd.h>

#include "io/patterns/meaning.h"
#include "io/patterns/notation.h"

#define CAPITALS "ABCDEFGHIJKLMNOPQRSTUVWXYZ"

/* ---- Warnings ---- */

static const struct {
    doubt kind;
    const char *text;
} doubt_texts[] = {
    {DOUBT_PREFIXES, "a lower-case r, m, d or f before a capital is read as a vendor's prefix, so "
                     "that rG is G; if they are ambiguity codes, write them as capitals"},
    {DOUBT_LONE_PREFIX, "a lower-case r, m or d is read as an ambiguity code; if it is a vendor's "
                        "prefix, as in rG, remove it, and if not, write it as a capital"},
    {DOUBT_LABEL, "an unknown modification at an end is taken for a label, and left out; if it is "
                  "a base, write that base"},
    {DOUBT_INOSINE, "inosine is read as N, which matches any base"},
    {DOUBT_SPACE, "its two halves are joined into one sequence; if they are two indexes, put a tab "
                  "or a comma between the columns"},
    {DOUBT_PLUS, "its + is read as the mark of a locked base; if it joins two indexes, give each "
                 "as a pattern"}};

static void tell_doubts(speller *s, unsigned doubts, const pattern_entry *typed,
                        const diagnostics *log)
{
    const span name = entry_name(typed);
    for (size_t i = 0; i < sizeof doubt_texts / sizeof *doubt_texts; i++) {
        if (!(doubts & ~s->doubts_told & doubt_texts[i].kind)) continue;
        warning(log, typed->line, "pattern '%.*s%s', and any others like it: %s", QUOTED(name),
                doubt_texts[i].text);
    }
    s->doubts_told |= doubts;
}

/* As PROSITE or a regular expression writes one: C-x(2)-C, G..GK[ST], CxxC. Words have lower case
 * or spaces, and abbreviations end in their dot. */
static bool is_motif(span typed)
{
    if (has_only(typed, CAPITALS) || !has_only(typed, CAPITALS "x0123456789[](){}<>^$.,*+?|-"))
        return false;
    if (strcspn(typed.text, CAPITALS) >= typed.length) return false;
    if (strcspn(typed.text, "[{|") < typed.length) return true;
    return typed.text[typed.length - 1] != '.' && strcspn(typed.text, "x.") < typed.length;
}

static void warn_of_motif(speller *s, const pattern_entry *entry, const diagnostics *log)
{
    if (s->told_of_motif || !is_motif(entry->letters)) return;
    const span name = entry_name(entry);
    warning(log, entry->line,
            "pattern '%.*s%s' looks like a motif or a regular expression, but every character is "
            "taken literally; give each variant as a pattern, or allow edits",
            QUOTED(name));
    s->told_of_motif = true;
}

void warn_of_literal_table(const pattern_entry *first, const diagnostics *log)
{
    cells row;
    const separator between = plain_separator(first->letters.text);
    split_row(first->letters.text, between, &row);
    bool is_table = between == SEPARATOR_TAB;
    for (size_t i = 0; between < SEPARATOR_GAP && i < row.count; i++) {
        const span cell = row.at[i];
        is_table |= is_peptide(cell) || label_of(cell) >= LABEL_NAME;
    }
    if (!is_table) return;
    warning(log, first->line,
            "this looks like a table, but under this alphabet each whole line is a pattern; to "
            "search one column, give --sequence-column");
}

bool spell_entry(speller *s, dulse_alphabet alphabet, pattern_entry *entry, diagnostics *log)
{
    if (alphabet == DULSE_ALPHABET_TEXT) warn_of_motif(s, entry, log);
    if (!is_nucleotide_alphabet(alphabet)) return true;
    const span typed = entry->letters;
    if (are_plain_bases(typed.text, typed.length)) return true;
    if (!buffer_reserve(&s->letters, 2 * typed.length + 1)) return fail_for_memory(log);
    char *const letters = s->letters.data;
    const spelling found = spell_oligo(typed, letters);
    letters[found.length] = '\0';
    /* A pattern that is about to be refused needs no warning. */
    if (found.doubts && count_iupac_codes(letters, found.length) == found.length)
        tell_doubts(s, found.doubts, entry, log);
    entry->letters = (span){letters, found.length};

    /* The suffix tells the cells of two samples apart. A -3 on its own is rather the 3' mark. */
    const span suffix = barcode_suffix(typed);
    s->has_cell_barcodes |= suffix.length > 0 && !spells(suffix, "-3");
    if (*entry->name || suffix.length == 0 || !s->has_cell_barcodes) return true;
    char *const name = letters + found.length + 1;
    memcpy(name, typed.text, typed.length);
    name[typed.length] = '\0';
    entry->name = name;
    return true;
}

/* ---- Errors ---- */

/* For a pattern that is meant as nucleotides, or NULL if it may well be something else. */
static const char *cure_for_nucleotides(span letters, size_t position)
{
    const char bad = letters.text[position];
    if (is_index_pair(letters, bad))
        return "if these are two indexes, give each as a pattern, and if not, remove it";
    if (position == 0 && bad == '3') return "write the sequence from its 5' end to its 3' end";
    if (bad == '/' && is_among(letters.text[position + 1], "53i"))
        return "write the base that this modification stands for, or remove it if there is none";
    if (grade_cell(letters) != GRADE_FLAWED &&
        !(is_mostly_bases(letters) && !isalpha((uint8_t)bad)))
        return NULL;
    if (is_among(bad, "[({/|^$"))
        return "write a choice of bases as its code, such as R for A or G, write repeats out, and "
               "remove labels";
    if (is_among(bad, "-.~")) return "remove gaps and dashes, and write N for any base";
    return "correct it, or write N for any base";
}

bool fail_for_letter(const pattern_entry *entry, size_t position, size_t column, diagnostics *log)
{
    const uint8_t byte = (uint8_t)entry->letters.text[position];
    char shown[sizeof "byte 0xFF"];
    (void)snprintf(shown, sizeof shown, byte < 0x7F && byte > ' ' ? "'%c'" : "byte 0x%02X", byte);
    const span name = entry_name(entry);
    const char *cure = cure_for_nucleotides(entry->letters, position);
    if (!log->file && access(name.text, F_OK) == 0) cure = "to read patterns from a file, use -f";
    /* Under --alphabet text alone, each whole row of a table would be a pattern. */
    char option[sizeof " --sequence-column " + 20] = "";
    if (!cure && column > 0)
        (void)snprintf(option, sizeof option, " --sequence-column %zu", column);
    return fail(log, entry->line,
                "pattern '%.*s%s': letter %zu, %s, is no IUPAC nucleotide code; %s%s", QUOTED(name),
                position + 1, shown,
                cure ? cure : "correct it, or for proteins or words use --alphabet text", option);
}
