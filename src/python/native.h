/* dulse._native, on Python's stable ABI. The package in python/dulse wraps it and documents it. */
#ifndef DULSE_PYTHON_NATIVE_H
#define DULSE_PYTHON_NATIVE_H

#define PY_SSIZE_T_CLEAN
#include <Python.h>

#include <errno.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#include "dulse/files.h"

/* The headers of Python 3.12 and later take no reference in these, which Python 3.11 needs. For the
 * same reason, no format may have a '#': with the headers of 3.13, those fail on older versions. */
#undef Py_RETURN_NONE
#undef Py_RETURN_NOTIMPLEMENTED
#undef Py_RETURN_TRUE
#undef Py_RETURN_FALSE
#define Py_RETURN_NONE return Py_NewRef(Py_None)
#define Py_RETURN_NOTIMPLEMENTED return Py_NewRef(Py_NotImplemented)

typedef struct string_object {
    PyObject base;
    dulse_string *string;
} string_object;

typedef struct stored_object {
    PyObject base;
    dulse_index *index; /* one of the two is set */
    dulse_archive *archive;
} stored_object;

/* Made when the module is imported. The package then supplies the subclasses of Rows. */
typedef struct native_types {
    PyTypeObject *string, *stored, *rows, *hit, *range;
    PyTypeObject *hits, *ranges;
} native_types;

/* The functions of the package that deal with whatever is not plain letters. */
typedef struct package_hooks {
    PyObject *unpack, *refuse, *review, *warn_of_everywhere, *warn_of_lengths;
} package_hooks;

extern native_types types;
extern package_hooks hooks;
extern PyType_Spec rows_spec, searcher_spec, stored_spec, string_spec;
extern PyStructSequence_Desc hit_description, range_description;

/* These set an exception and return NULL. */
PyObject *raise_status(dulse_status status);
PyObject *raise_result(const dulse_result *result);

/* Converts (report, strands, engine, modes, threads) to dulse_options, for "O&". */
int to_options(PyObject *numbers, void *options);

/* Frees an instance of one of the module's types, once its fields have been. */
void free_instance(PyObject *self);

/* What self[key] asks for. A single index may still be out of range. */
typedef struct selection {
    bool is_slice;
    Py_ssize_t start, step, count;
} selection;

/* Returns false with an exception set. */
bool read_subscript(PyObject *key, Py_ssize_t length, selection *chosen);

/* What a batch's patterns are called. The list has a str for each, or bytes until first used. */
typedef struct pattern_names {
    PyObject *list;
    bool are_given; /* or else all are the patterns' letters */
} pattern_names;

/* An empty instance of a subclass of Rows, and the rows that dulse_collect fills. */
PyObject *new_rows(PyTypeObject *type, pattern_names names, dulse_rows **rows);

/* A String with the letters of an archive's. */
PyObject *copy_string(const dulse_string *string);

/* store(path, texts, alphabet, as_index) */
PyObject *store(PyObject *module, PyObject *args);

/* search_job, filter_job and read_patterns, whose arguments _native.pyi names. */
PyObject *run_search_job(PyObject *module, PyObject *args);
PyObject *run_filter_job(PyObject *module, PyObject *args);
PyObject *run_patterns_job(PyObject *module, PyObject *args);

/* For the result of a call that is made only for its effect. */
static inline bool succeeded(PyObject *result)
{
    Py_XDECREF(result);
    return result != NULL;
}

/* Names are bytes in files, and need not be UTF-8. */
static inline PyObject *decode_name(const char *name)
{
    return PyUnicode_DecodeUTF8(name, (Py_ssize_t)strlen(name), "surrogateescape");
}

#endif
