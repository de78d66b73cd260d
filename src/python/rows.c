/* Results stay in the library's arrays. A row becomes a Python object only when it is asked for. */
#include "python/native.h"

typedef struct rows_object {
    PyObject base;
    dulse_rows *rows; /* hits or ranges, never both */
    pattern_names names;
} rows_object;

enum {
    PATTERN,
    TEXT,
    STRAND,
    START_OR_FIRST,
    END_OR_STEP,
    COST_OR_COUNT,
    TEXT_NAME,
    CIGAR,
    FIELD_COUNT
};

/* It follows the fields of the tuple, and is an attribute only. */
#define PATTERN_NAME_FIELD "pattern_name", "the pattern's name, or else its letters"

static PyStructSequence_Field hit_fields[] = {
    {"pattern", "the pattern's number, from 0"},
    {"text", "the text's number, from 0"},
    {"strand", "'+', or '-' where the pattern's reverse complement was found"},
    {"start", "counted from 0 along the text, on either strand"},
    {"end", "exclusive"},
    {"cost", "the number of edits"},
    {"text_name", "'' if the text has none"},
    {"cigar", "an optimal alignment in =XID; I is a pattern letter that the text lacks"},
    {PATTERN_NAME_FIELD},
    {0},
};

static PyStructSequence_Field range_fields[] = {
    {"pattern", "the pattern's number, from 0"},
    {"text", "the text's number, from 0"},
    {"strand", "'+' or '-'"},
    {"first", "the lowest start"},
    {"step", "from one start to the next"},
    {"count", "of the starts"},
    {"text_name", "'' if the text has none"},
    {PATTERN_NAME_FIELD},
    {0},
};

PyStructSequence_Desc hit_description = {"dulse.Hit", "One occurrence.", hit_fields, FIELD_COUNT};
PyStructSequence_Desc range_description = {"dulse.Range", "Evenly spaced starts of one pattern.",
                                           range_fields, CIGAR};

static dulse_rows *rows_of(PyObject *self)
{
    return ((rows_object *)self)->rows;
}

/* Either kind of row, by field. */
typedef struct row {
    uint64_t numbers[TEXT_NAME];
    const char *name, *cigar;
} row;

static row row_at(const dulse_rows *rows, Py_ssize_t i)
{
    if (rows->hit_count > 0) {
        const dulse_hit *h = &rows->hits[i];
        return (row){{h->pattern, h->text, h->strand == '-', h->start, h->end, h->cost},
                     h->text_name,
                     h->cigar};
    }
    const dulse_range *r = &rows->ranges[i];
    return (row){
        {r->pattern, r->text, r->strand == '-', r->first, r->step, r->count}, r->text_name, NULL};
}

static const char *word_of(const row *r, long field)
{
    return field == STRAND              ? (r->numbers[STRAND] ? "-" : "+")
           : field == CIGAR && r->cigar ? r->cigar
                                        : r->name;
}

static bool is_word(long field)
{
    return field == STRAND || field >= TEXT_NAME;
}

PyObject *new_rows(PyTypeObject *type, pattern_names names, dulse_rows **rows)
{
    PyObject *self = PyType_GenericAlloc(type, 0);
    if (!self) return NULL;
    ((rows_object *)self)->names = (pattern_names){Py_XNewRef(names.list), names.are_given};
    *rows = ((rows_object *)self)->rows = dulse_rows_new();
    if (*rows) return self;
    Py_DECREF(self);
    return PyErr_NoMemory();
}

/* Rows([names, whether they were given]) */
static PyObject *new_empty(PyTypeObject *type, PyObject *args, PyObject *Py_UNUSED(keywords))
{
    dulse_rows *rows = NULL;
    PyObject *list = NULL;
    int are_given = 0;
    if (!PyArg_ParseTuple(args, "|O!p", &PyList_Type, &list, &are_given)) return NULL;
    return new_rows(type, (pattern_names){list, are_given}, &rows);
}

static void dealloc(PyObject *self)
{
    dulse_rows_free(rows_of(self));
    Py_XDECREF(((rows_object *)self)->names.list);
    free_instance(self);
}

static Py_ssize_t length(PyObject *self)
{
    return (Py_ssize_t)(rows_of(self)->hit_count + rows_of(self)->range_count);
}

static PyObject *pattern_name(PyObject *self, uint64_t number)
{
    PyObject *list = ((rows_object *)self)->names.list;
    if (!list) return PyUnicode_FromString("");
    PyObject *entry = PyList_GetItem(list, (Py_ssize_t)number);
    if (!entry || !PyBytes_Check(entry)) return Py_XNewRef(entry);
    PyObject *name =
        PyUnicode_DecodeUTF8(PyBytes_AsString(entry), PyBytes_Size(entry), "surrogateescape");
    if (name) (void)PyList_SetItem(list, (Py_ssize_t)number, Py_NewRef(name));
    return name;
}

static PyObject *item(PyObject *self, Py_ssize_t i)
{
    if (i < 0 || i >= length(self)) {
        PyErr_SetString(PyExc_IndexError, "there is no such row");
        return NULL;
    }
    const row r = row_at(rows_of(self), i);
    PyObject *made = PyStructSequence_New(r.cigar ? types.hit : types.range);
    const long last = r.cigar ? FIELD_COUNT : CIGAR;
    for (long field = 0; made && field <= last; field++) {
        PyObject *value = field == last    ? pattern_name(self, r.numbers[PATTERN])
                          : is_word(field) ? decode_name(word_of(&r, field))
                                           : PyLong_FromUnsignedLongLong(r.numbers[field]);
        if (value)
            PyStructSequence_SetItem(made, field, value);
        else
            Py_CLEAR(made);
    }
    return made;
}

