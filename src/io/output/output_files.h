/* The outputs of a job: standard output, devices, pipes, and files. Either all the files appear
 * under their names, complete, or none does. */
#ifndef DULSE_IO_OUTPUT_OUTPUT_FILES_H
#define DULSE_IO_OUTPUT_OUTPUT_FILES_H

#include <limits.h>
#include <stdatomic.h>

#include "base/new_file.h"
#include "io/stream/compression.h"

typedef struct output_file {
    const char *name;         /* for messages */
    const codec *compression; /* that its name promises, or NULL; writers must see to it */
    int descriptor;
    bool is_terminal, is_pipe;
    bool has_written;
    bool within_line; /* of a terminal */
    bool is_unread;   /* a pipe that was closed at its other end */
    size_t sent;      /* of the bytes in hand */

    bool is_draft; /* it is a file, and the rest applies */
    new_file draft;
    char spare_path[PATH_MAX]; /* a second name for the file that it replaces, or "" */
    bool replaces_nothing;
} output_file;

/* A zeroed set is empty. */
typedef struct output_files {
    output_file *files;
    size_t count;
    struct pollfd *polls;
    diagnostics *log;
    atomic_bool has_changed_name; /* and has said so */
    atomic_bool locked;           /* guards the count, the drafts' names and the next field */
    bool abandoned;
} output_files;

/* What messages call the output at `path`. */
const char *output_name(const char *path);

/* "-" is standard output. Call output_files_close even if this fails. */
bool output_files_open(output_files *set, const char *const *paths, size_t count, diagnostics *log);

/* Writes contents[i] to file i. A pipe whose reader has left takes no more; if nothing else is
 * left, the log fails as DULSE_STOPPED. */
bool output_files_write(output_files *set, const buffer *contents);

/* Gives the files their names. */
bool output_files_finish(output_files *set);

/* Removes what has not been finished. Safe in a signal handler, and on any thread. */
void output_files_abandon(output_files *set);

void output_files_close(output_files *set);

#endif
