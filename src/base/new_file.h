/* A file that appears under its name only when it is complete and on disk. */
#ifndef DULSE_BASE_NEW_FILE_H
#define DULSE_BASE_NEW_FILE_H

#include <stdbool.h>
#include <stddef.h>

typedef struct new_file {
    int fd;
    char *path;
    char *draft_path;
    bool has_draft_name;
} new_file;

/* On failure these set errno. The file must be closed in any case. */
bool dulse_new_file_open(new_file *f, const char *path);
bool dulse_new_file_write(new_file *f, const void *bytes, size_t count);
bool dulse_new_file_publish(new_file *f);

/* Discards the file unless it was published. Keeps errno. */
void dulse_new_file_close(new_file *f);

#endif
