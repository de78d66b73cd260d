/* Where the file system allows it the draft has no name, so that not even a killed process leaves
 * one behind. */
#include "base/new_file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define DRAFT_NAME_BYTES 48
#define NAME_ATTEMPTS 1000

static size_t draft_path_size(const new_file *f)
{
    return strlen(f->path) + DRAFT_NAME_BYTES;
}

/* Creates the draft under a free name, or gives the nameless draft one. */
static bool name_draft(new_file *f)
{
    char nameless[32];
    (void)snprintf(nameless, sizeof nameless, "/proc/self/fd/%d", f->fd);
    for (int attempt = 0; attempt < NAME_ATTEMPTS && !f->has_draft_name; attempt++) {
        (void)snprintf(f->draft_path, draft_path_size(f), "%.*s.dulse-%d-%d",
                       (int)folder_length(f->path), f->path, (int)getpid(), attempt);
        if (f->fd >= 0) {
            f->has_draft_name =
                linkat(AT_FDCWD, nameless, AT_FDCWD, f->draft_path, AT_SYMLINK_FOLLOW) == 0;
        } else {
            f->fd = open(f->draft_path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
            f->has_draft_name = f->fd >= 0;
        }
        if (!f->has_draft_name && errno != EEXIST) return false;
    }
    return f->has_draft_name;
}

bool dulse_new_file_prepare(new_file *f, const char *path)
{
    *f = (new_file){.fd = -1};
    struct stat old;
    const bool exists = stat(path, &old) == 0;
    if (exists && !S_ISREG(old.st_mode)) { /* a device or FIFO must not be replaced */
        errno = S_ISDIR(old.st_mode) ? EISDIR : ESPIPE;
        return false;
    }
    f->path = exists ? realpath(path, NULL) : strdup(path); /* write through a symbolic link */
    f->draft_path = f->path ? malloc(draft_path_size(f)) : NULL;
    return f->draft_path != NULL;
}

bool dulse_new_file_create(new_file *f)
{
#ifdef O_TMPFILE
    (void)snprintf(f->draft_path, draft_path_size(f), "%.*s.", (int)folder_length(f->path),
                   f->path);
    if (access("/proc/self/fd", X_OK) == 0)
        f->fd = open(f->draft_path, O_WRONLY | O_TMPFILE | O_CLOEXEC, 0666);
#endif
    if (f->fd < 0 && !name_draft(f)) return false;
    struct stat old;
    if (stat(f->path, &old) == 0)
        (void)fchmod(f->fd, old.st_mode & 0777); /* some file systems have no modes */
    return true;
}

bool dulse_new_file_open(new_file *f, const char *path)
{
    return dulse_new_file_prepare(f, path) && dulse_new_file_create(f);
}

bool dulse_new_file_write(new_file *f, const void *bytes, size_t count)
{
    for (size_t done = 0; done < count;) {
        const ssize_t written = write(f->fd, (const char *)bytes + done, count - done);
        if (written < 0 && errno != EINTR) return false;
        if (written > 0) done += (size_t)written;
    }
    return true;
}

bool dulse_new_file_write_at(const new_file *f, size_t offset, const void *bytes, size_t count)
{
    for (size_t done = 0; done < count;) {
        const ssize_t written =
            pwrite(f->fd, (const char *)bytes + done, count - done, (off_t)(offset + done));
        if (written < 0 && errno != EINTR) return false;
        if (written > 0) done += (size_t)written;
    }
    return true;
}

bool dulse_new_file_rename(new_file *f)
{
    if (!name_draft(f) || rename(f->draft_path, f->path) != 0) return false;
    f->has_draft_name = false;
    return true;
}

bool dulse_new_file_publish(new_file *f)
{
    return fsync(f->fd) == 0 && dulse_new_file_rename(f);
}

void dulse_new_file_close(new_file *f)
{
    const int cause = errno;
    if (f->has_draft_name) unlink(f->draft_path);
    if (f->fd >= 0) close(f->fd);
    free(f->path);
    free(f->draft_path);
    errno = cause;
}
