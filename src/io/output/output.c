#include "io/output/output.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "io/progress.h"
#include "io/signals.h"
#include "io/stream/input.h"

enum {
    OUTPUT_BYTES = 128 * 1024,
    MAX_LINKS = 40
};

static bool fail_to(output *out, const char *action)
{
    out->log->file = out->name;
    if (errno == ENOMEM) return fail_for_memory(out->log);
    return fail(out->log, NO_LINE, "cannot %s: %s", action, strerror(errno));
}

/* N for /dev/fd/N, which is where /dev/stdout leads; else -1. */
static int descriptor_named_by(const char *path)
{
    static const char *const folders[] = {"/dev/fd/", "/proc/self/fd/"};
    for (size_t i = 0; i < sizeof folders / sizeof *folders; i++) {
        const size_t length = strlen(folders[i]);
        if (strncmp(path, folders[i], length) != 0) continue;
        char *end = NULL;
        const long number = strtol(path + length, &end, 10);
        if (end > path + length && *end == '\0' && number <= INT_MAX) return (int)number;
    }
    return is_standard_stream(path) ? STDOUT_FILENO : -1;
}

bool follow_links(const char *path, char target[PATH_MAX])
{
    char link[PATH_MAX];
    size_t kept = 0; /* the part of the target that a relative link leaves in place */
    for (int links = 0; links < MAX_LINKS; links++) {
        errno = ENAMETOOLONG;
        if (kept + strlen(path) >= PATH_MAX) return false;
        memcpy(target + kept, path, strlen(path) + 1);
        if (descriptor_named_by(target) >= 0) return true;
        const ssize_t length = readlink(target, link, sizeof link - 1);
        if (length < 0) return true;
        link[length] = '\0';
        path = link;
        kept = link[0] == '/' ? 0 : folder_length(target);
    }
    errno = ELOOP;
    return false;
}

/* Returns a descriptor, or -1 with errno set. */
static int open_destination(output *out, const char *path)
{
    char target[PATH_MAX];
    if (!follow_links(path, target)) return -1;
    const int inherited = descriptor_named_by(target);
    if (inherited >= 0) return dup(inherited);

    struct stat existing;
    const bool exists = stat(path, &existing) == 0;
    if (exists && !S_ISREG(existing.st_mode)) return open(path, O_WRONLY | O_NOCTTY);
    if (exists ? access(path, W_OK) != 0 : errno != ENOENT) return -1;
    return temporary_create(&out->draft, target);
}

bool output_open(output *out, const char *path, diagnostics *log)
{
    log->file = is_standard_stream(path) ? "standard output" : path;
    *out = (output){.name = log->file, .log = log};
    out->descriptor = open_destination(out, path);
    if (out->descriptor < 0) return fail_to(out, "write");
    out->is_terminal = isatty(out->descriptor);
    struct stat about;
    out->is_pipe = fstat(out->descriptor, &about) == 0 && S_ISFIFO(about.st_mode);
    widen_pipe(out->descriptor);
    return buffer_reserve(&out->pending, OUTPUT_BYTES) || fail_for_memory(log);
}

bool output_open_relayed(output *out, const output *whole, output_relay relay, void *context,
                         diagnostics *log)
{
    *out = (output){.format = whole->format,
                    .descriptor = -1,
                    .is_terminal = whole->is_terminal,
                    .log = log,
                    .relay = relay,
                    .relay_context = context};
    return buffer_reserve(&out->pending, OUTPUT_BYTES) || fail_for_memory(log);
}

static bool write_all(output *out, const char *bytes, size_t length)
{
    for (size_t done = 0; done < length && !out->is_abandoned;) {
        const ssize_t count = write(out->descriptor, bytes + done, length - done);
        if (count >= 0) {
            done += (size_t)count;
        } else if (errno == EPIPE) {
            out->is_abandoned = true;
        } else if (!file_should_retry(out->descriptor, POLLOUT)) {
            return fail_to(out, "write");
        }
    }
    return true;
}

