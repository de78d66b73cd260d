/* FASTA and FASTQ, 64 bytes at a time: each test gives a mask with one bit per byte of a block.
 * Invariant: a block starts at or before the input's closing NUL, and is read again from at most
 * 65 bytes further on, which LINES_SLACK covers. */
#include "simd/lines.h"

#include "simd/vector.h"

#define BLOCK_BYTES ((size_t)64)
#define BLOCK_VECTORS (BLOCK_BYTES / VEC_BYTES)

typedef struct block {
    vec vectors[BLOCK_VECTORS];
} block;

KERNEL_INLINE block block_load(const uint8_t *from)
{
    block b;
    UNROLLED
    for (size_t i = 0; i < BLOCK_VECTORS; i++)
        b.vectors[i] = vec_load(from + i * VEC_BYTES);
    return b;
}

KERNEL_INLINE void block_store(uint8_t *to, block b)
{
    UNROLLED
    for (size_t i = 0; i < BLOCK_VECTORS; i++)
        vec_store(to + i * VEC_BYTES, b.vectors[i]);
}

KERNEL_INLINE uint64_t block_equal(block b, uint8_t byte)
{
    uint64_t mask = 0;
    UNROLLED
    for (size_t i = 0; i < BLOCK_VECTORS; i++)
        mask |= vec_equal(b.vectors[i], vec_bytes(byte)) << (i * VEC_BYTES);
    return mask;
}

KERNEL_INLINE uint64_t block_within(block b, uint8_t low, uint8_t high)
{
    uint64_t mask = 0;
    UNROLLED
    for (size_t i = 0; i < BLOCK_VECTORS; i++) {
        const vec offset = vec_add_bytes(b.vectors[i], vec_bytes((uint8_t)-low));
        mask |= vec_at_most(offset, vec_bytes((uint8_t)(high - low))) << (i * VEC_BYTES);
    }
    return mask;
}

KERNEL_INLINE size_t lowest_bit(uint64_t mask)
{
    return mask ? (size_t)__builtin_ctzll(mask) : BLOCK_BYTES;
}

KERNEL_INLINE size_t line_length(const uint8_t *from)
{
    for (size_t at = 0;; at += BLOCK_BYTES) {
        const block b = block_load(from + at);
        const uint64_t ends = block_equal(b, '\n') | block_equal(b, '\r') | block_equal(b, 0);
        if (ends) return at + lowest_bit(ends);
    }
}

KERNEL_INLINE size_t quality_length(const uint8_t *from)
{
    for (size_t at = 0;; at += BLOCK_BYTES) {
        const uint64_t others = ~block_within(block_load(from + at), '!', '~');
        if (others) return at + lowest_bit(others);
    }
}

/* Copies the block at `from` without the bytes in `dropped`, by storing what follows each of them
 * one place further back. Writes up to two blocks; returns how many bytes it dropped. */
KERNEL_INLINE size_t copy_without(const uint8_t *from, uint8_t *to, block b, uint64_t dropped)
{
    size_t count = 0;
    block_store(to, b);
    for (; dropped; dropped &= dropped - 1, count++) {
        const size_t at = lowest_bit(dropped);
        block_store(to + at - count, block_load(from + at + 1));
    }
    return count;
}

