/* The texts of a list of files: those of indexes and archives, and those of the other files as far
 * as they have been read ahead into memory. If that reaches the end of the files, they can be
 * searched any number of times; if not, once, with the rest streaming after them. */
#ifndef DULSE_IO_RECORDS_TEXT_SET_H
#define DULSE_IO_RECORDS_TEXT_SET_H

#include "io/records/stored_file.h"
#include "io/records/text_files.h"

/* A stored file, all of whose texts count as held; or a run of other files. */
typedef struct text_source {
    const char *path; /* of its first file */
    stored_file stored;
    text_files files;
    buffer letters, names;
    buffer records; /* where each text and its name begin */
    bool complete;  /* nothing is left to read */
    bool ends_mid_text;
    size_t next_record, next_letter; /* of those held, while they are being streamed */
    uint64_t texts_read;             /* from its files, whether or not they are still held */
    uint64_t texts_dropped;          /* those of them that are not */
    size_t longest_read, letters_in_text;
    /* For each of its files, texts_read at its end; until then UINT64_MAX. Rows are written, and
     * look at these, while later texts are read. */
    _Atomic uint64_t *file_ends;
    size_t files_ended;
} text_source;

uint64_t held_count(const text_source *source);
size_t held_bytes(const text_source *source); /* in memory */

/* Valid until more is read. The texts of an index are verified if their letters are asked for. */
dulse_status held_text(const text_source *source, uint64_t number, bool with_letters,
                       whole_text *text);

/* Reads on until at least this much is held, or to the end. */
bool hold_texts(text_source *source, size_t bytes);

/* Reads to the end of the text that is partly held, if there is one, or else of the next. */
bool hold_one_text(text_source *source);

/* Adds the texts held, which must be whole, and none of the rest. The batch borrows them. */
dulse_status add_held_texts(const text_source *source, dulse_texts *batch);

/* Makes room for the next texts. Those held must be whole. */
void drop_held_texts(text_source *source);

/* For messages: the only file of a source, or the one being read, or else NULL. */
const char *source_file_name(const text_source *source);

/* A zeroed set is empty. */
typedef struct text_set {
    text_source *sources;
    size_t source_count;
    dulse_texts *batch; /* after text_set_seal */
    diagnostics *log;
    _Atomic uint64_t *file_ends; /* those of all the sources */
} text_set;

/* Opens the indexes and archives among files not yet read. Call text_set_free even if this fails.
 */
bool text_set_open(text_set *set, text_files files);

/* Reads ahead until this much is in memory. */
bool text_set_hold(text_set *set, size_t bytes);

/* Of those that have been read, and of all that are stored. */
size_t longest_text(const text_set *set);

/* Whether its texts can be searched more than once. */
bool text_set_is_held(const text_set *set);

/* Both add all the texts, to the caller's batch or the set's own. It must read no more afterwards.
 */
bool text_set_add_to(text_set *set, dulse_texts *batch);
bool text_set_seal(text_set *set);

/* Logs why a call that read the texts failed, unless the log knows already. Returns false. */
bool text_set_fail(const text_set *set, dulse_status status, diagnostics *log);

void text_set_free(text_set *set);

/* Where the texts of one search are to be found. */
typedef struct text_view {
    const text_source *sources; /* the texts are theirs, one source after another */
    const uint64_t *chosen;     /* or NULL; if only some were searched, their numbers */
} text_view;

/* As held_text, for a text as that search numbers them. */
dulse_status viewed_text(text_view view, uint64_t number, bool with_letters, whole_text *text);

/* The path of that text's file. The text may be one that was streamed. */
const char *viewed_path(text_view view, uint64_t number);

#endif
