#include "python/native.h"

native_types types;
package_hooks hooks;

static PyObject *raise_as(dulse_status status, const char *message)
{
    if (status == DULSE_ERROR_MEMORY) return PyErr_NoMemory();
    return PyErr_Format(status == DULSE_ERROR_LIMIT       ? PyExc_OverflowError
                        : status == DULSE_ERROR_TEMP_FILE ? PyExc_OSError
                                                          : PyExc_ValueError,
                        "%s", message);
}

PyObject *raise_status(dulse_status status)
{
    return raise_as(status, dulse_status_message(status));
}

PyObject *raise_result(const dulse_result *result)
{
    const int number = result->status == DULSE_STOPPED ? EPIPE : result->error_number;
    if (number == 0) return raise_as(result->status, result->message);
    PyObject *arguments = Py_BuildValue("iN", number, decode_name(result->message));
    if (arguments) PyErr_SetObject(PyExc_OSError, arguments);
    Py_XDECREF(arguments);
    return NULL;
}

void free_instance(PyObject *self)
{
    PyTypeObject *type = Py_TYPE(self);
    ((freefunc)PyType_GetSlot(type, Py_tp_free))(self);
    Py_DECREF((PyObject *)type);
}

bool read_subscript(PyObject *key, Py_ssize_t length, selection *chosen)
{
    *chosen = (selection){.is_slice = PySlice_Check(key)};
    if (!chosen->is_slice) {
        const Py_ssize_t i = PyNumber_AsSsize_t(key, PyExc_IndexError);
        chosen->start = i < 0 ? i + length : i;
        return i != -1 || !PyErr_Occurred();
    }
    Py_ssize_t stop = 0;
    if (PySlice_Unpack(key, &chosen->start, &stop, &chosen->step) != 0) return false;
    chosen->count = PySlice_AdjustIndices(length, &chosen->start, &stop, chosen->step);
    return true;
}

static PyObject *use_row_classes(PyObject *Py_UNUSED(module), PyObject *args)
{
    PyObject *hits = NULL, *ranges = NULL;
    if (!PyArg_ParseTuple(args, "O!O!", &PyType_Type, &hits, &PyType_Type, &ranges)) return NULL;
    if (!PyType_IsSubtype((PyTypeObject *)hits, types.rows) ||
        !PyType_IsSubtype((PyTypeObject *)ranges, types.rows))
        return raise_status(DULSE_ERROR_ARGUMENT);
    types.hits = (PyTypeObject *)Py_NewRef(hits);
    types.ranges = (PyTypeObject *)Py_NewRef(ranges);
    Py_RETURN_NONE;
}

static PyObject *use_hooks(PyObject *Py_UNUSED(module), PyObject *args)
{
    if (!PyArg_ParseTuple(args, "OOOOO", &hooks.unpack, &hooks.refuse, &hooks.review,
                          &hooks.warn_of_everywhere, &hooks.warn_of_lengths))
        return NULL;
    Py_INCREF(args); /* which keeps them for good */
    Py_RETURN_NONE;
}

static PyTypeObject *add_type(PyObject *module, void *type)
{
    return type && PyModule_AddType(module, type) == 0 ? type : NULL;
}

static bool add_engine_names(PyObject *module)
{
    PyObject *names = PyList_New(0);
    for (dulse_engine engine = 0; names && dulse_engine_describe(engine); engine++) {
        PyObject *name = PyUnicode_FromString(dulse_engine_describe(engine)->name);
        if (!name || PyList_Append(names, name) != 0) Py_CLEAR(names);
        Py_XDECREF(name);
    }
    const bool ok = names && PyModule_AddObjectRef(module, "engines", names) == 0;
    Py_XDECREF(names);
    return ok;
}

static bool fill_module(PyObject *module)
{
    return (types.string = add_type(module, PyType_FromSpec(&string_spec))) &&
           (types.stored = add_type(module, PyType_FromSpec(&stored_spec))) &&
           (types.rows = types.hits = types.ranges =
                add_type(module, PyType_FromSpec(&rows_spec))) &&
           (types.hit = add_type(module, PyStructSequence_NewType(&hit_description))) &&
           (types.range = add_type(module, PyStructSequence_NewType(&range_description))) &&
           add_type(module, PyType_FromSpec(&searcher_spec)) && add_engine_names(module) &&
           PyModule_AddStringConstant(module, "version", dulse_version()) == 0;
}

PyMODINIT_FUNC PyInit__native(void)
{
    static PyMethodDef functions[] = {
        {"filter_job", run_filter_job, METH_VARARGS, NULL},
        {"read_patterns", run_patterns_job, METH_VARARGS, NULL},
        {"search_job", run_search_job, METH_VARARGS, NULL},
        {"store", store, METH_VARARGS, NULL},
        {"use_hooks", use_hooks, METH_VARARGS, NULL},
        {"use_row_classes", use_row_classes, METH_VARARGS, NULL},
        {0},
    };
    static PyModuleDef definition = {PyModuleDef_HEAD_INIT, .m_name = "dulse._native", .m_size = -1,
                                     .m_methods = functions};
    PyObject *module = PyModule_Create(&definition);
    if (module && !fill_module(module)) Py_CLEAR(module);
    return module;
}