static PyObject *subscript(PyObject *self, PyObject *key)
{
    selection chosen;
    if (!read_subscript(key, length(self), &chosen)) return NULL;
    if (!chosen.is_slice) return item(self, chosen.start);
    PyObject *list = PyList_New(chosen.count);
    for (Py_ssize_t i = 0; list && i < PyList_Size(list); i++) {
        PyObject *one = item(self, chosen.start + i * chosen.step);
        if (!one || PyList_SetItem(list, i, one) != 0) Py_CLEAR(list);
    }
    return list ? PyObject_CallMethod(self, "_as_slice", "N", list) : NULL;
}

/* Numbers the distinct words as they first appear. -1 on an error. */
static int64_t code_of(PyObject *codes, const char *word)
{
    PyObject *key = decode_name(word);
    PyObject *code = key ? Py_XNewRef(PyDict_GetItem(codes, key)) : NULL;
    if (key && !code && (code = PyLong_FromSsize_t(PyDict_Size(codes))) &&
        PyDict_SetItem(codes, key, code) != 0)
        Py_CLEAR(code);
    const int64_t number = code ? PyLong_AsLongLong(code) : -1;
    Py_XDECREF(key);
    Py_XDECREF(code);
    return number;
}

/* _column(field, codes): a bytearray of 64-bit numbers. Words get their codes from the dict. */
static PyObject *column(PyObject *self, PyObject *args)
{
    long field = 0;
    PyObject *codes = NULL;
    if (!PyArg_ParseTuple(args, "lO!", &field, &PyDict_Type, &codes)) return NULL;
    if (field < 0 || field >= FIELD_COUNT) return raise_status(DULSE_ERROR_ARGUMENT);
    const Py_ssize_t count = length(self);
    PyObject *bytes = PyByteArray_FromStringAndSize(NULL, count * (Py_ssize_t)sizeof(int64_t));
    int64_t *numbers = bytes ? (int64_t *)PyByteArray_AsString(bytes) : NULL;
    const char *previous = NULL;
    for (Py_ssize_t i = 0; bytes && i < count; i++) {
        const row r = row_at(rows_of(self), i);
        const char *word = word_of(&r, field);
        numbers[i] = !is_word(field)                           ? (int64_t)r.numbers[field]
                     : previous && strcmp(word, previous) == 0 ? numbers[i - 1]
                                                               : code_of(codes, word);
        previous = word;
        if (numbers[i] < 0) Py_CLEAR(bytes);
    }
    return bytes;
}

/* _add(pattern, text, strand, three numbers, name as bytes[, cigar]), for unpickling. */
static PyObject *add(PyObject *self, PyObject *args)
{
    unsigned long long n[TEXT_NAME] = {0};
    int strand = 0;
    const char *name = NULL, *cigar = NULL;
    if (!PyArg_ParseTuple(args, "KKCKKKy|s", &n[PATTERN], &n[TEXT], &strand, &n[START_OR_FIRST],
                          &n[END_OR_STEP], &n[COST_OR_COUNT], &name, &cigar))
        return NULL;
    if (cigar ? rows_of(self)->range_count : rows_of(self)->hit_count)
        return raise_status(DULSE_ERROR_ARGUMENT);
    const dulse_hit hit = {n[PATTERN], n[TEXT], n[START_OR_FIRST], n[END_OR_STEP], n[COST_OR_COUNT],
                           name,       cigar,   (char)strand};
    const dulse_range range = {hit.pattern, hit.text, hit.start, hit.end,
                               hit.cost,    name,     hit.strand};
    const dulse_rows one = {&hit, cigar != NULL, &range, cigar == NULL};
    if (dulse_collect(rows_of(self), &one) != DULSE_OK) return PyErr_NoMemory();
    Py_RETURN_NONE;
}

/* _extend(rows), with rows of the same type. */
static PyObject *extend(PyObject *self, PyObject *other)
{
    if (Py_TYPE(other) != Py_TYPE(self) || other == self) return raise_status(DULSE_ERROR_ARGUMENT);
    if (dulse_collect(rows_of(self), rows_of(other)) != DULSE_OK) return PyErr_NoMemory();
    Py_RETURN_NONE;
}

/* The arguments that make empty rows with the same names. */
static PyObject *naming(PyObject *self, PyObject *Py_UNUSED(nothing))
{
    const pattern_names names = ((rows_object *)self)->names;
    return Py_BuildValue("NO", names.list ? Py_NewRef(names.list) : PyList_New(0),
                         names.are_given ? Py_True : Py_False);
}

static PyMethodDef methods[] = {
    {"_extend", extend, METH_O, NULL},
    {"_naming", naming, METH_NOARGS, NULL},
    {"_column", column, METH_VARARGS, NULL},
    {"_add", add, METH_VARARGS, NULL},
    {"__class_getitem__", Py_GenericAlias, METH_O | METH_CLASS, NULL},
    {0},
};

static PyType_Slot slots[] = {
    {Py_tp_new, new_empty},
    {Py_tp_dealloc, dealloc},
    {Py_tp_methods, methods},
    {Py_sq_length, length},
    {Py_sq_item, item},
    {Py_mp_subscript, subscript},
    {0},
};

PyType_Spec rows_spec = {"dulse._native.Rows", sizeof(rows_object), 0, Py_TPFLAGS_BASETYPE, slots};
