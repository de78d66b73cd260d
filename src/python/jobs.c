/* The jobs of dulse/files.h. Each function's first argument is the job, as a dict. */
#include "python/batch.h"

/* It borrows from the description, which must not change. Returns NULL with an exception set. */
static dulse_job *make_job(PyObject *description, signal_check *check)
{
    static char *keys[] = {"words", "alphabet",        "edits",       "error_rate", "search",
                           "raw",   "sequence_column", "name_column", NULL};
    PyObject *words = NULL, *nothing = PyTuple_New(0);
    int alphabet = 0, raw = 0;
    unsigned long long edits = 0;
    const char *rate = NULL, *sequence_column = NULL, *name_column = NULL;
    dulse_options search;
    const bool ok = nothing && PyArg_ParseTupleAndKeywords(nothing, description, "O!iKzO&|pzz",
                                                           keys, &PyTuple_Type, &words, &alphabet,
                                                           &edits, &rate, to_options, &search, &raw,
                                                           &sequence_column, &name_column);
    Py_XDECREF(nothing);
    if (!ok) return NULL;
    search.watch_context = check;
    const dulse_job_options options = {sizeof options,
                                       (dulse_alphabet)alphabet,
                                       raw,
                                       edits,
                                       rate,
                                       &search,
                                       .listener = warn,
                                       .listener_context = check,
                                       .sequence_column = sequence_column,
                                       .name_column = name_column};
    dulse_job *job = dulse_job_new(&options);
    if (!job) PyErr_NoMemory();
    for (Py_ssize_t i = 0; job && i < PyTuple_Size(words); i++) {
        int role = 0;
        const char *word = NULL;
        if (!PyArg_ParseTuple(PyTuple_GetItem(words, i), "iy", &role, &word)) {
            dulse_job_free(job);
            return NULL;
        }
        (void)dulse_job_add(job, (dulse_role)role, word);
    }
    return job;
}

/* Regains the GIL and frees the job. Returns the fields of a Summary. */
static PyObject *finish_job(dulse_job *job, signal_check *check)
{
    const dulse_result *result = dulse_job_result(job);
    PyObject *summary =
        !regain_gil(check) ? NULL
        : result->status != DULSE_OK
            ? raise_result(result)
            : Py_BuildValue("KKKK", (unsigned long long)result->patterns,
                            (unsigned long long)result->stats->rows,
                            (unsigned long long)result->records, (unsigned long long)result->kept);
    dulse_job_free(job);
    return summary;
}

PyObject *run_search_job(PyObject *Py_UNUSED(module), PyObject *args)
{
    PyObject *description = NULL;
    dulse_search_options options = DULSE_SEARCH_OPTIONS_INIT;
    int count = 0, mates = 0, any_names = 0;
    unsigned long long flank = 0, max_length = 0;
    if (!PyArg_ParseTuple(args, "OspzKzipK", &description, &options.format, &count,
                          &options.with_columns, &flank, &options.read_group, &mates, &any_names,
                          &max_length))
        return NULL;
    options.count = (uint64_t)count;
    options.flank = flank;
    options.mates = (dulse_mates)mates;
    options.any_mate_names = (uint64_t)any_names;
    options.max_length = max_length;
    signal_check check = {0};
    dulse_job *job = make_job(description, &check);
    if (!job) return NULL;
    release_gil(&check);
    (void)dulse_job_search(job, &options);
    return finish_job(job, &check);
}

PyObject *run_filter_job(PyObject *Py_UNUSED(module), PyObject *args)
{
    PyObject *description = NULL;
    int mates = 0, modes = 0, any_names = 0;
    if (!PyArg_ParseTuple(args, "Oiip", &description, &mates, &modes, &any_names)) return NULL;
    signal_check check = {0};
    dulse_job *job = make_job(description, &check);
    if (!job) return NULL;
    const dulse_filter_options options = {sizeof options, (dulse_mates)mates, (uint64_t)modes,
                                          .any_mate_names = any_names != 0};
    release_gil(&check);
    (void)dulse_job_filter(job, &options);
    return finish_job(job, &check);
}

typedef struct pattern_list {
    PyObject *list;
    signal_check check;
} pattern_list;

static dulse_status append_pattern(void *context, const dulse_pattern *pattern)
{
    pattern_list *all = context;
    const PyGILState_STATE gil = PyGILState_Ensure();
    PyObject *letters =
        copy_letters((text_item){pattern->letters, pattern->length, pattern->string});
    PyObject *entry = letters ? Py_BuildValue("NN", decode_name(pattern->name), letters) : NULL;
    if (entry) (void)PyList_Append(all->list, entry);
    Py_XDECREF(entry);
    const dulse_status status = stop_if_raised(&all->check);
    PyGILState_Release(gil);
    return status;
}

/* Returns a list of (name, letters). */
PyObject *run_patterns_job(PyObject *Py_UNUSED(module), PyObject *args)
{
    PyObject *description = NULL, *summary = NULL;
    if (!PyArg_ParseTuple(args, "O", &description)) return NULL;
    pattern_list all = {.list = PyList_New(0)};
    dulse_job *job = all.list ? make_job(description, &all.check) : NULL;
    if (job) {
        release_gil(&all.check);
        (void)dulse_job_read_patterns(job, append_pattern, &all);
        summary = finish_job(job, &all.check);
    }
    if (!summary) Py_CLEAR(all.list);
    Py_XDECREF(summary);
    return all.list;
}
