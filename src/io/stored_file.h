/* Indexes and archives among the inputs. The library opens them by name, so unlike the others they
 * must be real files. */
#ifndef DULSE_IO_STORED_FILE_H
#define DULSE_IO_STORED_FILE_H

#include "dulse/strings.h"
#include "io/diagnostics.h"
#include "io/whole_text.h"

typedef enum stored_kind {
    NOT_STORED,
    STORED_INDEX,
    STORED_ARCHIVE
} stored_kind;

/* At most one of the two is set. */
typedef struct stored_file {
    dulse_index *index;
    dulse_archive *archive;
} stored_file;

static inline bool is_stored(stored_file file)
{
    return file.index || file.archive;
}

/* Going by the first bytes of a file. */
stored_kind stored_kind_of_head(const void *head, size_t length);

/* NOT_STORED for a pipe, which it does not touch. */
stored_kind stored_kind_of(const char *path);

/* "index" or "archive", and the command that writes one. */
const char *stored_noun(stored_kind kind);
const char *stored_command(stored_kind kind);

/* Leaves the file zeroed if it is of neither kind, without touching a pipe.
 * Returns false if it is of one but cannot be opened. */
bool open_if_stored(const char *path, stored_file *file, diagnostics *log);

uint64_t stored_count(stored_file file);

/* Of all the texts of an archive, but at most UINT64_MAX. */
uint64_t archive_letters(const dulse_archive *archive);

/* An archive gives a string. An index gives letters if they are asked for, and verifies them. */
dulse_status stored_text(stored_file file, uint64_t number, bool with_letters, whole_text *text);

/* The batch borrows them. */
dulse_status add_stored_texts(stored_file file, dulse_texts *batch);

/* Logs a status that came from such a file, with its cure. Returns false. */
bool fail_for_stored(diagnostics *log, stored_kind kind, dulse_status status);

void stored_close(stored_file file);

#endif
