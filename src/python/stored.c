/* An open index or archive. */
#include "python/batch.h"

#include <sys/stat.h>
#include <unistd.h>

static stored_object *stored_of(PyObject *self)
{
    return (stored_object *)self;
}

static bool open_stored(const char *path, stored_object *stored)
{
    struct stat about;
    if (access(path, R_OK) != 0 || stat(path, &about) != 0)
        return PyErr_SetFromErrnoWithFilename(PyExc_OSError, path);
    dulse_status status = DULSE_ERROR_FORMAT;
    if (S_ISREG(about.st_mode)) { /* opening a FIFO would be felt at its other end */
        PyThreadState *state = PyEval_SaveThread();
        status = dulse_index_open(path, &stored->index);
        if (status == DULSE_ERROR_FORMAT) status = dulse_archive_open(path, &stored->archive);
        PyEval_RestoreThread(state); /* which keeps errno */
    }
    switch (status) {
    case DULSE_OK: return true;
    case DULSE_ERROR_MEMORY: return PyErr_NoMemory();
    case DULSE_ERROR_FILE: return PyErr_SetFromErrnoWithFilename(PyExc_OSError, path);
    case DULSE_ERROR_FORMAT:
        return PyErr_Format(PyExc_ValueError, "%s is neither an index nor an archive", path);
    default: return PyErr_Format(PyExc_ValueError, "%s: %s", path, dulse_status_message(status));
    }
}

static PyObject *new_stored(PyTypeObject *type, PyObject *args, PyObject *Py_UNUSED(keywords))
{
    PyObject *path = NULL;
    if (!PyArg_ParseTuple(args, "O&", PyUnicode_FSConverter, &path)) return NULL;
    PyObject *self = PyType_GenericAlloc(type, 0);
    if (self && !open_stored(PyBytes_AsString(path), stored_of(self))) Py_CLEAR(self);
    Py_DECREF(path);
    return self;
}

static void dealloc(PyObject *self)
{
    dulse_index_close(stored_of(self)->index);
    dulse_archive_close(stored_of(self)->archive);
    free_instance(self);
}

static Py_ssize_t length(PyObject *self)
{
    const stored_object *stored = stored_of(self);
    return (Py_ssize_t)(stored->index ? dulse_index_count(stored->index)
                                      : dulse_archive_count(stored->archive));
}

static PyObject *is_index(PyObject *self, PyObject *Py_UNUSED(nothing))
{
    return PyBool_FromLong(stored_of(self)->index != NULL);
}

static PyObject *describe(PyObject *self, PyObject *number, bool with_letters)
{
    const uint64_t i = PyLong_AsUnsignedLongLong(number);
    if (PyErr_Occurred()) return NULL;
    const stored_object *stored = stored_of(self);
    text_item text = {0};
    const char *name = NULL;
    const dulse_status status =
        stored->index ? dulse_index_get(stored->index, i, with_letters ? &text.letters : NULL,
                                        &text.length, &name)
                      : dulse_archive_get(stored->archive, i, &text.string, &name);
    if (status != DULSE_OK) return raise_status(status);
    if (!with_letters) return decode_name(name);
    return copy_letters(text);
}

static PyObject *name_of(PyObject *self, PyObject *number)
{
    return describe(self, number, false);
}

static PyObject *letters(PyObject *self, PyObject *number)
{
    return describe(self, number, true);
}

static dulse_status check_while_sorting(void *check, double share)
{
    (void)share;
    return check_signals(check);
}

PyObject *store(PyObject *Py_UNUSED(module), PyObject *args)
{
    PyObject *texts = NULL;
    const char *path = NULL;
    int alphabet = 0, as_index = 0;
    if (!PyArg_ParseTuple(args, "yOip", &path, &texts, &alphabet, &as_index)) return NULL;
    signal_check w = {0};
    batch b = {.alphabet = (dulse_alphabet)alphabet, .watch = &w, .is_to_be_stored = true};
    bool ok = batch_of_texts(&b, texts);
    if (ok) {
        uint64_t needed = 0;
        const dulse_index_options options = {sizeof options, b.alphabet, .needed_memory = &needed,
                                             .progress = check_while_sorting,
                                             .progress_context = &w};
        release_gil(&w);
        const dulse_status status = as_index ? dulse_index_build(b.texts, path, &options)
                                             : dulse_archive_write(b.texts, path);
        ok = regain_gil(&w); /* which keeps errno */
        if (ok && status == DULSE_ERROR_FILE && !has_bad_file(&b))
            ok = PyErr_SetFromErrnoWithFilename(PyExc_OSError, path);
        if (ok && status == DULSE_ERROR_MEMORY && needed > 0)
            ok = PyErr_Format(PyExc_MemoryError,
                              "indexing these texts takes at least %llu MB of memory",
                              (unsigned long long)needed / 1000000 + 1);
        ok = ok && (status == DULSE_OK || raise_for_texts(&b, status));
    }
    batch_free(&b);
    return ok ? Py_NewRef(Py_None) : NULL;
}

static PyMethodDef methods[] = {
    {"_is_index", is_index, METH_NOARGS, NULL},
    {"_name", name_of, METH_O, NULL},
    {"_letters", letters, METH_O, NULL},
    {0},
};

static PyType_Slot slots[] = {
    {Py_tp_new, new_stored},
    {Py_tp_dealloc, dealloc},
    {Py_tp_methods, methods},
    {Py_sq_length, length},
    {0},
};

PyType_Spec stored_spec = {"dulse._native.Stored", sizeof(stored_object), 0, Py_TPFLAGS_BASETYPE,
                           slots};
