#include "io/patterns/meaning.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "io/patterns/notation.h"

/* Lists of words, each with a space on both sides. */
static const char words_of_codes[] =
    " dna rna cdna mrna grna sgrna crrna strand start tags batch "
    "status standard data run gdna ssdna dsdna ssrna dsrna shrna trna rrna ";
static const char name_words[] =
    " name names id ids uid seqid sampleid label identifier nom nome nombre naam ";
static const char headings_of_codes[] = " bc bcs cb cbc tag ";
static const char placeholders[] =
    " na n/a n.a. n.a #n/a #na <na> nan nat nd n.d. n/d nk unk tba tbc "
    "tbd none null nil missing empty blank unknown pending vacant todo - -- "
    "--- . ? ?? ??? \\n #value! #ref! \u2013 \u2014 ";
static const char *const remark_stems[] = {"note", "comment", "descr", "remark", "date", NULL};
static const char *const sequence_stems[] = {"seq", "quen", "cuencia", NULL};
static const char *const molecule_stems[] = {"primer", "oligo", "pattern", "barcode", "guide",
                                             "spacer", "probe", "adapt",   "motif",   "index",
                                             "site",   "dna",   "rna",     NULL};

enum {
    WORD_BYTES = 12,
    HEADING_BYTES = 80,
    LONGEST_STRAY_WORD = 6,
    SHORTEST_OLIGO = 8,
    OLIGO_BYTES = 512
};

static bool is_listed(span word, const char *list)
{
    if (word.length > WORD_BYTES || memchr(word.text, ' ', word.length)) return false;
    for (const char *at = list + 1; *at; at = strchr(at, ' ') + 1) {
        if (strncasecmp(at, word.text, word.length) == 0 && at[word.length] == ' ') return true;
    }
    return false;
}

typedef struct census {
    size_t letters;
    size_t codes;
    size_t bases;   /* A, C, G, T and U */
    size_t unknown; /* N */
} census;

static census count_letters(span cell)
{
    census c = {0};
    for (char letter = take_letter(&cell); letter; letter = take_letter(&cell)) {
        const int lower = letter | 0x20;
        c.letters++;
        c.codes += is_iupac_code(letter);
        c.bases += lower == 'a' || lower == 'c' || lower == 'g' || lower == 't' || lower == 'u';
        c.unknown += lower == 'n';
    }
    return c;
}

static bool is_capitalised_word(span cell, census c)
{
    return c.letters >= 2 && isupper((unsigned char)cell.text[0]) &&
           islower((unsigned char)cell.text[1]) && c.bases + c.unknown < c.letters &&
           (c.letters <= 10 || 4 * c.bases < 3 * c.letters);
}

/* Names such as GATA-FAM or ACTIN are valid notation too, but short. */
static bool is_oligo_in_notation(span cell, census typed)
{
    char letters[OLIGO_BYTES];
    if (typed.bases < 4 || cell.length < SHORTEST_OLIGO || cell.length >= OLIGO_BYTES) return false;
    const span spelled = {letters, spell_oligo(cell, letters).length};
    letters[spelled.length] = '\0';
    const census c = count_letters(spelled);
    return c.codes == c.letters && 2 * (c.bases + c.unknown) >= c.letters &&
           c.letters >= (*cell.text == '/' ? 4 : SHORTEST_OLIGO);
}

grade grade_cell(span cell)
{
    const span core = without_three_prime(without_five_prime(cell));
    const bool marked = core.length < cell.length;
    const census c = count_letters(core);
    if (c.codes < c.letters && is_oligo_in_notation(cell, c)) return GRADE_SURE;
    if (c.letters == 0 || is_listed(cell, words_of_codes) || is_capitalised_word(cell, c)) {
        return GRADE_WORD;
    }
    if (c.codes < c.letters) {
        const bool nearly = c.bases >= 6 && 5 * c.bases >= 3 * c.letters;
        return nearly || (marked && 2 * c.bases > c.letters) ? GRADE_FLAWED : GRADE_WORD;
    }
    const bool half_bases = 2 * (c.bases + c.unknown) >= c.letters;
    if (marked || (half_bases && c.letters >= 6)) return GRADE_SURE;
    if (c.bases >= 3 || (half_bases && c.letters >= 4) || c.letters >= 10) return GRADE_SHORT;
    return GRADE_CODES;
}

bool is_mostly_bases(span cell)
{
    const census c = count_letters(cell);
    return 2 * c.bases > c.letters && !is_capitalised_word(cell, c) &&
           !is_listed(cell, words_of_codes);
}

bool is_placeholder(span cell)
{
    return !are_plain_bases(cell.text, cell.length) && is_listed(cell, placeholders);
}

bool is_heading_of_codes(span cell)
{
    return is_listed(cell, headings_of_codes);
}

bool is_vague(span cell)
{
    return cell.length <= WORD_BYTES && !are_plain_bases(cell.text, cell.length) &&
           count_iupac_codes(cell.text, cell.length) == cell.length &&
           grade_cell(cell) <= GRADE_CODES;
}

bool is_stray_word(span cell, size_t shortest)
{
    return shortest >= SHORTEST_OLIGO &&
           cell.length <= min_size(shortest / 2, LONGEST_STRAY_WORD) && is_vague(cell) &&
           !has_only(cell, "ACGTUNacgtun");
}

bool is_peptide(span cell)
{
    return cell.length >= 5 && has_only(cell, "ABCDEFGHIJKLMNOPQRSTUVWXYZ*");
}

bool is_number(span cell)
{
    for (size_t i = 0; i < cell.length; i++) {
        /* R writes 100000 as 1e+05. Without the sign, it is more likely a well's name. */
        const bool is_exponent = i > 0 && i + 2 < cell.length && is_among(cell.text[i], "eE") &&
                                 is_among(cell.text[i + 1], "+-");
        if (!is_exponent && !strchr("0123456789+-.,% ", cell.text[i])) return false;
    }
    return true;
}

static bool has_stem(const char *heading, const char *const *stems)
{
    for (; *stems; stems++) {
        if (strstr(heading, *stems)) return true;
    }
    return false;
}

static bool has_name_word(const char *heading)
{
    if (strpbrk(heading, "0123456789")) return false; /* id_7 is a name, not a heading */
    for (const char *at = heading; *at;) {
        const size_t length = strspn(at, "abcdefghijklmnopqrstuvwxyz");
        if (length > 0 && is_listed((span){at, length}, name_words)) return true;
        if (length > 4 && strncmp(at + length - 4, "name", 4) == 0) return true;
        at += length > 0 ? length : 1;
    }
    return false;
}

label label_of(span cell)
{
    if (cell.length >= HEADING_BYTES) return LABEL_NONE;
    char heading[HEADING_BYTES] = {0};
    for (size_t i = 0; i < cell.length; i++)
        heading[i] = (char)tolower((unsigned char)cell.text[i]);
    if (has_name_word(heading)) return LABEL_NAME;
    /* Guide libraries give each guide again with its flanks, as its "context sequence". */
    if (has_stem(heading, sequence_stems))
        return strstr(heading, "context") ? LABEL_MOLECULE : LABEL_SEQUENCE;
    if (has_stem(heading, molecule_stems)) return LABEL_MOLECULE;
    return has_stem(heading, remark_stems) ? LABEL_REMARK : LABEL_NONE;
}
