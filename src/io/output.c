#include "io/output.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "io/file.h"
#include "io/temporary.h"

enum {
    OUTPUT_BYTES = 128 * 1024,
    MAX_LINKS = 40
};

static bool fail_to(output *out, const char *action)
{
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

/* Follows symbolic links, even to a file that does not exist yet, so that they stay links. */
static bool follow_links(const char *path, char target[PATH_MAX])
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

static mode_t default_permissions(void)
{
    const mode_t mask = umask(0);
    umask(mask);
    return 0666 & ~mask;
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
    out->final_path = strdup(target);
    if (!out->final_path) return -1;
    return temporary_create(target, exists ? existing.st_mode & 0777 : default_permissions());
}

bool output_open(output *out, const char *path, diagnostics *log)
{
    log->file = is_standard_stream(path) ? "standard output" : path;
    *out = (output){.log = log};
    out->descriptor = open_destination(out, path);
    if (out->descriptor < 0) return fail_to(out, "write");
    out->is_terminal = isatty(out->descriptor);
    return buffer_reserve(&out->pending, OUTPUT_BYTES) || fail_for_memory(log);
}

bool output_flush(output *out)
{
    for (size_t done = 0; done < out->pending.length;) {
        const ssize_t count =
            write(out->descriptor, out->pending.bytes + done, out->pending.length - done);
        if (count >= 0) {
            done += (size_t)count;
        } else if (errno == EPIPE) {
            return false;
        } else if (!file_should_retry(out->descriptor, POLLOUT)) {
            return fail_to(out, "write");
        }
    }
    out->pending.length = 0;
    return true;
}

bool output_make_room(output *out, size_t count)
{
    return output_flush(out) && (buffer_reserve(&out->pending, count) || fail_for_memory(out->log));
}

bool output_write(output *out, const char *text)
{
    const size_t length = strlen(text);
    return output_reserve(out, length) && buffer_append(&out->pending, text, length);
}

bool output_finish(output *out)
{
    if (!output_flush(out)) return false;
    /* Network file systems may report a full disk only now. */
    const int status = close(out->descriptor);
    out->descriptor = -1;
    if (status != 0) return fail_to(out, "write");
    return !out->final_path || temporary_rename(out->final_path) || fail_to(out, "replace it");
}

void output_close(output *out)
{
    if (out->descriptor >= 0) close(out->descriptor);
    if (out->final_path) temporary_remove();
    free(out->final_path);
    buffer_free(&out->pending);
}
