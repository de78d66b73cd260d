/* UCSC's 2bit as FASTA.
 *
 * A header is followed by an index of names and offsets. At each offset lie a length, the blocks of
 * N, the blocks of lower case, and four bases to a byte. As a pipe cannot seek, the sequences are
 * taken in the order of their offsets. Memory grows with the bytes read, never with a count that
 * the file merely states. */
#include <inttypes.h>
#include <stdlib.h>

#include "io/stream/translation.h"

enum {
    WORD_BYTES = 4,
    BASES_PER_BYTE = 4
};
_Static_assert(FASTA_LINE_LETTERS % BASES_PER_BYTE == 0, "a line is whole bytes");

typedef struct entry {
    uint64_t offset;
    size_t name; /* in `names` */
} entry;

typedef struct block {
    uint64_t start, end;
} block;

typedef struct block_list {
    buffer blocks; /* by start; they may overlap */
    size_t next;   /* the first that starts after the letters written */
    uint64_t end;  /* the greatest of those before it */
} block_list;

typedef struct two_bit {
    bool is_big_endian;
    uint64_t offset; /* of the next byte */
    buffer entries, names;
    size_t next_entry;

    const char *name; /* of the current sequence, or NULL in the index */
    uint64_t length, written;
    block_list unknown, masked;
} two_bit;

static bool recognises(const uint8_t *head, size_t length)
{
    return length >= WORD_BYTES && (memcmp(head, "\x43\x27\x41\x1A", WORD_BYTES) == 0 ||
                                    memcmp(head, "\x1A\x41\x27\x43", WORD_BYTES) == 0);
}

/* They are valid until the next call. NULL on failure. */
static const uint8_t *take_bytes(translation *t, size_t count)
{
    two_bit *file = t->state;
    if (stream_want(t->in, count)) {
        file->offset += count;
        t->in->next += count;
        return t->in->next - count;
    }
    if (file->name)
        fail(t->log, NO_LINE, "record '%s' is cut off; the 2bit file is truncated", file->name);
    else
        fail(t->log, NO_LINE, "the index is cut off; the 2bit file is truncated");
    return NULL;
}

static bool take_number(translation *t, size_t size, uint64_t *number)
{
    const two_bit *file = t->state;
    const uint8_t *bytes = take_bytes(t, size);
    *number = 0;
    for (size_t i = 0; bytes && i < size; i++)
        *number = *number << 8 | bytes[file->is_big_endian ? i : size - 1 - i];
    return bytes != NULL;
}

/* For entries and blocks, which both begin with their key. */
static int by_position(const void *a, const void *b)
{
    const uint64_t first = *(const uint64_t *)a, second = *(const uint64_t *)b;
    return (first > second) - (first < second);
}

static bool read_entry(translation *t, size_t offset_size)
{
    two_bit *file = t->state;
    entry e = {.name = file->names.size};
    uint64_t length = 0;
    const uint8_t *name = take_number(t, 1, &length) ? take_bytes(t, length) : NULL;
    if (!name) return false;
    if (!is_printable(name, length)) {
        return fail(t->log, NO_LINE,
                    "record %zu has a control byte in its name; the 2bit file is damaged",
                    COUNT_OF(file->entries, entry) + 1);
    }
    if (!buffer_append_text(&file->names, name, length)) return fail_for_memory(t->log);
    file->names.size++;
    return take_number(t, offset_size, &e.offset) &&
           (buffer_append(&file->entries, &e, sizeof e) || fail_for_memory(t->log));
}

static bool read_index(translation *t)
{
    two_bit *file = t->state;
    file->is_big_endian = *t->in->next == 0x1A;
    file->offset = file->entries.size = file->names.size = file->next_entry = 0;
    file->name = NULL;
    uint64_t version = 0, count = 0;
    if (!take_bytes(t, WORD_BYTES) || !take_number(t, WORD_BYTES, &version) ||
        !take_number(t, WORD_BYTES, &count) || !take_bytes(t, WORD_BYTES))
        return false;
    if (version > 1) {
        return fail(t->log, NO_LINE,
                    "this is version %" PRIu64 " of 2bit, and dulse reads 0 and 1; convert it with "
                    "twoBitToFa",
                    version);
    }
    for (uint64_t i = 0; i < count; i++)
        if (!read_entry(t, version == 0 ? WORD_BYTES : 2 * WORD_BYTES)) return false;
    if (count > 0) qsort(file->entries.data, count, sizeof(entry), by_position);
    return true;
}

