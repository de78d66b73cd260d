/* Buffered output to standard output, a device or pipe, or a file that appears under its name
 * only when it is complete. */
#ifndef DULSE_IO_OUTPUT_OUTPUT_H
#define DULSE_IO_OUTPUT_OUTPUT_H

#include <limits.h>

#include "base/buffer.h"
#include "io/output/temporary.h"
#include "io/stream/compression.h"
#include "io/stream/diagnostics.h"

enum {
    MAX_OUTPUTS = 4 /* that are written together */
};

/* Takes bytes in place of a descriptor. Returns false if writing must stop. */
typedef bool (*output_relay)(void *context, const buffer *bytes);

typedef struct output {
    buffer pending;      /* append to it within the room that output_reserve has made */
    const codec *format; /* may be set after opening, to compress what is pending */
    buffer packed;
    int descriptor;
    bool is_terminal, is_pipe;
    bool has_written;
    bool is_abandoned; /* a pipe that was closed at its other end */
    const char *name;  /* for messages */
    temporary *draft;  /* set if it is a file */
    diagnostics *log;
    output_relay relay;
    void *relay_context;
} output;

/* Follows symbolic links, even to a file that does not exist yet, so that they stay links. */
bool follow_links(const char *path, char target[PATH_MAX]);

/* "-" is standard output. Call output_close even if this fails. */
bool output_open(output *out, const char *path, diagnostics *log);

/* The same for a part of `whole`, which is formatted and compressed for that and handed to a relay.
 */
bool output_open_relayed(output *out, const output *whole, output_relay relay, void *context,
                         diagnostics *log);

/* These return false if writing must stop: the log has failed, or a pipe was closed at
 * its other end, which is no failure. */
bool output_flush(output *out);
bool output_make_room(output *out, size_t count);
bool output_write(output *out, const char *text);

static inline bool output_reserve(output *out, size_t count)
{
    return count < out->pending.capacity - out->pending.size || output_make_room(out, count);
}

/* Writes what is pending and gives the file its name. */
bool output_finish(output *out);

/* Writes contents[i] to outs[i], none of which may have anything pending. An abandoned pipe takes
 * no more, but writing must stop only when nothing else is left, or the log has failed. */
bool outputs_write(output *outs, const buffer *contents, size_t count);

/* As output_finish, but either all the files get their names or none does. */
bool outputs_finish(output *outs, size_t count);

/* Discards what has not been finished. */
void output_close(output *out);

#endif
