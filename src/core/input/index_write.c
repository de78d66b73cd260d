/* Builds an index. The letters are written as they came and then turned into codes where they lie,
 * so memory holds them once, beside one array of positions. */
#include "core/input/index_write.h"

#include <divsufsort.h>
#include <divsufsort64.h>
#include <errno.h>

#include "base/new_file.h"
#include "core/index/format.h"
#include "core/input/reading.h"
#include "simd/alphabet.h"

typedef struct writer {
    const kernels *kernels;
    index_header header;
    new_file file;
    buffer records, names, letters, checksums;
    uint8_t code_of[256];
} writer;

/* ---- Gathering the texts ---- */

static bool add_record(writer *w)
{
    const index_record record = {w->letters.size, w->names.size};
    return buffer_append(&w->records, &record, sizeof record);
}

static dulse_status add_letters(void *context, const char *name, const uint8_t *letters,
                                size_t count, bool ends_text)
{
    writer *const w = context;
    const bool ok =
        (!name || (add_record(w) && buffer_append(&w->names, name, strlen(name) + 1))) &&
        buffer_append(&w->letters, letters, count) && buffer_append(&w->letters, "", ends_text);
    return ok ? DULSE_OK : DULSE_ERROR_MEMORY;
}

static dulse_status gather(writer *w, const dulse_texts *texts)
{
    dulse_status status = DULSE_OK;
    for (size_t i = 0; i < part_count(texts) && status == DULSE_OK; i++)
        status = dulse_read_part(part_at(texts, i), add_letters, w);
    const bool ok =
        status != DULSE_OK || (add_record(w) && buffer_room(&w->letters, MAX_VECTOR_BYTES));
    return ok ? status : DULSE_ERROR_MEMORY;
}

/* ---- Writing ---- */

static dulse_status write_section(writer *w, const void *section, size_t size)
{
    const uint8_t *const bytes = section;
    const size_t whole = size - size % INDEX_BLOCK_BYTES;
    uint8_t last[INDEX_BLOCK_BYTES] = {0};
    if (size > whole) memcpy(last, bytes + whole, size - whole);
    for (size_t at = 0; at < size; at += INDEX_BLOCK_BYTES) {
        const uint32_t sum = w->kernels->checksum(at < whole ? bytes + at : last, sizeof last) ^
                             (uint32_t)COUNT_OF(w->checksums, uint32_t);
        if (!buffer_append(&w->checksums, &sum, sizeof sum)) return DULSE_ERROR_MEMORY;
    }
    const bool ok = dulse_new_file_write(&w->file, bytes, whole) &&
                    dulse_new_file_write(&w->file, last, size > whole ? sizeof last : 0);
    return ok ? DULSE_OK : DULSE_ERROR_FILE;
}

/* Writes 64-bit numbers at the file's width, narrowing them in place. */
static dulse_status write_positions(writer *w, void *wide, size_t count)
{
    for (size_t i = 0; w->header.position_bytes == 4 && i < count; i++)
        memmove((uint8_t *)wide + 4 * i, (const uint8_t *)wide + 8 * i, 4);
    return write_section(w, wide, count * w->header.position_bytes);
}

/* Entry p is the number of suffixes whose prefix is below p. */
static dulse_status write_prefixes(writer *w)
{
    const size_t count = prefix_count(&w->header), top_digit = count / 4;
    uint64_t *const below = dulse_zeroed((count + 1) * sizeof *below);
    if (!below) return DULSE_ERROR_MEMORY;
    const uint8_t *const codes = w->letters.data;
    size_t prefix = 0;
    for (size_t i = w->letters.size; i-- > 0;) {
        const size_t rest = is_single_base(codes[i]) ? prefix / 4 : floor_sub(top_digit, 1);
        prefix = prefix_digit(codes[i]) * top_digit + rest;
        below[prefix + 1]++;
    }
    for (size_t p = 0; p < count; p++)
        below[p + 1] += below[p];
    const dulse_status status = write_positions(w, below, count + 1);
    free(below);
    return status;
}

