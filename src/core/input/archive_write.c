#include <errno.h>

#include "base/new_file.h"
#include "core/grammar/archive_format.h"
#include "core/input/reading.h"
#include "simd/kernels.h"

typedef struct writer {
    buffer bytes;
    node_map numbers; /* of the symbols written, from 1 */
    archive_header header;
    dulse_status status;
} writer;

static void put(writer *w, const void *bytes, size_t count)
{
    if (!buffer_append(&w->bytes, bytes, count)) w->status = DULSE_ERROR_MEMORY;
}

static void put_number(writer *w, uint64_t number)
{
    uint8_t bytes[10];
    size_t count = 0;
    for (; number >= 128; number >>= 7)
        bytes[count++] = (uint8_t)(number | 128);
    bytes[count++] = (uint8_t)number;
    put(w, bytes, count);
}

static void put_leaf(writer *w, const node *n)
{
    const size_t count = (size_t)n->length;
    const bool packs = n->letter_kinds == HAS_UPPER_CASE;
    put_number(w, 4 * count + (packs ? SYMBOL_BASES : SYMBOL_BYTES));
    uint8_t packed[CONTEXT_AFTER / 4 + 1] = {0};
    for (size_t i = 0; packs && i < count; i++)
        packed[i / 4] |= (uint8_t)((n->letters[i] >> 1 & 3) << 2 * (i % 4));
    put(w, packs ? packed : n->letters, packs ? ceil_div(count, 4) : count);
    w->header.leaf_letters += count;
}

/* Returns the symbol's number. */
// NOLINTNEXTLINE(misc-no-recursion): at most HIGHEST_LEVEL deep
static uint64_t put_symbol(writer *w, const node *n)
{
    if (!n || w->status != DULSE_OK) return 0;
    const uint32_t known = dulse_node_number(&w->numbers, (node_key){n, NULL});
    if (known) return known;
    if (is_leaf(n)) {
        put_leaf(w, n);
    } else {
        const uint64_t left = put_symbol(w, n->left), right = put_symbol(w, n->right);
        const uint64_t own = w->header.symbols + 1;
        put_number(w, 4 * (own - left) + (n->right ? SYMBOL_PAIR : SYMBOL_RUN));
        put_number(w, n->right ? own - right : (uint64_t)(n->length / n->left->length));
    }
    uint32_t *const slot = dulse_node_slot(&w->numbers, (node_key){n, NULL});
    if (!slot) w->status = DULSE_ERROR_MEMORY;
    if (w->header.symbols == UINT32_MAX) w->status = DULSE_ERROR_LIMIT;
    return w->status == DULSE_OK ? *slot = (uint32_t)++w->header.symbols : 0;
}

static dulse_status serialise(writer *w, const gathering *g)
{
    const node *const *const roots = (const node *const *)g->roots.data;
    w->header =
        (archive_header){.version = ARCHIVE_VERSION, .texts = COUNT_OF(g->roots, const node *)};
    memcpy(w->header.magic, DULSE_ARCHIVE_MAGIC, sizeof w->header.magic);
    put(w, &w->header, sizeof w->header);
    for (size_t i = 0; roots && i < w->header.texts; i++)
        put_symbol(w, roots[i]);
    const char *name = g->names.data;
    for (size_t i = 0; roots && i < w->header.texts; i++, name += strlen(name) + 1) {
        put_number(w, put_symbol(w, roots[i]));
        put(w, name, strlen(name) + 1);
    }
    if (w->status != DULSE_OK) return w->status;
    archive_header *const header = w->bytes.data;
    *header = w->header;
    header->size = w->bytes.size;
    header->checksum = fastest_kernels()->checksum((const uint8_t *)header + CHECKED_FROM,
                                                   w->bytes.size - CHECKED_FROM);
    return DULSE_OK;
}

dulse_status dulse_archive_write(const dulse_texts *texts, const char *path)
{
    if (!texts || !path) return DULSE_ERROR_ARGUMENT;
    new_file file;
    gathering g = {0};
    writer w = {.status = DULSE_OK};
    dulse_status status = dulse_new_file_open(&file, path) ? DULSE_OK : file_failure();
    for (size_t i = 0; i < part_count(texts) && status == DULSE_OK; i++)
        status = dulse_gather(&g, part_at(texts, i));
    if (status == DULSE_OK) status = serialise(&w, &g);
    if (status == DULSE_OK &&
        !(dulse_new_file_write(&file, w.bytes.data, w.bytes.size) && dulse_new_file_publish(&file)))
        status = DULSE_ERROR_FILE;
    const int cause = errno;
    dulse_new_file_close(&file);
    dulse_gathering_free(&g);
    dulse_node_map_free(&w.numbers);
    buffer_free(&w.bytes);
    errno = cause;
    return status;
}
