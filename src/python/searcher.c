#include "python/batch.h"

typedef struct searcher {
    PyObject base;
    PyObject *given; /* the patterns as they came */
    batch batch;
    dulse_options options;
    bool ready;
} searcher;

int to_options(PyObject *numbers, void *options)
{
    int report = 0, strands = 0, engine = 0, modes = 0;
    Py_ssize_t threads = 0;
    if (!PyArg_ParseTuple(numbers, "iiiin", &report, &strands, &engine, &modes, &threads)) return 0;
    *(dulse_options *)options =
        (dulse_options){sizeof(dulse_options), (dulse_report)report,       (dulse_strands)strands,
                        (dulse_engine)engine,  .threads = (size_t)threads, .modes = (uint64_t)modes,
                        .watch = check_signals};
    return 1;
}

static int init(PyObject *self, PyObject *args, PyObject *Py_UNUSED(keywords))
{
    searcher *s = (searcher *)self;
    PyObject *patterns = NULL, *edits = NULL;
    int alphabet = 0;
    dulse_options options;
    if (!PyArg_ParseTuple(args, "OOiO&", &patterns, &edits, &alphabet, to_options, &options))
        return -1;
    if (s->given) {
        PyErr_SetString(PyExc_RuntimeError, "a Searcher's patterns cannot change; make another");
        return -1;
    }
    s->given = Py_NewRef(patterns);
    s->batch = (batch){.alphabet = (dulse_alphabet)alphabet, .edits = edits};
    s->options = options;
    s->ready = batch_of_patterns(&s->batch, patterns);
    return s->ready ? 0 : -1;
}

static void dealloc(PyObject *self)
{
    batch_free(&((searcher *)self)->batch);
    Py_XDECREF(((searcher *)self)->given);
    free_instance(self);
}

static bool run(const searcher *s, PyObject *texts, dulse_options options, signal_check *w,
                dulse_sink sink, void *context)
{
    if (!s->ready) return PyErr_Format(PyExc_RuntimeError, "the Searcher was not initialised");
    batch b = {.alphabet = s->batch.alphabet, .watch = w};
    bool ok = batch_of_texts(&b, texts);
    if (ok) {
        options.watch_context = w;
        release_gil(w);
        const dulse_status status =
            dulse_search(s->batch.patterns, b.texts, &options, sink, context);
        ok = regain_gil(w) && (status == DULSE_OK || raise_for_texts(&b, status));
    }
    batch_free(&b);
    return ok;
}

static PyObject *collect(const searcher *s, PyObject *texts, dulse_report report)
{
    dulse_options options = s->options;
    options.report = report;
    dulse_rows *rows = NULL;
    PyObject *found = new_rows(report == DULSE_REPORT_RANGES ? types.ranges : types.hits, &rows);
    if (found && !run(s, texts, options, &(signal_check){0}, dulse_collect, rows)) Py_CLEAR(found);
    return found;
}

static PyObject *search(PyObject *self, PyObject *texts)
{
    return collect((searcher *)self, texts, ((searcher *)self)->options.report);
}

static PyObject *ranges(PyObject *self, PyObject *texts)
{
    return collect((searcher *)self, texts, DULSE_REPORT_RANGES);
}

/* A bytearray with each pattern's count or cost. */
static PyObject *summarize(const searcher *s, PyObject *texts, bool counts)
{
    const size_t size = s->batch.pattern_count * (counts ? sizeof(uint64_t) : sizeof(uint32_t));
    PyObject *bytes = PyByteArray_FromStringAndSize(NULL, (Py_ssize_t)size);
    if (!bytes) return NULL;
    dulse_options options = s->options;
    void *numbers = PyByteArray_AsString(bytes);
    options.counts = counts ? numbers : NULL;
    options.costs = counts ? NULL : numbers;
    if (!run(s, texts, options, &(signal_check){0}, NULL, NULL)) Py_CLEAR(bytes);
    return bytes;
}

static PyObject *counts(PyObject *self, PyObject *texts)
{
    return summarize((searcher *)self, texts, true);
}

static PyObject *costs(PyObject *self, PyObject *texts)
{
    return summarize((searcher *)self, texts, false);
}

static dulse_status tell_listener(void *context, const dulse_rows *block)
{
    signal_check *w = context;
    const PyGILState_STATE gil = PyGILState_Ensure();
    dulse_rows *rows = NULL;
    PyObject *hits = new_rows(types.hits, &rows);
    if (hits && (dulse_collect(rows, block) == DULSE_OK || PyErr_NoMemory()))
        Py_XDECREF(PyObject_CallFunctionObjArgs(w->listener, hits, NULL));
    Py_XDECREF(hits);
    const dulse_status status = stop_if_raised(w);
    PyGILState_Release(gil);
    return status;
}

static PyObject *stream_hits(PyObject *self, PyObject *args)
{
    PyObject *texts = NULL;
    signal_check w = {0};
    if (!PyArg_ParseTuple(args, "OO", &texts, &w.listener) ||
        !run((searcher *)self, texts, ((searcher *)self)->options, &w, tell_listener, &w))
        return NULL;
    Py_RETURN_NONE;
}

static PyMethodDef methods[] = {
    {"search", search, METH_O,
     "search($self, texts, /)\n--\n\nThe hits in the texts, by text, start, pattern and strand."},
    {"ranges", ranges, METH_O,
     "ranges($self, texts, /)\n--\n\nEvery start within k edits, as arithmetic progressions."},
    {"_counts", counts, METH_O, NULL},
    {"_costs", costs, METH_O, NULL},
    {"_stream", stream_hits, METH_VARARGS, NULL},
    {0},
};

static PyType_Slot slots[] = {
    {Py_tp_init, init},
    {Py_tp_dealloc, dealloc},
    {Py_tp_methods, methods},
    {0},
};

PyType_Spec searcher_spec = {"dulse._native.Searcher", sizeof(searcher), 0, Py_TPFLAGS_BASETYPE,
                             slots};
