/* Index files among the inputs. Unlike the others they are mapped, so they must be real files. */
#ifndef DULSE_IO_INDEX_FILE_H
#define DULSE_IO_INDEX_FILE_H

#include "dulse.h"
#include "io/diagnostics.h"

/* False for a pipe, which it does not touch. */
bool starts_like_index(const char *path);

/* Sets *index if the path is an index, and else to NULL, without touching a pipe.
 * Returns false if it is one but cannot be opened. */
bool open_if_index(const char *path, dulse_index **index, diagnostics *log);

/* Logs a status that came from an index, with its cure. Returns false. */
bool fail_for_index(diagnostics *log, dulse_status status);

#endif
