/* The process's one temporary file, which goes away if the process exits or is interrupted. */
#ifndef DULSE_IO_TEMPORARY_H
#define DULSE_IO_TEMPORARY_H

#include <stdbool.h>
#include <sys/types.h>

/* The length of a path up to and including its last slash. */
size_t folder_length(const char *path);

/* Creates it in the folder of `final_path`. Returns a descriptor, or -1 with errno set. */
int temporary_create(const char *final_path, mode_t permissions);

/* Makes it permanent. On failure errno is set. */
bool temporary_rename(const char *final_path);

/* Does nothing if there is none. */
void temporary_remove(void);

#endif
