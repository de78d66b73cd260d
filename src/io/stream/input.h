/* An input file, pipe or terminal, which is opened once and never sought in, and its kind. */
#ifndef DULSE_IO_STREAM_INPUT_H
#define DULSE_IO_STREAM_INPUT_H

#include <sys/stat.h>

#include "io/stream/stream.h"

/* The path "-" stands for standard input, or output. */
bool is_standard_stream(const char *path);

/* As stat, where "-" is the descriptor given. */
bool look_up(const char *path, int standard_stream, struct stat *found);
bool is_pipe(const char *path);

/* A larger pipe lets its writer run ahead of its reader. On anything else this does nothing. */
void widen_pipe(int descriptor);

/* What messages call the input at `path`. */
const char *input_name(const char *path);

/* Makes it the file of the log. Returns NULL on failure. */
stream *file_open(const char *path, diagnostics *log);

/* The file's text: decompressed, decoded, translated if it holds sequences in another format than
 * FASTA and FASTQ, and in no format that dulse is known not to read. Returns NULL on failure. */
stream *open_text_file(const char *path, diagnostics *log);

/* What the file that starts here is, such as "a CRAM file", if dulse knows it and does not read it;
 * else NULL. */
const char *foreign_format_name(stream *s);

/* After a read (POLLIN) or write (POLLOUT) has failed: waits if need be, and tells whether to try
 * again. Another process may have made a shared pipe non-blocking. */
bool file_should_retry(int descriptor, short event);

typedef enum stored_kind {
    NOT_STORED,
    STORED_INDEX,
    STORED_ARCHIVE
} stored_kind;

/* NOT_STORED for a pipe, which it does not touch. */
stored_kind stored_kind_of(const char *path);

/* "index" or "archive", and the command that writes one. */
const char *stored_noun(stored_kind kind);
const char *stored_command(stored_kind kind);

/* The name by which the library can open it, which for "-" is another. */
const char *openable(const char *path);

#endif
