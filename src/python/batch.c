#include "python/batch.h"

#include <unistd.h>

/* Takes over the reference, which is NULL after an error. */
static bool keep(batch *b, PyObject *owner)
{
    if (owner && !b->owners) b->owners = PyList_New(0);
    const bool kept = owner && b->owners && PyList_Append(b->owners, owner) == 0;
    Py_XDECREF(owner);
    return kept;
}

/* ---- Letters ---- */

static int find_in_buffer(PyObject *object, text_item *text, PyObject **view)
{
    Py_buffer layout;
    /* A memoryview keeps the object from being resized. */
    *view = PyMemoryView_FromObject(object);
    if (!*view || PyObject_GetBuffer(*view, &layout, PyBUF_FULL_RO) != 0) return -1;
    const bool flat = layout.itemsize == 1 && layout.ndim <= 1,
               whole = PyBuffer_IsContiguous(&layout, 'C');
    text->letters = layout.buf;
    text->length = (size_t)layout.len;
    PyBuffer_Release(&layout);
    if (!flat || whole) return flat;
    PyErr_SetString(PyExc_ValueError, "the buffer is not contiguous; pass bytes() of it");
    return -1;
}

int find_letters(PyObject *object, text_item *text, PyObject **view)
{
    Py_ssize_t length = 0;
    if (PyBytes_Check(object)) {
        text->letters = PyBytes_AsString(object);
        length = PyBytes_Size(object);
    } else if (PyUnicode_Check(object)) {
        if (!(text->letters = PyUnicode_AsUTF8AndSize(object, &length))) return -1;
        if (length != PyUnicode_GetLength(object)) {
            PyErr_SetString(PyExc_ValueError, "a str must be ASCII, because edits and positions "
                                              "count bytes; pass its .encode()");
            return -1;
        }
    } else {
        return PyObject_CheckBuffer(object) ? find_in_buffer(object, text, view) : 0;
    }
    text->length = (size_t)length;
    return 1;
}

static bool add_pattern(batch *b, text_item text)
{
    PyObject *edits = PyLong_Check(b->edits)
                          ? Py_NewRef(b->edits)
                          : PyObject_CallFunction(b->edits, "n", (Py_ssize_t)text.length);
    const uint64_t k = edits ? PyLong_AsUnsignedLongLong(edits) : 0;
    Py_XDECREF(edits);
    if (PyErr_Occurred()) return false;
    const dulse_status status = text.string
                                    ? dulse_patterns_add_string(b->patterns, text.string, k)
                                    : dulse_patterns_add(b->patterns, text.letters, text.length, k);
    if (status == DULSE_ERROR_LETTER) {
        return PyErr_Format(PyExc_ValueError,
                            "pattern %zu has a letter that is no IUPAC nucleotide code; for "
                            "proteins or words, use alphabet=\"text\"",
                            b->pattern_count);
    }
    b->pattern_count++;
    return status == DULSE_OK || raise_status(status);
}

/* ---- Files ---- */

static bool add_stored(batch *b, const stored_object *stored)
{
    dulse_status status = stored->index ? dulse_texts_add_index(b->texts, stored->index) : DULSE_OK;
    for (uint64_t i = 0; i < dulse_archive_count(stored->archive) && status == DULSE_OK; i++) {
        const dulse_string *string = NULL;
        const char *name = NULL;
        status = dulse_archive_get(stored->archive, i, &string, &name);
        if (status == DULSE_OK) status = dulse_texts_add_string(b->texts, string, name);
    }
    return status == DULSE_OK || raise_status(status);
}

static bool add_file(batch *b, PyObject *name)
{
    PyObject *encoded = NULL;
    if (!PyUnicode_FSConverter(name, (void *)&encoded) || !keep(b, encoded)) return false;
    const char *path = PyBytes_AsString(encoded);
    if (access(path, R_OK) != 0) return PyErr_SetFromErrnoWithFilename(PyExc_OSError, path);
    const dulse_options search = {sizeof search, .watch = check_signals, .watch_context = b->watch};
    const dulse_job_options options = {sizeof options, b->alphabet, .search = &search,
                                       .listener = warn, .listener_context = b->watch};
    if (!b->files) b->files = dulse_job_new(&options);
    PyThreadState *state = PyEval_SaveThread(); /* an archive is read at once */
    const dulse_status status = dulse_texts_add_file(b->texts, b->files, path);
    PyEval_RestoreThread(state);
    return status == DULSE_OK || raise_result(dulse_job_result(b->files));
}

