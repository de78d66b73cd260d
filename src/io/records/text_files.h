/* The texts of a list of files as one stream for dulse_texts_stream. Each file is opened when its
 * turn comes. */
#ifndef DULSE_IO_RECORDS_TEXT_FILES_H
#define DULSE_IO_RECORDS_TEXT_FILES_H

#include "io/records/letter_checks.h"
#include "io/records/records.h"

typedef struct text_files {
    const char *const *paths;
    size_t path_count;
    bool raw; /* each file, decompressed, is one text named by its path */
    read_settings settings;
    diagnostics *log;
    bool is_copied; /* the records are written out again */

    size_t opened; /* how many of the paths */
    stream *in;
    record_reader records;
    bool in_text;
    letter_checks checks;
} text_files;

static inline text_files text_files_of(const char *const *paths, size_t count, bool raw,
                                       read_settings settings, diagnostics *log)
{
    return (text_files){paths, count, raw, settings, .log = log};
}

/* A dulse_reader. After a failure, the log has the message. */
dulse_status text_files_read(void *context, dulse_piece *piece);

/* Opens the next file ahead of its first read. None may be open. */
bool text_files_open_next(text_files *files);

void text_files_close(text_files *files);

#endif
