/* Temporary files, which go away if the process exits or is interrupted. */
#ifndef DULSE_IO_TEMPORARY_H
#define DULSE_IO_TEMPORARY_H

#include <stdbool.h>
#include <sys/types.h>

typedef struct temporary temporary;

/* The length of a path up to and including its last slash. */
size_t folder_length(const char *path);

/* Creates one in the folder of `final_path`. Returns a descriptor, or -1 with errno set. */
int temporary_create(temporary **created, const char *final_path, mode_t permissions);

/* Gives it its final name. On failure errno is set. */
bool temporary_rename(temporary *file);

/* Removes it, under whichever name it has. */
void temporary_revoke(temporary *file);

/* Removes it unless it has been renamed. Takes NULL. */
void temporary_free(temporary *file);

#endif