/* The file has their number, then all the starts, then all the sizes. */
static bool read_blocks(translation *t, block_list *list)
{
    const two_bit *file = t->state;
    list->blocks.size = list->next = list->end = 0;
    uint64_t count = 0;
    if (!take_number(t, WORD_BYTES, &count)) return false;
    for (uint64_t i = 0; i < count; i++) {
        block b = {0};
        if (!take_number(t, WORD_BYTES, &b.start)) return false;
        if (!buffer_append(&list->blocks, &b, sizeof b)) return fail_for_memory(t->log);
    }
    block *blocks = list->blocks.data;
    bool is_sorted = true;
    for (uint64_t i = 0; i < count; i++) {
        if (!take_number(t, WORD_BYTES, &blocks[i].end)) return false;
        blocks[i].end += blocks[i].start;
        if (blocks[i].end > file->length) {
            return fail(t->log, NO_LINE,
                        "record '%s': a block of N or lower case runs past its end; the 2bit file "
                        "is damaged",
                        file->name);
        }
        is_sorted &= i == 0 || blocks[i - 1].start <= blocks[i].start;
    }
    if (!is_sorted) qsort(blocks, count, sizeof *blocks, by_position);
    return true;
}

/* Only zeros may lie between the parts of a file. Anything else would be lost. */
static bool skip_zeros(translation *t, uint64_t up_to)
{
    two_bit *file = t->state;
    for (; file->offset < up_to && stream_peek(t->in) == 0; file->offset++)
        t->in->next++;
    return file->offset == up_to;
}

static bool begin_sequence(translation *t)
{
    two_bit *file = t->state;
    const entry e = ((const entry *)file->entries.data)[file->next_entry++];
    file->name = buffer_at(&file->names, e.name);
    file->written = 0;
    if (!skip_zeros(t, e.offset) && stream_peek(t->in) != STREAM_END) {
        return fail(t->log, NO_LINE,
                    "record '%s' does not start where the index says; the 2bit file is damaged",
                    file->name);
    }
    return take_number(t, WORD_BYTES, &file->length) && read_blocks(t, &file->unknown) &&
           read_blocks(t, &file->masked) && take_bytes(t, WORD_BYTES) &&
           translation_write(t, ">", 1) && translation_write(t, file->name, strlen(file->name)) &&
           translation_write(t, "\n", 1);
}

/* Turns each letter of a line that lies in a block into (letter & keep) | set. */
static void apply_blocks(block_list *list, block line, uint8_t *letters, uint8_t keep, uint8_t set)
{
    const block *blocks = list->blocks.data;
    for (uint64_t at = line.start;;) {
        for (const uint64_t end = min_size(list->end, line.end); at < end; at++)
            letters[at - line.start] = (letters[at - line.start] & keep) | set;
        if (list->next == COUNT_OF(list->blocks, block) || blocks[list->next].start >= line.end)
            return;
        at = max_size(at, blocks[list->next].start);
        list->end = max_size(list->end, blocks[list->next++].end);
    }
}

static bool write_line(translation *t)
{
    static const char pairs[] = "TTTCTATGCTCCCACGATACAAAGGTGCGAGG"; /* for each half of a byte */
    two_bit *file = t->state;
    const size_t count = min_size(file->length - file->written, FASTA_LINE_LETTERS);
    const size_t size = ceil_div(count, BASES_PER_BYTE);
    const uint8_t *packed = take_bytes(t, size);
    if (!packed) return false;
    uint8_t letters[FASTA_LINE_LETTERS + 1] = {0};
    for (size_t i = 0; i < size; i++) {
        memcpy(&letters[BASES_PER_BYTE * i], &pairs[2 * (packed[i] >> 4)], 2);
        memcpy(&letters[BASES_PER_BYTE * i + 2], &pairs[2 * (packed[i] & 15)], 2);
    }
    const block line = {file->written, file->written + count};
    apply_blocks(&file->unknown, line, letters, 0, 'N');
    apply_blocks(&file->masked, line, letters, 0xFF, 'a' - 'A');
    letters[count] = '\n';
    file->written = line.end;
    return translation_write(t, letters, count + 1);
}

static bool step(translation *t)
{
    const two_bit *file = t->state;
    if (file->written < file->length) return write_line(t);
    if (file->next_entry < COUNT_OF(file->entries, entry)) return begin_sequence(t);
    /* Files may be padded, or joined. */
    while (stream_peek(t->in) == 0 || is_line_end(stream_peek(t->in)))
        t->in->next++;
    stream_want(t->in, WORD_BYTES);
    if (recognises(t->in->next, stream_unread(t->in))) return read_index(t);
    return stream_unread(t->in) > 0 &&
           fail(t->log, NO_LINE,
                "there is more after the last record of the 2bit index; the file is damaged, or "
                "was joined to one of another format");
}

static void release(void *state)
{
    two_bit *file = state;
    buffer_free(&file->entries);
    buffer_free(&file->names);
    buffer_free(&file->unknown.blocks);
    buffer_free(&file->masked.blocks);
}

const translator two_bit_translator = {"2bit", recognises, sizeof(two_bit), step, release};
