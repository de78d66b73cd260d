#include "formats/text_writer.h"

#include <inttypes.h>

#include "io/records/line_reader.h"
#include "io/stream/encoding.h"

enum {
    LINE_LETTERS = 60,
    BLOCK_LETTERS = 32 * 1024
};

#define CURE "; use --raw to get the letters alone"

static size_t block_at(whole_text text, uint64_t from)
{
    return min_size(text.length - from, BLOCK_LETTERS);
}

bool write_raw_text(output *out, whole_text text)
{
    for (uint64_t from = 0; from < text.length; from += BLOCK_LETTERS) {
        const size_t count = block_at(text, from);
        char *to = output_room(out, count);
        if (!to) return false;
        copy_letters_of(text, from, count, to);
        out->pending.size += count;
    }
    return true;
}

static bool ends_word(uint8_t byte)
{
    return byte == 0 || is_blank(byte) || is_line_end(byte);
}

/* A reader would take it for a comment, or maybe a byte-order mark; or it may be part of a UTF-8
 * character. */
static bool is_unfit_to_start_line(uint8_t byte)
{
    return is_comment_mark(byte) || byte >= 0x80;
}

/* The position of the first letter that no sequence line can hold, or the count. */
static size_t count_fit_letters(const uint8_t *letters, size_t count)
{
    /* Without branches, so that the compiler makes vectors of it. */
    uint8_t lowest = UINT8_MAX;
    for (size_t i = 0; i < count; i++)
        lowest = letters[i] < lowest ? letters[i] : lowest;
    if (lowest > '>') return count;
    size_t fit = 0;
    while (fit < count && !ends_word(letters[fit]) && letters[fit] != '>')
        fit++;
    return fit;
}

size_t count_fasta_letters(const uint8_t *letters, size_t count, bool are_first)
{
    const size_t mark = sizeof UTF8_BYTE_ORDER_MARK - 1;
    const bool starts_badly =
        are_first && (is_comment_mark(letters[0]) ||
                      (count >= mark && memcmp(letters, UTF8_BYTE_ORDER_MARK, mark) == 0));
    return starts_badly ? 0 : count_fit_letters(letters, count);
}

static bool check_block(whole_text text, uint64_t from, const uint8_t *letters, diagnostics *log)
{
    const size_t count = block_at(text, from), fit = count_fasta_letters(letters, count, from == 0);
    return fit == count ||
           fail_as(log, DULSE_ERROR_OUTPUT,
                   "record '%.200s': FASTA cannot hold letter %" PRIu64 ", byte 0x%02X" CURE,
                   text.name, from + fit + 1, letters[fit]);
}

/* Returns how many letters the last line then has. A full line is ended only when the next letter
 * is known, and runs on until one that can start a line. */
static size_t put_lines(buffer *to, const uint8_t *letters, size_t count, size_t column)
{
    for (size_t done = 0; done < count;) {
        if (column >= LINE_LETTERS && !is_unfit_to_start_line(letters[done])) {
            *buffer_at(to, to->size++) = '\n';
            column = 0;
        }
        const size_t room = column < LINE_LETTERS ? LINE_LETTERS - column : 1;
        const size_t taken = room < count - done ? room : count - done;
        memcpy(buffer_end(to), letters + done, taken);
        to->size += taken;
        column += taken;
        done += taken;
    }
    return column;
}

static bool write_header(output *out, const char *name, diagnostics *log)
{
    for (const char *at = name; *at; at++) {
        if (!ends_word((uint8_t)*at)) continue;
        return fail_as(log, DULSE_ERROR_OUTPUT,
                       "record '%.200s': FASTA cannot hold white space in a name" CURE, name);
    }
    return output_write(out, ">") && output_write(out, name) && output_write(out, "\n");
}

bool write_fasta_text(output *out, whole_text text, diagnostics *log)
{
    if (!write_header(out, text.name, log)) return false;
    uint8_t letters[BLOCK_LETTERS];
    size_t column = 0;
    for (uint64_t from = 0; from < text.length; from += BLOCK_LETTERS) {
        const size_t count = block_at(text, from);
        copy_letters_of(text, from, count, letters);
        if (!check_block(text, from, letters, log) ||
            !output_room(out, count + count / LINE_LETTERS + 1))
            return false;
        column = put_lines(&out->pending, letters, count, column);
    }
    return text.length == 0 || output_write(out, "\n");
}