static dulse_status write_suffixes(writer *w, bool wide)
{
    const size_t n = w->letters.size;
    if (n == 0) return DULSE_OK;
    void *const suffixes = dulse_zeroed(n * (wide ? sizeof(saidx64_t) : sizeof(saidx_t)));
    dulse_status status = DULSE_ERROR_MEMORY; /* the sorter's only failure, too */
    if (suffixes && wide && divsufsort64(w->letters.data, suffixes, (saidx64_t)n) == 0)
        status = write_positions(w, suffixes, n);
    if (suffixes && !wide && divsufsort(w->letters.data, suffixes, (saidx_t)n) == 0)
        status = write_section(w, suffixes, n * sizeof(saidx_t));
    free(suffixes);
    return status;
}

static void make_header(writer *w, dulse_alphabet alphabet, index_widths widths)
{
    index_header *const h = &w->header;
    *h = (index_header){.version = INDEX_VERSION,
                        .texts = COUNT_OF(w->records, index_record) - 1,
                        .letters = w->letters.size,
                        .name_bytes = w->names.size,
                        .alphabet = alphabet,
                        .position_bytes = w->letters.size < widths.wide_positions ? 4 : 8};
    memcpy(h->magic, DULSE_INDEX_MAGIC, sizeof h->magic);
    if (sorting_alphabet(alphabet) == DULSE_ALPHABET_DNA) {
        while (h->prefix_letters < MOST_PREFIX_LETTERS && 4 * prefix_count(h) <= h->letters)
            h->prefix_letters++;
        dulse_letter_codes(DULSE_ALPHABET_DNA, w->code_of);
        for (size_t i = 0; i < w->letters.size; i++)
            h->base_codes |= 1U << w->code_of[((const uint8_t *)w->letters.data)[i]];
    }
    h->checksum = w->kernels->checksum((const uint8_t *)h, sizeof *h);
}

static dulse_status write_file(writer *w, dulse_alphabet alphabet, index_widths widths)
{
    make_header(w, alphabet, widths);
    const size_t n = w->letters.size;
    dulse_status status = write_section(w, &w->header, sizeof w->header);
    if (status == DULSE_OK) status = write_section(w, w->records.data, w->records.size);
    if (status == DULSE_OK) status = write_section(w, w->names.data, w->names.size);
    if (status == DULSE_OK) status = write_section(w, w->letters.data, n);
    if (status != DULSE_OK) return status;
    w->kernels->encode(dulse_letter_rules(sorting_alphabet(alphabet)), w->letters.data, n, n,
                       w->letters.data);
    status = write_prefixes(w);
    if (status == DULSE_OK)
        status = write_suffixes(w, n >= widths.wide_sorting || n >= widths.wide_positions);
    if (status != DULSE_OK) return status;
    const bool ok = dulse_new_file_write(&w->file, w->checksums.data, w->checksums.size) &&
                    dulse_new_file_publish(&w->file);
    return ok ? DULSE_OK : DULSE_ERROR_FILE;
}

dulse_status dulse_index_write_tuned(const dulse_texts *texts, dulse_alphabet alphabet,
                                     const char *path, index_widths widths)
{
    if (!texts || !path || !dulse_letter_rules(alphabet)) return DULSE_ERROR_ARGUMENT;
    writer w = {.kernels = fastest_kernels()};
    dulse_status status = dulse_new_file_open(&w.file, path) ? DULSE_OK : file_failure();
    if (status == DULSE_OK) status = gather(&w, texts);
    if (status == DULSE_OK) status = write_file(&w, alphabet, widths);
    const int cause = errno;
    dulse_new_file_close(&w.file);
    buffer_free(&w.records);
    buffer_free(&w.names);
    buffer_free(&w.letters);
    buffer_free(&w.checksums);
    errno = cause;
    return status;
}

dulse_status dulse_index_write(const dulse_texts *texts, dulse_alphabet alphabet, const char *path)
{
    return dulse_index_write_tuned(texts, alphabet, path, (index_widths){INT32_MAX, UINT32_MAX});
}
