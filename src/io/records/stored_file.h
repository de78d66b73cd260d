/* Indexes and archives among the inputs. The library opens them by name, so unlike the others they
 * must be real files. */
#ifndef DULSE_IO_RECORDS_STORED_FILE_H
#define DULSE_IO_RECORDS_STORED_FILE_H

#include "dulse/strings.h"
#include "io/stream/input.h"

/* A text of which any letter is at hand: in memory, or as a compressed string. */
typedef struct whole_text {
    const char *name;
    const void *letters;
    size_t length;
    const dulse_string *string; /* if set, in place of the letters */
} whole_text;

/* The letters must be within the text, and so this cannot fail. */
static inline void copy_letters_of(whole_text text, uint64_t from, size_t count, void *to)
{
    if (text.string)
        (void)dulse_fragment_read((dulse_fragment){text.string, from, from + count}, to);
    else
        memcpy(to, (const char *)text.letters + from, count);
}

/* The batch borrows it. */
static inline dulse_status add_whole_text(whole_text text, dulse_texts *batch)
{
    return text.string ? dulse_texts_add_string(batch, text.string, text.name)
                       : dulse_texts_add(batch, text.letters, text.length, text.name);
}

/* At most one of the two is set. */
typedef struct stored_file {
    dulse_index *index;
    dulse_archive *archive;
} stored_file;

static inline bool is_stored(stored_file file)
{
    return file.index || file.archive;
}

/* Leaves the file zeroed if it is of neither kind, without touching a pipe.
 * Returns false if it is of one but cannot be opened. */
bool open_if_stored(const char *path, stored_file *file, diagnostics *log);

uint64_t stored_count(stored_file file);

/* Of all the texts of an archive, but at most UINT64_MAX. */
uint64_t archive_letters(const dulse_archive *archive);

/* An archive gives a string. An index gives letters if they are asked for, and verifies them. */
dulse_status stored_text(stored_file file, uint64_t number, bool with_letters, whole_text *text);

/* Logs a status that came from such a file, with its cure. Returns false. */
bool fail_for_stored(diagnostics *log, stored_kind kind, dulse_status status);

void stored_close(stored_file file);

#endif
