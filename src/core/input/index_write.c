/* Builds an index file. The letters are written as they came and then turned into symbols where
 * they lie, and the suffixes go to the file as they are merged. So memory never holds the index. */
#include "core/input/index_write.h"

#include <errno.h>
#include <pthread.h>

#include "base/new_file.h"
#include "base/parallel.h"
#include "base/resources.h"
#include "base/sized.h"
#include "core/index/contents.h"
#include "core/input/reading.h"
#include "simd/alphabet.h"

#define FIRST_OPTIONS_SIZE (offsetof(dulse_index_options, progress_context) + sizeof(void *))
#define BLOCK_BYTES ((size_t)1 << BLOCK_BITS)

typedef struct writer {
    dulse_index_options options;
    index_tuning tuning;
    const kernels *kernels;
    index_contents contents;
    uint64_t letters, other_bytes; /* of the contents, whether or not they are kept */
    bool is_too_large;

    new_file file;
    index_layout layout;
    uint32_t *checksums;
    _Atomic int cause;     /* the errno of a write that failed, on whichever thread */
    pthread_mutex_t mutex; /* for the progress */
    double share_done;
} writer;

/* ---- Gathering the texts ---- */

static uint64_t needed_memory(const writer *w, uint64_t letters)
{
    const index_header h =
        dulse_header_for(w->options.alphabet, min_size(letters, MOST_INDEX_ITEMS), w->tuning);
    return dulse_sorting_bytes(&h, w->options.threads) + w->other_bytes +
           layout_of(&h).checksums / BLOCK_BYTES * sizeof *w->checksums;
}

/* Once the texts are too large, the rest is only counted, so that the need can be stated. */
static dulse_status add_letters(void *context, const char *name, const uint8_t *letters,
                                size_t count, bool ends_text)
{
    writer *const w = context;
    const uint64_t before = w->letters + w->other_bytes;
    w->letters += count + ends_text;
    w->other_bytes += name ? sizeof(index_record) + strlen(name) + 1 : 0;
    if ((before ^ (w->letters + w->other_bytes)) >> 20) /* about once a megabyte */
        w->is_too_large = needed_memory(w, w->letters) > w->options.memory;
    if (w->is_too_large) dulse_contents_free(&w->contents);
    return w->is_too_large || dulse_contents_add(&w->contents, name, letters, count, ends_text)
               ? DULSE_OK
               : DULSE_ERROR_MEMORY;
}

static dulse_status check_memory(const writer *w, uint64_t letters)
{
    const uint64_t needed = needed_memory(w, letters);
    if (w->options.needed_memory) *w->options.needed_memory = needed;
    return needed > w->options.memory || w->is_too_large ? DULSE_ERROR_MEMORY : DULSE_OK;
}

/* A small archive may stand for more letters than could ever be read, so those that are known are
 * checked first. */
static dulse_status gather(writer *w, const dulse_texts *texts)
{
    uint64_t known = 0;
    for (size_t i = 0; i < part_count(texts); i++)
        known = saturated_sum(known, part_at(texts, i).letters);
    dulse_status status = check_memory(w, known);
    for (size_t i = 0; i < part_count(texts) && status == DULSE_OK; i++)
        status = dulse_read_part(part_at(texts, i), add_letters, w);
    if (status == DULSE_OK) status = check_memory(w, w->letters);
    return status != DULSE_OK || dulse_contents_close(&w->contents) ? status : DULSE_ERROR_MEMORY;
}

/* ---- Writing ---- */

static dulse_status write_bytes(writer *w, size_t offset, const void *bytes, size_t size)
{
    if (dulse_new_file_write_at(&w->file, offset, bytes, size)) return DULSE_OK;
    w->cause = errno;
    return DULSE_ERROR_FILE;
}

/* Begins a block, and fills the last with zeros. */
static dulse_status write_blocks(writer *w, size_t offset, const void *blocks, size_t size)
{
    const uint8_t *const bytes = blocks;
    const size_t whole = size - size % BLOCK_BYTES;
    uint8_t last[BLOCK_BYTES] = {0};
    if (size > whole) memcpy(last, bytes + whole, size - whole);
    for (size_t at = 0, block = offset / BLOCK_BYTES; at < size; at += BLOCK_BYTES, block++)
        w->checksums[block] =
            w->kernels->checksum(at < whole ? bytes + at : last, BLOCK_BYTES) ^ (uint32_t)block;
    const dulse_status status = write_bytes(w, offset, bytes, whole);
    return status == DULSE_OK && size > whole ? write_bytes(w, offset + whole, last, sizeof last)
                                              : status;
}

