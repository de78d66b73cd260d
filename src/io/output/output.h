/* Bytes on their way to a job's only output: buffered, and compressed if its name says so.
 *
 * The functions return false if writing must stop, which a log then explains. */
#ifndef DULSE_IO_OUTPUT_OUTPUT_H
#define DULSE_IO_OUTPUT_OUTPUT_H

#include "io/output/output_files.h"

/* Takes the bytes in place of the file. */
typedef bool output_sink(void *context, const buffer *bytes);

typedef struct output {
    buffer pending, packed;
    output_files *destination;
    diagnostics *log;
    output_sink *sink;
    void *sink_context;
} output;

/* Call output_close even if one of these fails. The second is for a part of the file, which a
 * thread prepares ahead of its turn. */
bool output_open(output *out, output_files *destination, const char *path, diagnostics *log);
bool output_open_part(output *out, output_files *destination, output_sink *sink, void *context,
                      diagnostics *log);

static inline bool is_terminal(const output *out)
{
    return out->destination->files->is_terminal;
}

bool output_flush(output *out);
bool output_make_room(output *out, size_t count);
bool output_write(output *out, const char *text);

/* Where the next `count` bytes go, or NULL. Set the end of `pending` after writing them. */
static inline char *output_room(output *out, size_t count)
{
    const bool fits = count < out->pending.capacity - out->pending.size;
    return fits || output_make_room(out, count) ? buffer_end(&out->pending) : NULL;
}

/* Writes what is pending and gives the file its name. */
bool output_finish(output *out);

void output_close(output *out);

#endif
