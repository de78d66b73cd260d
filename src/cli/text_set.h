/* The texts of a command line as one batch: indexes, archives, and runs of other files between
 * them. */
#ifndef DULSE_CLI_TEXT_SET_H
#define DULSE_CLI_TEXT_SET_H

#include "cli/arguments.h"
#include "io/records/held_texts.h"
#include "io/records/stored_file.h"

typedef struct text_source {
    const char *path; /* of the stored file, if it is one */
    stored_file stored;
    held_texts files;
} text_source;

/* A zeroed set is empty. */
typedef struct text_set {
    text_source *sources;
    size_t source_count;
    dulse_texts *batch; /* after text_set_seal */
    diagnostics *log;
} text_set;

/* Opens the indexes and archives. Call text_set_free even if this fails. */
bool text_set_open(text_set *set, const arguments *args, diagnostics *log);

/* Reads ahead until this much is in memory. Sets *all if the batch can then be searched again. */
bool text_set_hold(text_set *set, size_t bytes, bool *all);

bool text_set_seal(text_set *set);

/* The texts of a stored file, or those held of other files. */
uint64_t source_text_count(const text_source *source);

/* One of them. Those of an index are verified if their letters are asked for. */
dulse_status source_text(const text_source *source, uint64_t number, bool with_letters,
                         whole_text *text);

/* For messages: the only file of a source, or the one being read, or else NULL. */
const char *source_file_name(const text_source *source);

/* Logs why a call that read the batch failed, unless its reader has. Returns false. */
bool text_set_fail(const text_set *set, dulse_status status);

/* The same for a call that wrote the batch to a file. */
bool text_set_fail_to_store(const text_set *set, stored_kind kind, const char *path,
                            dulse_status status);

void text_set_free(text_set *set);

#endif
