/* An open index or archive. */
#include "python/batch.h"

#include <unistd.h>

static stored_file file_of(PyObject *self)
{
    return ((stored_object *)self)->file;
}

static bool open_stored(const char *path, stored_file *file)
{
    if (access(path, R_OK) != 0) return PyErr_SetFromErrnoWithFilename(PyExc_OSError, path);
    diagnostics log = {0};
    PyThreadState *state = PyEval_SaveThread();
    const bool opened = open_if_stored(path, file, &log);
    PyEval_RestoreThread(state);
    if (!opened) return raise_logged(&log);
    return is_stored(*file) ||
           PyErr_Format(PyExc_ValueError, "%s is neither an index nor an archive", path);
}

static PyObject *new_stored(PyTypeObject *type, PyObject *args, PyObject *Py_UNUSED(keywords))
{
    PyObject *path = NULL;
    if (!PyArg_ParseTuple(args, "O&", PyUnicode_FSConverter, &path)) return NULL;
    PyObject *self = PyType_GenericAlloc(type, 0);
    if (self && !open_stored(PyBytes_AsString(path), &((stored_object *)self)->file))
        Py_CLEAR(self);
    Py_DECREF(path);
    return self;
}

static void dealloc(PyObject *self)
{
    stored_close(file_of(self));
    free_instance(self);
}

static Py_ssize_t length(PyObject *self)
{
    return (Py_ssize_t)stored_count(file_of(self));
}

static PyObject *is_index(PyObject *self, PyObject *Py_UNUSED(nothing))
{
    return PyBool_FromLong(file_of(self).index != NULL);
}

static PyObject *describe(PyObject *self, PyObject *number, bool with_letters)
{
    const uint64_t i = PyLong_AsUnsignedLongLong(number);
    if (PyErr_Occurred()) return NULL;
    whole_text text;
    const dulse_status status = stored_text(file_of(self), i, with_letters, &text);
    if (status != DULSE_OK) return raise_status(status);
    if (!with_letters) return decode_name(text.name);
    return text.string ? copy_string(text.string)
                       : PyBytes_FromStringAndSize(text.letters, (Py_ssize_t)text.length);
}

static PyObject *name(PyObject *self, PyObject *number)
{
    return describe(self, number, false);
}

static PyObject *letters(PyObject *self, PyObject *number)
{
    return describe(self, number, true);
}

PyObject *store(PyObject *Py_UNUSED(module), PyObject *args)
{
    PyObject *texts = NULL;
    const char *path = NULL;
    int alphabet = 0, as_index = 0;
    if (!PyArg_ParseTuple(args, "yOip", &path, &texts, &alphabet, &as_index)) return NULL;
    watchman w = {0};
    batch b = {.alphabet = (dulse_alphabet)alphabet, .watch = &w};
    bool ok = batch_of_texts(&b, texts);
    if (ok) {
        release_gil(&w);
        const dulse_status status = as_index ? dulse_index_write(b.texts, b.alphabet, path)
                                             : dulse_archive_write(b.texts, path);
        ok = regain_gil(&w); /* which keeps errno */
        if (ok && status == DULSE_ERROR_FILE)
            ok = PyErr_SetFromErrnoWithFilename(PyExc_OSError, path);
        ok = ok && (status == DULSE_OK || raise_for_texts(&b, status));
    }
    batch_free(&b);
    return ok ? Py_NewRef(Py_None) : NULL;
}

static PyMethodDef methods[] = {
    {"_is_index", is_index, METH_NOARGS, NULL},
    {"_name", name, METH_O, NULL},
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
