/* New files for the command's output. Beyond what base/new_file.h does, a draft that has a name
 * goes away if the process is interrupted, and publishing can be undone. */
#ifndef DULSE_IO_OUTPUT_TEMPORARY_H
#define DULSE_IO_OUTPUT_TEMPORARY_H

#include <stdbool.h>
#include <stddef.h>

typedef struct temporary temporary;

/* The length of a path up to and including its last slash. */
size_t folder_length(const char *path);

/* Returns a descriptor for the caller to close, or -1 with errno set. Free the file in any case. */
int temporary_create(temporary **created, const char *final_path);

/* Gives it its final name, while signals are deferred. On failure errno is set. */
bool temporary_rename(temporary *file, bool revocably);

/* Puts back what had that name before. */
void temporary_revoke(temporary *file);

/* Removes it unless it has been renamed. Takes NULL. */
void temporary_free(temporary *file);

#endif
