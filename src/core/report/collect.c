/* The sink that gathers rows in arrays. */
#include "base/buffer.h"
#include "dulse.h"

#define FIRST_PAGE_BYTES ((size_t)256)
#define PAGE_BYTES ((size_t)16384)

/* Rows point at their strings, so these live in pages that never move. */
typedef struct page {
    struct page *previous;
    size_t used, capacity;
    char text[];
} page;

typedef struct collection {
    dulse_rows rows; /* first, so that the caller's pointer is also ours */
    buffer hits, ranges;
    page *strings;
    const char *last_name;
} collection;

dulse_rows *dulse_rows_new(void)
{
    collection *const c = calloc(1, sizeof *c);
    return c ? &c->rows : NULL;
}

static const char *keep(collection *c, const char *string)
{
    const size_t size = strlen(string) + 1;
    if (!c->strings || c->strings->capacity - c->strings->used < size) {
        const size_t capacity = max_size(size, c->strings ? PAGE_BYTES : FIRST_PAGE_BYTES);
        page *const fresh = malloc(sizeof *fresh + capacity);
        if (!fresh) return NULL;
        *fresh = (page){c->strings, 0, capacity};
        c->strings = fresh;
    }
    char *const copy = memcpy(c->strings->text + c->strings->used, string, size);
    c->strings->used += size;
    return copy;
}

static const char *keep_name(collection *c, const char *name)
{
    if (!c->last_name || strcmp(c->last_name, name) != 0) c->last_name = keep(c, name);
    return c->last_name;
}

dulse_status dulse_collect(void *collected, const dulse_rows *rows)
{
    collection *const c = collected;
    if (!c || !rows) return DULSE_ERROR_ARGUMENT;
    bool ok = true;
    for (size_t i = 0; ok && i < rows->hit_count; i++) {
        dulse_hit hit = rows->hits[i];
        hit.text_name = keep_name(c, hit.text_name);
        hit.cigar = keep(c, hit.cigar);
        ok = hit.text_name && hit.cigar && buffer_append(&c->hits, &hit, sizeof hit);
    }
    for (size_t i = 0; ok && i < rows->range_count; i++) {
        dulse_range range = rows->ranges[i];
        range.text_name = keep_name(c, range.text_name);
        ok = range.text_name && buffer_append(&c->ranges, &range, sizeof range);
    }
    c->rows = (dulse_rows){c->hits.data, COUNT_OF(c->hits, dulse_hit), c->ranges.data,
                           COUNT_OF(c->ranges, dulse_range)};
    return ok ? DULSE_OK : DULSE_ERROR_MEMORY;
}

void dulse_rows_free(dulse_rows *collected)
{
    collection *const c = (collection *)collected;
    if (!c) return;
    while (c->strings) {
        page *const previous = c->strings->previous;
        free(c->strings);
        c->strings = previous;
    }
    buffer_free(&c->hits);
    buffer_free(&c->ranges);
    free(c);
}
