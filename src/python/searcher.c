#include "python/batch.h"

typedef struct searcher {
    PyObject base;
    PyObject *given; /* the patterns as they came */
    batch batch;
    PyObject *arguments; /* of __init__, after the patterns */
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

/* Once for each place, which may be NULL. A pattern that must span a text matches only there. */
static bool warn_of_everywhere(searcher *s, PyObject **place)
{
    if (!*place || s->options.modes & DULSE_GLOBAL) return true;
    if (!succeeded(PyObject_CallFunction(hooks.warn_of_everywhere, "OO", *place,
                                         place == &s->batch.empty ? Py_True : Py_False)))
        return false;
    Py_CLEAR(*place);
    return true;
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
    s->batch = (batch){.alphabet = (dulse_alphabet)alphabet,
                       .edits_of = PyLong_Check(edits) ? NULL : edits};
    if (!s->batch.edits_of) s->batch.edits = PyLong_AsUnsignedLongLongMask(edits);
    s->options = options;
    s->arguments = PyTuple_GetSlice(args, 1, PyTuple_Size(args));
    s->ready = s->arguments && batch_of_patterns(&s->batch, patterns) &&
               warn_of_everywhere(s, &s->batch.empty);
    return s->ready ? 0 : -1;
}

static void dealloc(PyObject *self)
{
    batch_free(&((searcher *)self)->batch);
    Py_XDECREF(((searcher *)self)->given);
    Py_XDECREF(((searcher *)self)->arguments);
    free_instance(self);
}

static bool is_ready(const searcher *s)
{
    return s->ready || PyErr_Format(PyExc_RuntimeError, "the Searcher was not initialised");
}

/* Where the rows go. */
typedef struct receiver {
    dulse_sink sink;
    void *context;
    bool has_all_texts; /* the patterns will be searched in no others */
} receiver;

static bool warn_of_lengths(searcher *s, const batch *texts, const dulse_options *options,
                            bool has_all_texts)
{
    /* A generous k is the way to ask for the lowest cost, whatever it is. */
    const bool wants_lowest = options->costs || options->report == DULSE_REPORT_BEST ||
                              options->report == DULSE_REPORT_BEST_PER_TEXT;
    if (!wants_lowest && !warn_of_everywhere(s, &s->batch.loose)) return false;
    const bool seem_swapped = has_all_texts && !texts->suspects && texts->longest > 0 &&
                              s->batch.count > 0 && s->batch.shortest_hit > texts->longest &&
                              !(options->modes & DULSE_GLOBAL);
    return !seem_swapped || succeeded(PyObject_CallNoArgs(hooks.warn_of_lengths));
}

static bool run(searcher *s, PyObject *texts, dulse_options options, signal_check *w, receiver to)
{
    if (!is_ready(s)) return false;
    batch b = {.alphabet = s->batch.alphabet, .watch = w};
    bool ok = batch_of_texts(&b, texts) && warn_of_lengths(s, &b, &options, to.has_all_texts);
    if (ok) {
        options.watch_context = w;
        release_gil(w);
        const dulse_status status =
            dulse_search(s->batch.patterns, b.texts, &options, to.sink, to.context);
        ok = regain_gil(w) && (status == DULSE_OK || raise_for_texts(&b, status));
    }
    batch_free(&b);
    return ok;
}

static PyObject *collect(searcher *s, PyObject *texts, dulse_report report, bool has_all_texts)
{
    dulse_options options = s->options;
    options.report = report;
    dulse_rows *rows = NULL;
    PyObject *found = new_rows(report == DULSE_REPORT_RANGES ? types.ranges : types.hits,
                               names_of(&s->batch), &rows);
    const receiver to = {dulse_collect, rows, has_all_texts};
    if (found && !run(s, texts, options, &(signal_check){0}, to)) Py_CLEAR(found);
    return found;
}

static PyObject *search(PyObject *self, PyObject *texts)
{
    return collect((searcher *)self, texts, ((searcher *)self)->options.report, false);
}

static PyObject *search_once(PyObject *self, PyObject *texts)
{
    return collect((searcher *)self, texts, ((searcher *)self)->options.report, true);
}

static PyObject *ranges(PyObject *self, PyObject *texts)
{
    if (((searcher *)self)->options.modes & DULSE_LOCI)
        return PyErr_Format(PyExc_ValueError,
                            "loci gives one hit for each site, and ranges() every start");
    return collect((searcher *)self, texts, DULSE_REPORT_RANGES, false);
}

/* A bytearray with each pattern's count or cost. */
static PyObject *summarize(searcher *s, PyObject *texts, bool counts)
{
    const size_t size = s->batch.count * (counts ? sizeof(uint64_t) : sizeof(uint32_t));
    PyObject *bytes = PyByteArray_FromStringAndSize(NULL, (Py_ssize_t)size);
    if (!bytes) return NULL;
    dulse_options options = s->options;
    void *numbers = PyByteArray_AsString(bytes);
    options.counts = counts ? numbers : NULL;
    options.costs = counts ? NULL : numbers;
    if (!run(s, texts, options, &(signal_check){0}, (receiver){0})) Py_CLEAR(bytes);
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

typedef struct stream {
    signal_check check;
    pattern_names names;
} stream;

static dulse_status tell_listener(void *context, const dulse_rows *block)
{
    signal_check *w = &((stream *)context)->check;
    const PyGILState_STATE gil = PyGILState_Ensure();
    dulse_rows *rows = NULL;
    PyObject *hits = new_rows(types.hits, ((stream *)context)->names, &rows);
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
    searcher *s = (searcher *)self;
    stream out = {.names = names_of(&s->batch)};
    if (!PyArg_ParseTuple(args, "OO", &texts, &out.check.listener) ||
        !run(s, texts, s->options, &out.check, (receiver){tell_listener, &out, false}))
        return NULL;
    Py_RETURN_NONE;
}

/* (the patterns' letters, whether names were given, the other arguments of __init__) */
static PyObject *recipe(PyObject *self, PyObject *Py_UNUSED(nothing))
{
    const searcher *s = (searcher *)self;
    if (!is_ready(s)) return NULL;
    return Py_BuildValue("OOO", s->batch.letters, s->batch.has_given_names ? Py_True : Py_False,
                         s->arguments);
}

static PyObject *get_names(PyObject *self, void *Py_UNUSED(closure))
{
    const searcher *s = (searcher *)self;
    return is_ready(s) ? Py_NewRef(names_of(&s->batch).list) : NULL;
}

static PyGetSetDef attributes[] = {{"_names", get_names, NULL, NULL, NULL}, {0}};

static PyMethodDef methods[] = {
    {"search", search, METH_O,
     "search($self, texts, /)\n--\n\nThe hits in the texts, by text, start, pattern and strand."},
    {"ranges", ranges, METH_O,
     "ranges($self, texts, /)\n--\n\nEvery start within k edits, as arithmetic progressions."},
    {"_search_once", search_once, METH_O, NULL},
    {"_recipe", recipe, METH_NOARGS, NULL},
    {"_counts", counts, METH_O, NULL},
    {"_costs", costs, METH_O, NULL},
    {"_stream", stream_hits, METH_VARARGS, NULL},
    {0},
};

static PyType_Slot slots[] = {
    {Py_tp_init, init},
    {Py_tp_dealloc, dealloc},
    {Py_tp_methods, methods},
    {Py_tp_getset, attributes},
    {0},
};

PyType_Spec searcher_spec = {"dulse._native.Searcher", sizeof(searcher), 0, Py_TPFLAGS_BASETYPE,
                             slots};
