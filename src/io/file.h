/* The bytes of a file, pipe or terminal, which is opened once and never sought in. */
#ifndef DULSE_IO_FILE_H
#define DULSE_IO_FILE_H

#include "io/stream.h"

/* The path "-" stands for standard input, or output. */
bool is_standard_stream(const char *path);

bool is_pipe(const char *path);

/* A larger pipe lets its writer run ahead of its reader. On anything else this does nothing. */
void widen_pipe(int descriptor);

/* What messages call the input at `path`. */
const char *input_name(const char *path);

/* Makes it the file of the log. Returns NULL on failure. */
stream *file_open(const char *path, diagnostics *log);

/* After a read (POLLIN) or write (POLLOUT) has failed: waits if need be, and tells whether to try
 * again. Another process may have made a shared pipe non-blocking. */
bool file_should_retry(int descriptor, short event);

#endif