static dulse_status put_entries(void *context, size_t offset, const uint8_t *entries, size_t bytes)
{
    writer *const w = context;
    return write_blocks(w, w->layout.suffixes + offset, entries, bytes);
}

static dulse_status report_progress(void *context, double share_done)
{
    writer *const w = context;
    if (!w->options.progress) return DULSE_OK;
    pthread_mutex_lock(&w->mutex);
    if (share_done > w->share_done) w->share_done = share_done;
    const dulse_status status = w->options.progress(w->options.progress_context, w->share_done);
    pthread_mutex_unlock(&w->mutex);
    return status;
}

static dulse_status write_suffixes(writer *w, index_header *h)
{
    buffer *const symbols = &w->contents.letters;
    dulse_make_symbols(h, symbols->data, symbols->data);
    void *const shrunk = realloc(symbols->data, symbol_bytes(h));
    if (shrunk) *symbols = (buffer){shrunk, symbol_bytes(h), symbol_bytes(h)};
    uint8_t *const prefixes = dulse_zeroed(prefix_bytes(h));
    if (!prefixes) return DULSE_ERROR_MEMORY;
    dulse_status status =
        dulse_sort_suffixes(&(suffix_sorting){h, symbols->data, w->tuning, w->options.threads,
                                              prefixes, put_entries, report_progress, w});
    if (status == DULSE_OK) status = write_blocks(w, w->layout.prefixes, prefixes, prefix_bytes(h));
    free(prefixes);
    return status;
}

static dulse_status write_file(writer *w)
{
    const index_contents *const c = &w->contents;
    index_header h = dulse_header_of(c, w->options.alphabet, w->tuning);
    const index_layout l = w->layout = layout_of(&h);
    w->checksums = malloc(l.end - l.checksums);
    dulse_status status = w->checksums ? report_progress(w, 0) : DULSE_ERROR_MEMORY;
    if (status == DULSE_OK) status = write_blocks(w, l.records, c->records.data, c->records.size);
    if (status == DULSE_OK) status = write_blocks(w, l.names, c->names.data, c->names.size);
    if (status == DULSE_OK) status = write_blocks(w, l.letters, c->letters.data, c->letters.size);
    if (status == DULSE_OK) status = write_suffixes(w, &h);
    h.checksum = w->kernels->checksum((const uint8_t *)&h, sizeof h);
    if (status == DULSE_OK) status = write_blocks(w, 0, &h, sizeof h);
    if (status == DULSE_OK) status = write_bytes(w, l.checksums, w->checksums, l.end - l.checksums);
    if (w->cause) errno = w->cause;
    return status != DULSE_OK || dulse_new_file_publish(&w->file) ? status : DULSE_ERROR_FILE;
}

dulse_status dulse_index_build_tuned(const dulse_texts *texts, const char *path,
                                     const dulse_index_options *options, index_tuning tuning)
{
    writer w = {.tuning = tuning, .kernels = fastest_kernels(), .mutex = PTHREAD_MUTEX_INITIALIZER};
    if (!texts || !path || !copy_sized(&w.options, sizeof w.options, options, FIRST_OPTIONS_SIZE) ||
        !dulse_letter_rules(w.options.alphabet))
        return DULSE_ERROR_ARGUMENT;
    if (w.options.threads == 0) w.options.threads = dulse_default_threads();
    if (w.options.memory == 0) w.options.memory = dulse_available_memory();
    w.options.threads = min_size(w.options.threads, MOST_THREADS);
    dulse_status status = dulse_new_file_open(&w.file, path) ? DULSE_OK : file_failure();
    if (status == DULSE_OK) status = gather(&w, texts);
    if (status == DULSE_OK) status = write_file(&w);
    const int cause = errno;
    dulse_new_file_close(&w.file);
    dulse_contents_free(&w.contents);
    free(w.checksums);
    pthread_mutex_destroy(&w.mutex);
    errno = cause;
    return status;
}

dulse_status dulse_index_build(const dulse_texts *texts, const char *path,
                               const dulse_index_options *options)
{
    return dulse_index_build_tuned(texts, path, options, (index_tuning){0});
}

dulse_status dulse_index_write(const dulse_texts *texts, dulse_alphabet alphabet, const char *path)
{
    const dulse_index_options options = {sizeof options, .alphabet = alphabet};
    return dulse_index_build(texts, path, &options);
}
