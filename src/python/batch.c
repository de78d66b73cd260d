#include "python/batch.h"

#include "python/screen.h"

#include <unistd.h>

enum {
    MOST_SUSPECTS = 16,
    JUDGED_LETTERS = 4096, /* as many as a path may have */
    WHOLE_ARGUMENT = -1
};

/* An object in the argument. */
typedef struct member {
    PyObject *object;
    Py_ssize_t position; /* or WHOLE_ARGUMENT */
    PyObject *name;      /* any object, or NULL */
} member;

/* The fields of a Place of dulse/_mistakes.py. */
static PyObject *place_of(const batch *b, member m)
{
    return Py_BuildValue("sinO", b->patterns ? "pattern" : "text", (int)b->alphabet, m.position,
                         m.name ? m.name : Py_None);
}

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
    /* The exact checks are inline, and the others are calls. */
    if (PyBytes_CheckExact(object) || (!PyUnicode_CheckExact(object) && PyBytes_Check(object))) {
        text->letters = PyBytes_AsString(object);
        length = PyBytes_Size(object);
    } else if (PyUnicode_CheckExact(object) || PyUnicode_Check(object)) {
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

/* Raises an error that names the item: the current one, or else that of a wrong letter. */
static bool refuse(const batch *b, member m)
{
    PyObject *error[3] = {0};
    PyErr_Fetch(&error[0], &error[1], &error[2]);
    PyErr_NormalizeException(&error[0], &error[1], &error[2]);
    Py_XDECREF(PyObject_CallFunction(hooks.refuse, "NOO", place_of(b, m), m.object,
                                     error[1] ? error[1] : Py_None));
    for (int i = 0; i < 3; i++)
        Py_XDECREF(error[i]);
    return false;
}

static bool passes_screen(const batch *b, member m, text_item text)
{
    if (text.string) return true;
    if (b->is_to_be_stored && m.position == WHOLE_ARGUMENT) return false;
    if (b->alphabet == DULSE_ALPHABET_TEXT || b->alphabet == DULSE_ALPHABET_BYTES)
        return !PyUnicode_Check(m.object) || passes_as_words(text.letters, text.length);
    return b->patterns ? passes_as_nucleotide_pattern(text.letters, text.length)
                       : passes_as_nucleotides(text.letters, text.length);
}

static bool add_suspect(batch *b, member m, text_item text)
{
    if (!b->suspects && !(b->suspects = PyList_New(0))) return false;
    if (PyList_Size(b->suspects) == MOST_SUSPECTS) return true;
    text.length = min_size(text.length, JUDGED_LETTERS);
    PyObject *suspect = Py_BuildValue("NNO", place_of(b, m), copy_letters(text),
                                      PyUnicode_Check(m.object) ? Py_True : Py_False);
    const bool ok = suspect && PyList_Append(b->suspects, suspect) == 0;
    Py_XDECREF(suspect);
    return ok;
}

/* Results outlive the batch, and so must not hold on to a buffer for its name. */
static bool name_pattern(batch *b, member m, text_item text, PyObject *view)
{
    const bool is_own_name = !m.name && !view && !text.string;
    if (!is_own_name && !b->names && !(b->names = PySequence_List(b->letters))) return false;
    if (PyList_Append(b->letters, view ? view : m.object) != 0) return false;
    if (!b->names) return true;
    b->has_given_names |= m.name != NULL;
    PyObject *name = is_own_name                                   ? Py_NewRef(m.object)
                     : m.name && PyBytes_Check(m.name)             ? Py_NewRef(m.name)
                     : m.name                                      ? PyObject_Str(m.name)
                     : text.string || text.length > JUDGED_LETTERS ? PyUnicode_FromString("")
                                                                   : copy_letters(text);
    const bool ok = name && PyList_Append(b->names, name) == 0;
    Py_XDECREF(name);
    return ok;
}

static bool add_pattern(batch *b, member m, text_item text, PyObject *view)
{
    uint64_t k = b->edits;
    if (b->edits_of) {
        PyObject *edits = PyObject_CallFunction(b->edits_of, "n", (Py_ssize_t)text.length);
        if (edits) k = PyLong_AsUnsignedLongLong(edits);
        Py_XDECREF(edits);
        if (PyErr_Occurred()) return false;
    }
    const dulse_status status = text.string
                                    ? dulse_patterns_add_string(b->patterns, text.string, k)
                                    : dulse_patterns_add(b->patterns, text.letters, text.length, k);
    if (status == DULSE_ERROR_LETTER) return refuse(b, m);
    if (status != DULSE_OK) return raise_status(status);
    const uint64_t shortest_hit = text.length > k ? text.length - k : 0;
    if (shortest_hit < b->shortest_hit) b->shortest_hit = shortest_hit;
    PyObject **first = text.length == 0 ? &b->empty : &b->loose;
    if (shortest_hit == 0 && !*first && !(*first = place_of(b, m))) return false;
    return name_pattern(b, m, text, view);
}

/* Lasts as long as the batch. NULL on an error. */
static const char *encode_name(batch *b, PyObject *name)
{
    Py_ssize_t size = 0;
    const char *letters = PyUnicode_CheckExact(name) ? PyUnicode_AsUTF8AndSize(name, &size) : NULL;
    if (!letters) {
        PyErr_Clear();
        PyObject *word = PyBytes_Check(name) ? NULL : PyObject_Str(name);
        PyObject *bytes = PyBytes_Check(name) ? Py_NewRef(name)
                          : word ? PyUnicode_AsEncodedString(word, "utf-8", "surrogateescape")
                                 : NULL;
        Py_XDECREF(word);
        if (!keep(b, bytes)) return NULL;
        letters = PyBytes_AsString(bytes);
        size = PyBytes_Size(bytes);
    }
    if (strlen(letters) == (size_t)size) return letters;
    PyErr_SetString(PyExc_ValueError, "its name has a null character");
    return NULL;
}

static bool add_text(batch *b, member m, text_item text)
{
    const char *name = m.name ? encode_name(b, m.name) : NULL;
    if (m.name && !name) return refuse(b, m);
    const dulse_status status = text.string
                                    ? dulse_texts_add_string(b->texts, text.string, name)
                                    : dulse_texts_add(b->texts, text.letters, text.length, name);
    return status == DULSE_OK || raise_status(status);
}

/* Returns 0 if the object is neither letters nor a String, and -1 on an error. */
static int add_letters(batch *b, member m)
{
    text_item text = {0};
    PyObject *view = NULL;
    const int found = find_letters(m.object, &text, &view);
    if (found <= 0) Py_CLEAR(view);
    if (found < 0) return refuse(b, m) ? 1 : -1;
    if (view && !keep(b, view)) return -1;
    if (!found) {
        if (!PyObject_TypeCheck(m.object, types.string)) return 0;
        text.string = ((string_object *)m.object)->string;
        text.length = dulse_string_length(text.string);
    }
    b->count++;
    if (text.length > b->longest) b->longest = text.length;
    const bool ok = (b->patterns ? add_pattern(b, m, text, view) : add_text(b, m, text)) &&
                    (passes_screen(b, m, text) || add_suspect(b, m, text));
    return ok ? 1 : -1;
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

static bool add_member(batch *b, member m);

/* Adds a tuple of objects, with a tuple of their names or None, in place of the member. */
static bool add_unpacked(batch *b, member whole, PyObject *objects, PyObject *names)
{
    const Py_ssize_t count = PyTuple_Size(objects);
    for (Py_ssize_t i = 0; i < count; i++) {
        member m = {PyTuple_GetItem(objects, i),
                    whole.position == WHOLE_ARGUMENT ? i : whole.position, whole.name};
        if (!m.name && names != Py_None && !(m.name = PyTuple_GetItem(names, i))) return false;
        if (m.name == Py_None) m.name = NULL;
        if (!add_member(b, m) || (i % 1024 == 1023 && PyErr_CheckSignals() != 0)) return false;
    }
    return true;
}

static bool add_member(batch *b, member m)
{
    const int added = add_letters(b, m);
    if (added != 0) return added > 0;
    if (m.position == WHOLE_ARGUMENT &&
        (PyList_CheckExact(m.object) || PyTuple_CheckExact(m.object))) {
        /* Another thread may change a list during the search, but not this tuple. */
        PyObject *objects = PySequence_Tuple(m.object);
        return keep(b, objects) && add_unpacked(b, m, objects, Py_None);
    }
    PyObject *parts = PyObject_CallFunction(hooks.unpack, "NO", place_of(b, m), m.object);
    if (!keep(b, parts)) return false;
    if (parts != Py_None) {
        PyObject *objects = NULL, *names = NULL;
        return PyArg_ParseTuple(parts, "O!O", &PyTuple_Type, &objects, &names) &&
               add_unpacked(b, m, objects, names);
    }
    b->longest = UINT64_MAX;
    return PyObject_TypeCheck(m.object, types.stored) ? add_stored(b, (stored_object *)m.object)
                                                      : add_file(b, m.object);
}

static bool add_argument(batch *b, PyObject *given)
{
    return add_member(b, (member){given, WHOLE_ARGUMENT, NULL}) &&
           (!b->suspects ||
            succeeded(PyObject_CallFunction(hooks.review, "OnKO", b->suspects, (Py_ssize_t)b->count,
                                            (unsigned long long)b->longest,
                                            b->is_to_be_stored ? Py_True : Py_False)));
}

bool batch_of_patterns(batch *b, PyObject *patterns)
{
    b->patterns = dulse_patterns_new(b->alphabet);
    b->letters = PyList_New(0);
    b->shortest_hit = UINT64_MAX;
    return b->patterns && b->letters ? add_argument(b, patterns) : PyErr_NoMemory() != NULL;
}

bool batch_of_texts(batch *b, PyObject *texts)
{
    b->texts = dulse_texts_new();
    return b->texts ? add_argument(b, texts) : PyErr_NoMemory() != NULL;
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
    Py_XDECREF(b->suspects);
    Py_XDECREF(b->letters);
    Py_XDECREF(b->names);
    Py_XDECREF(b->empty);
    Py_XDECREF(b->loose);
}
