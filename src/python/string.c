/* dulse.String. All are of one collection, so that any two can be joined and compared. */
#include "python/batch.h"

static dulse_strings *collection(void)
{
    static dulse_strings *only; /* the GIL guards it */
    if (!only) only = dulse_strings_new();
    return only;
}

static const dulse_string *string_of(PyObject *self)
{
    return ((string_object *)self)->string;
}

/* Takes over the string. */
static PyObject *wrap(dulse_status status, dulse_string *string)
{
    PyObject *self =
        status == DULSE_OK ? PyType_GenericAlloc(types.string, 0) : raise_status(status);
    if (self)
        ((string_object *)self)->string = string;
    else
        dulse_string_free(string);
    return self;
}

PyObject *copy_string(const dulse_string *string)
{
    dulse_string *made = NULL;
    const dulse_status status = dulse_string_copy(collection(), string, &made);
    return wrap(status, made);
}

/* Gives NotImplemented for an object that is neither letters nor a String. */
static PyObject *as_string(PyObject *object)
{
    if (PyObject_TypeCheck(object, types.string)) return Py_NewRef(object);
    text_item text = {0};
    PyObject *view = NULL, *self = NULL;
    const int found = find_letters(object, &text, &view);
    if (found > 0) {
        dulse_strings *home = collection();
        dulse_string *made = NULL;
        PyThreadState *state = PyEval_SaveThread();
        const dulse_status status = dulse_string_make(home, text.letters, text.length, &made);
        PyEval_RestoreThread(state);
        self = wrap(status, made);
    }
    Py_XDECREF(view);
    return found == 0 ? Py_NewRef(Py_NotImplemented) : self;
}

static PyObject *new_string(PyTypeObject *Py_UNUSED(type), PyObject *args,
                            PyObject *Py_UNUSED(keywords))
{
    PyObject *letters = NULL;
    PyObject *self = PyArg_ParseTuple(args, "O:String", &letters) ? as_string(letters) : NULL;
    if (self != Py_NotImplemented) return self;
    Py_DECREF(self);
    return PyErr_Format(PyExc_TypeError,
                        "a String is made of str, bytes or a buffer of bytes, not %R",
                        Py_TYPE(letters));
}

static void dealloc(PyObject *self)
{
    dulse_string_free(((string_object *)self)->string);
    free_instance(self);
}

static Py_ssize_t length(PyObject *self)
{
    return (Py_ssize_t)dulse_string_length(string_of(self));
}

static dulse_fragment all_of(PyObject *self)
{
    return (dulse_fragment){string_of(self), 0, (uint64_t)length(self)};
}

static PyObject *join(PyObject *left, PyObject *right)
{
    dulse_string *made = NULL;
    const dulse_status status = dulse_string_concat(string_of(left), string_of(right), &made);
    return wrap(status, made);
}

static PyObject *add(PyObject *a, PyObject *b)
{
    PyObject *left = as_string(a), *right = left ? as_string(b) : NULL;
    PyObject *sum = !right ? NULL
                    : left == Py_NotImplemented || right == Py_NotImplemented
                        ? Py_NewRef(Py_NotImplemented)
                        : join(left, right);
    Py_XDECREF(left);
    Py_XDECREF(right);
    return sum;
}

static PyObject *cut(PyObject *self, Py_ssize_t from, Py_ssize_t count)
{
    dulse_string *rest = NULL, *made = NULL;
    dulse_status status = dulse_string_split(string_of(self), (uint64_t)from, NULL, &rest);
    if (status == DULSE_OK) status = dulse_string_split(rest, (uint64_t)count, &made, NULL);
    dulse_string_free(rest);
    return wrap(status, made);
}

static PyObject *repeat(PyObject *self, Py_ssize_t times)
{
    if (times <= 0) return cut(self, 0, 0);
    PyObject *half = repeat(self, times / 2), *even = half ? join(half, half) : NULL;
    PyObject *all = even && times % 2 ? join(even, self) : Py_XNewRef(even);
    Py_XDECREF(half);
    Py_XDECREF(even);
    return all;
}

static PyObject *item(PyObject *self, Py_ssize_t i)
{
    uint8_t letter = 0;
    if (i < 0 ||
        dulse_fragment_read((dulse_fragment){string_of(self), (uint64_t)i, (uint64_t)i + 1},
                            &letter) != DULSE_OK)
        return PyErr_Format(PyExc_IndexError, "String index out of range");
    return PyLong_FromLong(letter);
}

static PyObject *subscript(PyObject *self, PyObject *key)
{
    selection chosen;
    if (!read_subscript(key, length(self), &chosen)) return NULL;
    if (!chosen.is_slice) return item(self, chosen.start);
    if (chosen.step != 1)
        return PyErr_Format(PyExc_ValueError, "a slice of a String takes no step");
    return cut(self, chosen.start, chosen.count);
}

static PyObject *to_bytes(PyObject *self, PyObject *Py_UNUSED(nothing))
{
    PyObject *bytes = PyBytes_FromStringAndSize(NULL, length(self));
    if (bytes) (void)dulse_fragment_read(all_of(self), PyBytes_AsString(bytes));
    return bytes;
}

static PyObject *common_prefix(PyObject *self, PyObject *other)
{
    if (!PyObject_TypeCheck(other, types.string))
        return PyErr_Format(PyExc_TypeError, "expected a String, not %R", Py_TYPE(other));
    uint64_t common = 0;
    const dulse_status status = dulse_fragment_lcp(all_of(self), all_of(other), &common);
    return status == DULSE_OK ? PyLong_FromUnsignedLongLong(common) : raise_status(status);
}

static PyObject *compare(PyObject *self, PyObject *other, int operation)
{
    if (!PyObject_TypeCheck(other, types.string) || (operation != Py_EQ && operation != Py_NE))
        Py_RETURN_NOTIMPLEMENTED;
    uint64_t common = 0;
    const dulse_status status = dulse_fragment_lcp(all_of(self), all_of(other), &common);
    const bool equal = length(self) == length(other) && common == (uint64_t)length(self);
    return status == DULSE_OK ? PyBool_FromLong(equal == (operation == Py_EQ))
                              : raise_status(status);
}

static PyObject *represent(PyObject *self)
{
    return PyUnicode_FromFormat("<dulse.String of %zd letters>", length(self));
}

static PyMethodDef methods[] = {
    {"__bytes__", to_bytes, METH_NOARGS, NULL},
    {"common_prefix", common_prefix, METH_O,
     "common_prefix($self, other, /)\n--\n\nHow many first letters two Strings share."},
    {0},
};

static PyType_Slot slots[] = {
    {Py_tp_doc, "String(letters, /)\n--\n\nUp to 2**62 letters, compressed. It never changes; +, * "
                "and slices make new ones in\nlogarithmic time. It is searched without being "
                "expanded, which bytes() does."},
    {Py_tp_new, new_string},
    {Py_tp_dealloc, dealloc},
    {Py_tp_methods, methods},
    {Py_tp_repr, represent},
    {Py_tp_richcompare, compare},
    {Py_nb_add, add},
    {Py_sq_length, length},
    {Py_sq_repeat, repeat},
    {Py_sq_item, item},
    {Py_mp_subscript, subscript},
    {0},
};

PyType_Spec string_spec = {"dulse.String", sizeof(string_object), 0, 0, slots};
