#include "io/output/output.h"

enum {
    OUTPUT_BYTES = 128 * 1024 /* stays in the second-level cache until it is written */
};

bool output_open_part(output *out, output_files *destination, output_sink *sink, void *context,
                      diagnostics *log)
{
    *out = (output){.destination = destination, .log = log, .sink = sink, .sink_context = context};
    return buffer_reserve(&out->pending, OUTPUT_BYTES) || fail_for_memory(log);
}

bool output_open(output *out, output_files *destination, const char *path, diagnostics *log)
{
    return output_open_part(out, destination, NULL, NULL, log) &&
           output_files_open(destination, &path, 1, log);
}

static bool send_pending(output *out, bool is_last)
{
    const codec *compression = out->destination->files->compression;
    out->packed.size = 0;
    if (compression && !compress_part(compression, &out->pending, is_last, &out->packed))
        return fail_for_memory(out->log);
    const buffer *bytes = compression ? &out->packed : &out->pending;
    const bool ok = out->sink ? out->sink(out->sink_context, bytes)
                              : output_files_write(out->destination, bytes);
    out->pending.size = 0;
    return ok;
}

bool output_flush(output *out)
{
    return send_pending(out, false);
}

bool output_make_room(output *out, size_t count)
{
    /* Compressed members end where the buffer was full, so its growth shows in the bytes. */
    const size_t capacity = out->pending.capacity;
    const size_t room = count < capacity ? count : max_size(count, 2 * capacity - 1);
    return output_flush(out) && (buffer_reserve(&out->pending, room) || fail_for_memory(out->log));
}

bool output_write(output *out, const char *text)
{
    const size_t length = strlen(text);
    return output_room(out, length) && buffer_append(&out->pending, text, length);
}

bool output_finish(output *out)
{
    return send_pending(out, true) && output_files_finish(out->destination);
}

void output_close(output *out)
{
    buffer_free(&out->pending);
    buffer_free(&out->packed);
}