/* The input advances by whole blocks, so no load waits for the previous block's mask. */
static letter_run copy_letters(const uint8_t *from, uint8_t *to, size_t room)
{
    letter_run run = {0};
    bool after_cr = from[-1] == '\r';
    while (room - run.letters >= 2 * BLOCK_BYTES) {
        const uint8_t *at = from + run.bytes;
        const block b = block_load(at);
        const uint64_t letters = block_within(b, 'A', '~');
        const uint64_t lf = block_equal(b, '\n');
        if ((letters | lf) == UINT64_MAX && !after_cr) {
            const size_t lines = copy_without(at, to + run.letters, b, lf);
            run.bytes += BLOCK_BYTES;
            run.letters += BLOCK_BYTES - lines;
            run.lines += lines;
            continue;
        }

        const uint64_t cr = block_equal(b, '\r');
        const uint64_t blanks = lf | cr | block_equal(b, ' ') | block_equal(b, '\t');
        const uint64_t gaps_and_digits = block_within(b, ',', ':') | block_equal(b, '*');
        const uint64_t stops = ~(letters | blanks | gaps_and_digits);
        const uint64_t before_stop = ~stops & (stops - 1);
        const uint64_t line_ends = cr | (lf & ~(cr << 1 | after_cr));
        const size_t taken = lowest_bit(stops);
        run.letters += taken - copy_without(at, to + run.letters, b, blanks & before_stop);
        run.bytes += taken;
        run.lines += (size_t)__builtin_popcountll(line_ends & before_stop);
        if (stops) return run;
        after_cr = cr >> 63;
    }
    while (run.letters < room && from[run.bytes] >= 'A' && from[run.bytes] <= '~')
        to[run.letters++] = from[run.bytes++];
    return run;
}

/* Copies bytes while they lie in low..high, and gives their number. False if room runs short. */
KERNEL_INLINE bool copy_while_within(const uint8_t *from, uint8_t *to, size_t room, uint8_t low,
                                     uint8_t high, size_t *count)
{
    for (size_t at = 0; at + BLOCK_BYTES <= room; at += BLOCK_BYTES) {
        const block b = block_load(from + at);
        const uint64_t others = ~block_within(b, low, high);
        block_store(to + at, b);
        if (others) {
            *count = at + lowest_bit(others);
            return true;
        }
    }
    return false;
}

/* The start of the next line if `at` is an LF or CRLF, else NULL. */
KERNEL_INLINE const uint8_t *past_line_end(const uint8_t *at)
{
    if (at[0] == '\n') return at + 1;
    return at[0] == '\r' && at[1] == '\n' ? at + 2 : NULL;
}

/* The same for a '+' line, which is bare or repeats the header. */
KERNEL_INLINE const uint8_t *past_plus_line(const uint8_t *plus, const uint8_t *header,
                                            size_t header_length)
{
    if (plus[0] != '+') return NULL;
    if (plus[1] == '\n' || plus[1] == '\r') return past_line_end(plus + 1);
    for (size_t at = 0;; at += BLOCK_BYTES) {
        const block copy = block_load(plus + 1 + at);
        const block original = block_load(header + at);
        uint64_t same = 0;
        UNROLLED
        for (size_t i = 0; i < BLOCK_VECTORS; i++)
            same |= vec_equal(copy.vectors[i], original.vectors[i]) << (i * VEC_BYTES);
        if (at + lowest_bit(~same) >= header_length) return past_line_end(plus + 1 + header_length);
        if (~same) return NULL;
    }
}

static bool take_fastq_record(const uint8_t *from, uint8_t *to, size_t room, uint8_t *name,
                              letter_run *run)
{
    if (from[0] != '@') return false;
    const uint8_t *header = from + 1;
    const size_t header_length = line_length(header);
    size_t name_length = 0;
    if (!copy_while_within(header, name, LINES_NAME_ROOM, '!', 0xFF, &name_length)) return false;
    const bool has_description = header[name_length] == ' ' || header[name_length] == '\t';
    if (name_length == 0 || (name_length != header_length && !has_description)) return false;
    name[name_length] = '\0';

    const uint8_t *sequence = past_line_end(header + header_length);
    size_t length = 0;
    if (!sequence || !copy_while_within(sequence, to, room, 'A', '~', &length)) return false;
    const uint8_t *plus = past_line_end(sequence + length);
    const uint8_t *qualities = plus ? past_plus_line(plus, header, header_length) : NULL;
    if (!qualities || quality_length(qualities) != length) return false;
    const uint8_t *next = past_line_end(qualities + length);
    if (!next) return false;
    *run = (letter_run){.bytes = (size_t)(next - from), .letters = length, .lines = 4};
    return true;
}

const line_kernels DULSE_PER_ISA(dulse_line_kernels) = {
    .line_length = line_length,
    .quality_length = quality_length,
    .copy_letters = copy_letters,
    .take_fastq_record = take_fastq_record,
};
