#include "io/patterns/cells.h"

#include <string.h>

#include "io/patterns/meaning.h"
#include "io/patterns/notation.h"
#include "io/records/line_reader.h"

/* People type oligos in codons or other small groups, or in blocks of ten as GenBank does. */
enum {
    SMALL_GROUP = 5,
    GENBANK_BLOCK = 10
};

static span between_pointers(const char *start, const char *end)
{
    return (span){start, (size_t)(end - start)};
}

static span next_word(const char *from)
{
    from += strspn(from, " \t");
    return (span){from, strcspn(from, " \t")};
}

static span word_after(span word)
{
    return next_word(word.text + word.length);
}

/* A group with a bad letter is still a group: it must cause an error, not pass for a name. */
static bool is_group(span word)
{
    if (word.length == 0 || strcspn(word.text, "0123456789_") < word.length) return false;
    return grade_cell(word) != GRADE_WORD || is_mostly_bases(word);
}

/* Vendors print RNA in groups too, as rGrGrC rCrCrA. */
static size_t group_size(span word)
{
    char letters[3 * GENBANK_BLOCK];
    if (word.length <= SMALL_GROUP || word.length > sizeof letters) return word.length;
    const spelling found = spell_oligo(word, letters);
    return found.doubts & DOUBT_PREFIXES && found.length <= SMALL_GROUP ? found.length
                                                                        : word.length;
}

static bool is_upper_case(span word)
{
    return word.length > 0 && strspn(word.text, "ABCDEFGHIJKLMNOPQRSTUVWXYZ") >= word.length;
}

/* The last word of the cell whose first word is given. */
static span last_word_of_cell(span first)
{
    if (without_five_prime(first).length < first.length) {
        for (span word = first; word.length > 0; word = word_after(word)) {
            if (without_three_prime(word).length < word.length) return word;
        }
    }
    const span head = without_front_notation(first);
    const size_t size = group_size(head);
    const bool in_blocks = size == GENBANK_BLOCK;
    const size_t fewest = head.length < first.length ? 1 : 2;
    const bool in_groups = size >= fewest && size <= SMALL_GROUP;
    if (!(in_blocks || in_groups) || !is_group(head)) return first;
    if (is_placeholder(first) && is_placeholder(word_after(first))) return first; /* R's NA NA */

    span last = first;
    for (span word = word_after(first);; word = word_after(word)) {
        const span group = without_back_notation(word);
        const bool goes_on = last.text != first.text && is_upper_case(group);
        if (group_size(group) > (in_blocks ? GENBANK_BLOCK : SMALL_GROUP)) return last;
        if (!is_group(group) && !goes_on) return last;
        last = word;
        if (in_blocks && group.length < GENBANK_BLOCK) return last;
    }
}

static const char *end_of_cell(const char *from, separator between)
{
    static const char *const marks[] = {"\t", "\t", ",", ";", "|"};
    if (between == SEPARATOR_SPACE) {
        const span last = last_word_of_cell(next_word(from));
        return last.text + last.length;
    }
    if (between != SEPARATOR_GAP) return from + strcspn(from, marks[between]);
    const char *gap = strstr(from, "  ");
    return gap ? gap : from + strlen(from);
}

const char *closing_quote(const char *opening)
{
    const char *quote = strchr(opening + 1, '"');
    while (quote && quote[1] == '"')
        quote = strchr(quote + 2, '"');
    return quote;
}

static span unquote(span cell)
{
    cell = span_trim(cell);
    const bool quoted = cell.length >= 2 && (cell.text[0] == '"' || cell.text[0] == '\'') &&
                        cell.text[cell.length - 1] == cell.text[0];
    return quoted ? span_trim((span){cell.text + 1, cell.length - 2}) : cell;
}

bool split_row(const char *row, separator between, cells *out)
{
    out->count = 0;
    const char *start = row;
    for (size_t column = 0;; column++) {
        start += strspn(start, between == SEPARATOR_TAB ? " " : " \t");
        const char *quote = *start == '"' ? closing_quote(start) : NULL;
        const char *end = end_of_cell(quote ? quote : start, between);
        const span cell = unquote(between_pointers(start, end));
        if (column < MAX_COLUMNS) out->at[column] = cell;
        if (cell.length > 0) {
            if (column >= MAX_COLUMNS) return false;
            out->count = column + 1;
        }
        if (*end == '\0') return true;
        start = end + 1;
    }
}

separator plain_separator(const char *row)
{
    cells split;
    for (separator between = SEPARATOR_TAB; between < SEPARATOR_SPACE; between++) {
        split_row(row, between, &split);
        if (split.count > 1) return between;
    }
    return SEPARATOR_SPACE;
}

bool is_comment_row(const cells *row)
{
    const span first = cell_at(row, 0);
    return first.length > 0 && is_comment_mark(first.text[0]);
}
