/* Reading a stream by lines, which end in LF, CRLF, CR or the end of the stream.
 *
 * The bytes are left as they are. A CR ends its line at once, and an LF right after it is consumed
 * without being counted, so it does not matter whether a refill falls between the two. */
#ifndef DULSE_IO_RECORDS_LINE_READER_H
#define DULSE_IO_RECORDS_LINE_READER_H

#include "base/buffer.h"
#include "dulse.h"
#include "io/stream/stream.h"
#include "simd/lines.h"

/* What the readers refuse, before it fills the memory: a pattern of more letters than the library
 * can expand, and a longer name. */
#define LONGEST_EXPANDED ((size_t)1 << 28)
#define MOST_NAME_BYTES ((size_t)1 << 24)

/* What every reader of sequences needs to know. */
typedef struct read_settings {
    dulse_alphabet alphabet;
    const line_kernels *kernels;
} read_settings;

/* The instruction set must be available. */
read_settings read_settings_for(dulse_alphabet alphabet, dulse_isa isa);

static inline bool is_nucleotide_alphabet(dulse_alphabet alphabet)
{
    return alphabet == DULSE_ALPHABET_DNA || alphabet == DULSE_ALPHABET_IUPAC;
}

static inline bool is_comment_mark(int byte)
{
    return byte == ';' || byte == '#';
}

/* Returns the first byte that is not blank, unconsumed. */
int skip_blanks(stream *s);

/* Consumes the rest of the line with its end, and appends the rest to `kept` unless that is NULL.
 * A NUL byte, the mark of a binary or damaged file, is an error unless the alphabet is bytes. */
bool finish_line(stream *s, const read_settings *settings, buffer *kept);

#endif
