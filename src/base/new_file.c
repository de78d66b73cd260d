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

#include "dulse/strings.h"

#define DRAFT_NAME_BYTES 48
#define NAME_ATTEMPTS 1000
#define MAX_LINKS 40   /* as in Linux */
#define TELLING_RUN 12 /* of bases, which no other kind of file has by chance */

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

int dulse_descriptor_named_by(const char *path)
{
    static const char *const folders[] = {"/dev/fd/", "/proc/self/fd/"};
    for (size_t i = 0; i < sizeof folders / sizeof *folders; i++) {
        const size_t length = strlen(folders[i]);
        if (strncmp(path, folders[i], length) != 0) continue;
        char *end = NULL;
        const long number = strtol(path + length, &end, 10);
        if (end > path + length && *end == '\0' && number <= INT_MAX) return (int)number;
    }
    return -1;
}

bool dulse_follow_links(const char *path, char target[PATH_MAX])
{
    char link[PATH_MAX];
    size_t kept = 0; /* the part of the target that a relative link leaves in place */
    for (int links = 0; links < MAX_LINKS; links++) {
        errno = ENAMETOOLONG;
        if (kept + strlen(path) >= PATH_MAX) return false;
        memcpy(target + kept, path, strlen(path) + 1);
        if (dulse_descriptor_named_by(target) >= 0) return true;
        const ssize_t length = readlink(target, link, sizeof link - 1);
        if (length < 0) return true;
        link[length] = '\0';
        path = link;
        kept = link[0] == '/' ? 0 : folder_length(target);
    }
    errno = ELOOP;
    return false;
}

/* The modes are asked too, since the superuser may write to anything. */
static bool may_replace(const char *path)
{
    struct stat old;
    if (stat(path, &old) != 0) return errno == ENOENT && *path;
    errno = S_ISDIR(old.st_mode) ? EISDIR : !S_ISREG(old.st_mode) ? ESPIPE : EACCES;
    return S_ISREG(old.st_mode) && old.st_mode & 0222 && access(path, W_OK) == 0;
}

/* A compressed file is taken to, as no index or archive is ever compressed. */
static bool holds_sequences(const char *bytes, size_t count)
{
    static const char *const starts[] = {">",
                                         "@",
                                         ";",
                                         "LOCUS",
                                         "ID   ",
                                         "\xEF\xBB\xBF",
                                         "\xFF\xFE",
                                         "\xFE\xFF",
                                         "\x1F\x8B",
                                         "BZh",
                                         "\x28\xB5\x2F",
                                         "\xFD\x37zXZ",
                                         "CRAM",
                                         "C'A\x1A",
                                         "\x1A\x41'C",
                                         "\x50\x2A\x4D\x18"};
    if (strncmp(bytes, DULSE_INDEX_MAGIC, 8) == 0 || strncmp(bytes, DULSE_ARCHIVE_MAGIC, 8) == 0)
        return false;
    const char *const first = bytes + strspn(bytes, " \t\r\n");
    for (size_t i = 0; i < sizeof starts / sizeof *starts; i++)
        if (strncmp(first, starts[i], strlen(starts[i])) == 0) return true;
    for (size_t at = 0; at < count; at++)
        if (strspn(bytes + at, "ACGTUNacgtun") >= TELLING_RUN) return true;
    return false;
}

bool dulse_may_store_at(const char *path)
{
    if (!may_replace(path)) return false;
    char bytes[4096] = {0};
    const int fd = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (fd < 0) return errno == ENOENT;
    const ssize_t count = pread(fd, bytes, sizeof bytes - 1, 0);
    close(fd);
    if (count < 0) return false;
    errno = EEXIST;
    return !holds_sequences(bytes, (size_t)count);
}

bool dulse_new_file_prepare(new_file *f, const char *path)
{
    *f = (new_file){.fd = -1};
    char target[PATH_MAX];
    if (!may_replace(path) || !dulse_follow_links(path, target)) return false;
    const bool is_descriptor = dulse_descriptor_named_by(target) >= 0;
    f->path = is_descriptor ? realpath(target, NULL) : strdup(target);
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
    return dulse_new_file_prepare(f, path) && dulse_may_store_at(path) && dulse_new_file_create(f);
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
