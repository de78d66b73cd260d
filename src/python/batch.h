/* Python objects as the library's batches. Letters are copied only from objects that show no
 * buffer. */
#ifndef DULSE_PYTHON_BATCH_H
#define DULSE_PYTHON_BATCH_H

#include "python/watchman.h"

typedef struct batch {
    dulse_alphabet alphabet;
    PyObject *edits; /* for patterns: k, or a function from a length to k */
    watchman *watch; /* for texts */

    dulse_patterns *patterns;
    dulse_texts *texts;
    size_t pattern_count;
    PyObject *owners; /* a list of whatever the library borrows from, beyond the object given */
    diagnostics *log; /* once there is a file */
} batch;

/* Both take one item or many, which must outlive the batch, and return false with an exception set.
 * Call batch_free in any case. */
bool batch_of_patterns(batch *b, PyObject *patterns);
bool batch_of_texts(batch *b, PyObject *texts);

/* Raises what made a call on these texts fail, and returns NULL. */
PyObject *raise_for_texts(const batch *b, dulse_status status);

void batch_free(batch *b);

/* Finds the letters of a str, bytes or flat buffer of bytes. They last while the object and *view,
 * which may be set to a new reference, do. Returns 0 for any other object and -1 on an error. */
int find_letters(PyObject *object, whole_text *text, PyObject **view);

#endif