/* Keeps clear of the progress line. False on failure, which an abandoned pipe is not. */
static bool send_bytes(output *out, const char *bytes, size_t length)
{
    if (length == 0) return true;
    if (out->is_pipe && !out->has_written) {
        /* Its reader may be 'head', which is about to print on the same terminal. */
        progress_hide();
        progress_allow(true);
    }
    out->has_written = true;
    if (out->is_terminal) progress_hide();
    const bool ok = write_all(out, bytes, length);
    if (out->is_terminal) progress_allow(bytes[length - 1] == '\n');
    return ok;
}

static bool send_pending(output *out, bool is_last)
{
    out->packed.size = 0;
    if (out->format && (!compress_part(out->format, &out->pending, &out->packed) ||
                        (is_last && !compress_end(out->format, &out->packed))))
        return fail_for_memory(out->log);
    const buffer *bytes = out->format ? &out->packed : &out->pending;
    return out->relay ? out->relay(out->relay_context, bytes)
                      : send_bytes(out, bytes->data, bytes->size);
}

bool output_flush(output *out)
{
    const bool ok = send_pending(out, false);
    out->pending.size = 0;
    return ok && !out->is_abandoned;
}

/* One program may read several of the pipes in step. So while more than one has bytes to come,
 * each gets only what it can take without blocking. Counts those bytes in `sent`. */
static bool feed_pipes(output *outs, const buffer *contents, size_t count, size_t *sent)
{
    for (;;) {
        struct pollfd pipes[MAX_OUTPUTS];
        size_t hungry = 0;
        for (size_t i = 0; i < count; i++) {
            const bool wants =
                outs[i].is_pipe && !outs[i].is_abandoned && sent[i] < contents[i].size;
            pipes[i] = (struct pollfd){.fd = wants ? outs[i].descriptor : -1, .events = POLLOUT};
            hungry += wants;
        }
        if (hungry < 2) return true;
        if (poll(pipes, count, -1) < 0 && errno != EINTR) return fail_to(outs, "write");
        for (size_t i = 0; i < count; i++) {
            if (!pipes[i].revents) continue;
            const size_t left = contents[i].size - sent[i];
            const size_t length = left < PIPE_BUF ? left : PIPE_BUF;
            if (!send_bytes(&outs[i], buffer_at(&contents[i], sent[i]), length)) return false;
            sent[i] += length;
        }
    }
}

bool outputs_write(output *outs, const buffer *contents, size_t count)
{
    size_t sent[MAX_OUTPUTS] = {0};
    if (!feed_pipes(outs, contents, count, sent)) return false;
    bool any_is_wanted = false;
    for (size_t i = 0; i < count; i++) {
        const size_t left = contents[i].size - sent[i];
        if (left > 0 && !send_bytes(&outs[i], buffer_at(&contents[i], sent[i]), left)) return false;
        any_is_wanted |= !outs[i].is_abandoned;
    }
    return any_is_wanted;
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
    return output_reserve(out, length) && buffer_append(&out->pending, text, length);
}

static bool rename_drafts(output *outs, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (!outs[i].draft || temporary_rename(outs[i].draft, i + 1 < count)) continue;
        fail_to(&outs[i], "replace it");
        while (i-- > 0)
            if (outs[i].draft) temporary_revoke(outs[i].draft);
        return false;
    }
    return true;
}

bool outputs_finish(output *outs, size_t count)
{
    progress_dismiss(); /* the reader of a pipe may print as soon as it ends */
    for (output *out = outs; out < outs + count; out++) {
        /* Network file systems may report a full disk only now. */
        const int status = close(out->descriptor);
        out->descriptor = -1;
        if (status != 0) return fail_to(out, "write");
    }
    signals_defer();
    const bool ok = rename_drafts(outs, count);
    signals_resume();
    return ok;
}

bool output_finish(output *out)
{
    return send_pending(out, true) && !out->is_abandoned && outputs_finish(out, 1);
}

void output_close(output *out)
{
    if (out->descriptor >= 0) close(out->descriptor);
    temporary_free(out->draft);
    buffer_free(&out->pending);
    buffer_free(&out->packed);
}
