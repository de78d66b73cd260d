#include "base/buffer.h"

#include "base/platform.h"

#define HUGE_PAGE ((size_t)2 << 20)

void *dulse_large_block(size_t size)
{
    if (size < HUGE_PAGE || size > SIZE_MAX / 2) return malloc(size);
    const size_t whole = ceil_div(size, HUGE_PAGE) * HUGE_PAGE;
    void *const memory = aligned_alloc(HUGE_PAGE, whole);
    dulse_advise_huge_pages(memory);
    return memory;
}

void *dulse_zeroed(size_t size)
{
    if (size < HUGE_PAGE) return calloc(size, 1);
    void *const memory = dulse_large_block(size);
    return memory ? memset(memory, 0, size) : NULL;
}

bool dulse_buffer_grow(buffer *b, size_t extra)
{
    if (extra > SIZE_MAX / 2 - b->size) return false;
    const size_t capacity = max_size(max_size(b->size + extra, b->capacity + b->capacity / 2), 256);
    void *const data = realloc(b->data, capacity);
    if (!data) return false;
    if (capacity >= 2 * HUGE_PAGE) dulse_advise_huge_pages(data);
    b->data = data;
    b->capacity = capacity;
    return true;
}

void *dulse_scratch_reserve(scratch *s, size_t size)
{
    if (s->data && size <= s->capacity) return s->data;
    scratch_free(s);
    if (size > SIZE_MAX / 2) return NULL;
    const size_t capacity = (size / MAX_VECTOR_BYTES + 1) * MAX_VECTOR_BYTES;
    uint8_t *const block = malloc(capacity + MAX_VECTOR_BYTES);
    if (block) *s = (scratch){block + -(uintptr_t)block % MAX_VECTOR_BYTES, capacity, block};
    return s->data;
}