/* ---- Items ---- */

/* Returns 0 if the object is no single item, and -1 on an error. */
static int add_item(batch *b, PyObject *item, const char *name)
{
    text_item text = {0};
    PyObject *view = NULL;
    int found = find_letters(item, &text, &view);
    if (found < 0) Py_CLEAR(view);
    if (found < 0 || (view && !keep(b, view))) return -1;
    if (!found && PyObject_TypeCheck(item, types.string)) {
        text.string = ((string_object *)item)->string;
        text.length = dulse_string_length(text.string);
        found = 1;
    }
    if (found && b->patterns) return add_pattern(b, text) ? 1 : -1;
    if (found) {
        const dulse_status status =
            text.string ? dulse_texts_add_string(b->texts, text.string, name)
                        : dulse_texts_add(b->texts, text.letters, text.length, name);
        return status == DULSE_OK || raise_status(status) ? 1 : -1;
    }
    const bool takes_files = b->texts && !name;
    if (PyObject_HasAttrString(item, "__fspath__"))
        return !takes_files ? 0 : add_file(b, item) ? 1 : -1;
    if (takes_files && PyObject_TypeCheck(item, types.stored))
        return add_stored(b, (stored_object *)item) ? 1 : -1;
    /* Such as Biopython's Seq, which would otherwise be a batch of single letters. */
    if (!PyObject_HasAttrString(item, "__bytes__")) return 0;
    PyObject *copy = PyObject_Bytes(item);
    return keep(b, copy) ? add_item(b, copy, name) : -1;
}

static bool add_member(batch *b, PyObject *item, const char *name)
{
    const int added = add_item(b, item, name);
    if (added == 0) {
        PyErr_Format(
            PyExc_TypeError, "a %s must be str, bytes, a buffer of bytes or a String%s, not %R",
            b->patterns ? "pattern" : "text",
            b->patterns || name ? "" : ", or come from a Path, Index or Archive", Py_TYPE(item));
    }
    return added > 0;
}

static bool add_named(batch *b, PyObject *mapping)
{
    if (b->patterns) return add_member(b, mapping, NULL);
    PyObject *items = PyMapping_Items(mapping);
    bool ok = keep(b, items);
    for (Py_ssize_t i = 0; ok && i < PyList_Size(items); i++) {
        const char *name = NULL;
        PyObject *text = NULL;
        ok = PyArg_ParseTuple(PyList_GetItem(items, i), "sO;the names of texts must be str", &name,
                              &text) &&
             add_member(b, text, name);
    }
    return ok;
}

static bool add_all(batch *b, PyObject *given)
{
    const int added = add_item(b, given, NULL);
    const int named = added == 0 ? PyObject_IsInstance(given, types.mapping) : 0;
    if (added != 0 || named != 0) return added > 0 || (named > 0 && add_named(b, given));
    if (PyObject_HasAttrString(given, "read")) /* an open file, whose lines are no sequences */
        return add_member(b, given, NULL);
    /* Another thread may change a list during the search, but not this tuple. */
    PyObject *items = PySequence_Tuple(given);
    bool ok = keep(b, items);
    for (Py_ssize_t i = 0; ok && i < PyTuple_Size(items); i++)
        ok = add_member(b, PyTuple_GetItem(items, i), NULL) && PyErr_CheckSignals() == 0;
    return ok;
}

bool batch_of_patterns(batch *b, PyObject *patterns)
{
    b->patterns = dulse_patterns_new(b->alphabet);
    return b->patterns ? add_all(b, patterns) : PyErr_NoMemory() != NULL;
}

bool batch_of_texts(batch *b, PyObject *texts)
{
    b->texts = dulse_texts_new();
    return b->texts ? add_all(b, texts) : PyErr_NoMemory() != NULL;
}

PyObject *raise_for_texts(const batch *b, dulse_status status)
{
    return has_bad_file(b) ? raise_result(dulse_job_result(b->files)) : raise_status(status);
}

void batch_free(batch *b)
{
    dulse_patterns_free(b->patterns);
    dulse_texts_free(b->texts);
    dulse_job_free(b->files);
    Py_XDECREF(b->owners);
}
