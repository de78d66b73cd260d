/* A file that appears under its name only when it is complete and on disk. */
#ifndef DULSE_BASE_NEW_FILE_H
#define DULSE_BASE_NEW_FILE_H

#include <errno.h>
#include <limits.h>
#include <stdbool.h>
#include <string.h>

#include "dulse.h"

typedef struct new_file {
    int fd;
    char *path;
    char *draft_path;
    bool has_draft_name;
} new_file;

/* The length of a path up to and including its last slash. */
static inline size_t folder_length(const char *path)
{
    const char *const slash = strrchr(path, '/');
    return slash ? (size_t)(slash - path) + 1 : 0;
}

/* Follows symbolic links, even to a file that does not exist yet, so that they stay links. It stops
 * at the name of a descriptor. On failure it sets errno. */
bool dulse_follow_links(const char *path, char target[PATH_MAX]);

/* N for /dev/fd/N, which is where /dev/stdout leads; else -1. */
int dulse_descriptor_named_by(const char *path);

/* Whether an index or an archive may go there. If not, it sets errno: to EEXIST if the file holds
 * sequences, since a slip of the arguments must not cost anyone a genome. */
bool dulse_may_store_at(const char *path);

/* On failure these set errno. The file must be closed in any case. Opening, which is for indexes
 * and archives, is preparing and then creating. That allocates nothing, and so may hold a lock that
 * a signal handler waits for. None replaces a read-only file, or one that is not regular. */
bool dulse_new_file_open(new_file *f, const char *path);
bool dulse_new_file_prepare(new_file *f, const char *path);
bool dulse_new_file_create(new_file *f);
bool dulse_new_file_write(new_file *f, const void *bytes, size_t count);
bool dulse_new_file_write_at(const new_file *f, size_t offset, const void *bytes, size_t count);
bool dulse_new_file_publish(new_file *f);
bool dulse_new_file_rename(new_file *f); /* publishes without waiting for the disk */

/* The status for a failure that has set errno. */
static inline dulse_status file_failure(void)
{
    return errno == ENOMEM ? DULSE_ERROR_MEMORY : DULSE_ERROR_FILE;
}

/* Discards the file unless it was published. Keeps errno. */
void dulse_new_file_close(new_file *f);

#endif
