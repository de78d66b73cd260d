/* Buffered output to standard output, a device or pipe, or a file that appears under its name
 * only when it is complete. A process has one such file at a time. */
#ifndef DULSE_IO_OUTPUT_H
#define DULSE_IO_OUTPUT_H

#include "io/buffer.h"
#include "io/diagnostics.h"

typedef struct output {
    buffer pending; /* append to it within the room that output_reserve has made */
    int descriptor;
    bool is_terminal;
    char *final_path; /* set while writing to a temporary file */
    diagnostics *log;
} output;

/* "-" is standard output. Call output_close even if this fails. */
bool output_open(output *out, const char *path, diagnostics *log);

/* These return false if writing must stop: the log has failed, or a pipe was closed at
 * its other end, which is no failure. */
bool output_flush(output *out);
bool output_make_room(output *out, size_t count);
bool output_write(output *out, const char *text);

static inline bool output_reserve(output *out, size_t count)
{
    return count < out->pending.capacity - out->pending.length || output_make_room(out, count);
}

/* Writes what is pending and gives the file its name. */
bool output_finish(output *out);

/* Discards what has not been finished. */
void output_close(output *out);

#endif
