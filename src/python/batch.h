/* Python objects as the library's batches. Letters are copied only from objects that show no
 * buffer. */
#ifndef DULSE_PYTHON_BATCH_H
#define DULSE_PYTHON_BATCH_H

#include "python/signal_check.h"

/* A pattern or a text. */
typedef struct text_item {
    const void *letters;
    size_t length;
    const dulse_string *string; /* if set, in place of the letters */
} text_item;

typedef struct batch {
    dulse_alphabet alphabet;
    uint64_t edits;      /* for patterns: k */
    PyObject *edits_of;  /* or in its place, a function from a length to k */
    signal_check *watch; /* for texts */
    bool is_to_be_stored;

    dulse_patterns *patterns;
    dulse_texts *texts;
    PyObject *owners; /* a list of whatever the library borrows from, beyond the object given */
    dulse_job *files; /* lends them, once there is one */

    size_t count;       /* of the items, except for the texts of files */
    uint64_t longest;   /* of the items; UINT64_MAX once there is a file */
    PyObject *suspects; /* a list of the first items that did not pass screen.h */

    /* For patterns. */
    PyObject *letters; /* a list of each one's str, bytes, memoryview or String */
    PyObject *names;   /* a list, once one's name is not its entry in `letters` */
    bool has_given_names;
    uint64_t shortest_hit;   /* the fewest letters that a hit of any of them may have */
    PyObject *empty, *loose; /* the place of the first with no letters, and with at most k */
} batch;

static inline pattern_names names_of(const batch *b)
{
    return (pattern_names){b->names ? b->names : b->letters, b->has_given_names};
}

/* Both take one item or many, which must outlive the batch, and return false with an exception set.
 * Call batch_free in any case. */
bool batch_of_patterns(batch *b, PyObject *patterns);
bool batch_of_texts(batch *b, PyObject *texts);

/* Whether one of the files could not be read. */
static inline bool has_bad_file(const batch *b)
{
    return b->files && dulse_job_result(b->files)->status != DULSE_OK;
}

/* Raises what made a call on these texts fail, and returns NULL. */
PyObject *raise_for_texts(const batch *b, dulse_status status);

void batch_free(batch *b);

/* Finds the letters of a str, bytes or flat buffer of bytes. They last while the object and *view,
 * which may be set to a new reference, do. Returns 0 for any other object and -1 on an error. */
int find_letters(PyObject *object, text_item *text, PyObject **view);

/* As bytes, or a String. */
static inline PyObject *copy_letters(text_item item)
{
    return item.string ? copy_string(item.string)
                       : PyBytes_FromStringAndSize(item.letters, (Py_ssize_t)item.length);
}

#endif
