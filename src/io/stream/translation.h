/* Other formats of sequences as a stream of FASTA or FASTQ, so that one reader serves them all.
 *
 * A translator checks its input and writes only valid records. So every fault of syntax is reported
 * here, where its true line or record is known. */
#ifndef DULSE_IO_STREAM_TRANSLATION_H
#define DULSE_IO_STREAM_TRANSLATION_H

#include "io/stream/stream.h"

enum {
    HEAD_BYTES = 512,       /* of a file, which tell its format */
    FASTA_LINE_LETTERS = 60 /* as translators wrap them */
};

typedef struct translation translation;

typedef struct translator {
    const char *name;
    bool (*recognises)(const uint8_t *head, size_t length);
    size_t state_size; /* it starts zeroed */
    /* Translates a little more. False at the end, or on a failure. */
    bool (*step)(translation *t);
    void (*release)(void *state);
} translator;

extern const translator bam_translator, two_bit_translator, genbank_translator, embl_translator;

struct translation {
    const translator *format;
    void *state;
    stream *in;
    diagnostics *log;
    const char *left_out; /* what the input has that a copy of its records will be missing */
    bool ended;

    buffer out;
    size_t sent;  /* bytes of it */
    buffer lines; /* of uint64_t: where the records start that have yet to be read */
    size_t lines_taken;
};

/* Adds `count` bytes to the output, for the caller to fill in. NULL on failure. */
uint8_t *translation_extend(translation *t, size_t count);
bool translation_write(translation *t, const void *bytes, size_t count);

/* A format that has lines gives one for each record. */
bool translation_note_line(translation *t, uint64_t line);

/* False if it has a control byte, which would break a header. */
bool is_printable(const void *name, size_t length);

/* For the format that starts here, or NULL. */
const translator *translator_for(stream *s);

/* Takes over a stream and returns its translation, which is the same stream if it needs none.
 * Returns NULL on failure, or if given NULL. */
stream *translate(stream *s);

uint64_t translation_take_line(translation *t);

/* To be called once for each record, at its header: the line of the file on which it starts, or
 * NO_LINE in a binary file. */
static inline uint64_t take_record_line(stream *s)
{
    return s->translation ? translation_take_line(s->translation) : s->line;
}

#endif
