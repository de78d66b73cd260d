/* For people: the pattern over the text, with the edits shown between them. */
#include "formats/format.h"

#define RED "\033[1;31m"
#define BLUE "\033[1;34m"
#define PLAIN "\033[0m"

enum {
    BLOCK_COLUMNS = 60,
    COLUMN_BYTES = sizeof RED + sizeof PLAIN, /* room for a letter with its colour */
    LABEL_WIDTH = sizeof "  pattern " - 1
};

/* How far the alignment of a hit has been shown. */
typedef struct cursor {
    const char *cigar;
    cigar_run run; /* what is left of the current one */
    size_t pattern_letters;
    uint64_t text_position;
} cursor;

/* The columns that fit side by side. */
typedef struct block {
    size_t width;
    char pattern[BLOCK_COLUMNS], midline[BLOCK_COLUMNS], text[BLOCK_COLUMNS];
} block;

/* Every letter must take one column, and none may steer the terminal. */
static char visible(char letter)
{
    return (char)(letter >= ' ' && letter <= '~' ? letter : '.');
}

static char pattern_letter(span pattern, char strand, size_t i)
{
    if (strand == '+') return visible(pattern.text[i]);
    return complement(pattern.text[pattern.length - 1 - i]);
}

static bool has_more(const cursor *p)
{
    return p->run.length > 0 || *p->cigar;
}

/* The text is given from the block's first letter on. */
static block take_block(cursor *p, span pattern, char strand, const char *text)
{
    block b = {0};
    for (; b.width < BLOCK_COLUMNS && has_more(p); b.width++, p->run.length--) {
        if (p->run.length == 0) p->run = take_run(&p->cigar);
        const char operation = p->run.operation;
        b.midline[b.width] = (char)(operation == '=' ? '|' : operation);
        b.pattern[b.width] = b.text[b.width] = '-';
        if (operation != 'D')
            b.pattern[b.width] = pattern_letter(pattern, strand, p->pattern_letters++);
        if (operation == 'I') continue;
        b.text[b.width] = visible(*text++);
        p->text_position++;
    }
    return b;
}

static char *put_columns(char *at, const char *letters, const block *b, bool coloured)
{
    for (size_t i = 0; i < b->width; i++) {
        const bool stands_out = coloured && b->midline[i] != '|';
        if (stands_out) at = put_string(at, b->midline[i] == 'X' ? RED : BLUE);
        *at++ = letters[i];
        if (stands_out) at = put_string(at, PLAIN);
    }
    return at;
}

static char *put_spaces(char *at, size_t count)
{
    memset(at, ' ', count);
    return at + count;
}

static size_t digits_of(uint64_t number)
{
    char digits[NUMBER_BYTES];
    return (size_t)(put_number(digits, number) - digits);
}

/* Ends with a space at the margin, where the columns begin. */
static char *put_label(char *at, const char *label, uint64_t position, size_t margin)
{
    at = put_spaces(put_string(at, label), margin - strlen(label) - digits_of(position) - 1);
    return put_spaces(put_number(at, position), 1);
}

/* On the minus strand the pattern is shown from its end, so its positions count down. */
static size_t pattern_position(const cursor *p, span pattern, char strand)
{
    return strand == '+' ? p->pattern_letters : pattern.length - p->pattern_letters;
}

static bool write_block(row_writer *w, const dulse_hit *hit, cursor *p, bool coloured)
{
    const span pattern = span_at(&w->patterns->letters, (size_t)hit->pattern);
    const uint64_t highest = hit->end > pattern.length ? hit->end : pattern.length;
    const size_t margin = LABEL_WIDTH + digits_of(highest) + 1;
    const cursor before = *p;
    char letters[BLOCK_COLUMNS] = {0};
    const uint64_t left = hit->end - p->text_position;
    copy_letters_of(w->text, p->text_position, left < BLOCK_COLUMNS ? left : BLOCK_COLUMNS,
                    letters);
    const block b = take_block(p, pattern, hit->strand, letters);

    char *at = begin_line(w->out, 3 * (size_t)BLOCK_COLUMNS * COLUMN_BYTES);
    if (!at) return false;
    at = put_label(at, "  pattern", pattern_position(&before, pattern, hit->strand), margin);
    at = put_columns(at, b.pattern, &b, coloured);
    at = put_number(put_spaces(at, 1), pattern_position(p, pattern, hit->strand));
    *at++ = '\n';
    at = put_columns(put_spaces(at, margin), b.midline, &b, coloured);
    *at++ = '\n';
    at = put_label(at, "  text", before.text_position, margin);
    at = put_columns(at, b.text, &b, coloured);
    at = put_number(put_spaces(at, 1), p->text_position);
    *at++ = '\n';
    return end_line(w->out, at);
}

static bool write_heading(row_writer *w, const dulse_hit *hit)
{
    const span name = pattern_name(w, hit->pattern);
    char *at = begin_line(w->out, name.length + w->text_name.size);
    if (!at) return false;
    at = put_string(put_bytes(at, name.text, name.length), " in ");
    at = put_text_name(at, w);
    at = put_number(put_string(at, " at "), hit->start);
    at = put_number(put_string(at, ".."), hit->end);
    at = put_string(at, hit->strand == '+' ? ", strand +, cost " : ", strand -, cost ");
    return end_line(w->out, put_number(at, hit->cost));
}

static bool wants_colour(void)
{
    const char *refusal = getenv("NO_COLOR");
    return !refusal || !*refusal;
}

static bool write_hits(row_writer *w, const dulse_hit *hits, size_t count)
{
    const bool coloured = is_terminal(w->out) && wants_colour();
    bool ok = true;
    for (const dulse_hit *hit = hits; ok && hit < hits + count; hit++) {
        cursor p = {.cigar = hit->cigar, .text_position = hit->start};
        ok = write_heading(w, hit);
        while (ok && has_more(&p))
            ok = write_block(w, hit, &p, coloured);
    }
    return ok;
}

const row_format pretty_format = {{"pretty", "alignments, for people to read"},
                                  write_hits,
                                  .needs = NEEDS_TEXT_LETTERS | NEEDS_PATTERN_LETTERS,
                                  .text_names = &any_name};
