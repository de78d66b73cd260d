#include "core/buffer.h"

#include "simd/kernels.h"

bool dulse_buffer_grow(buffer *b, size_t extra)
{
    if (extra > SIZE_MAX / 2 - b->size) return false;
    const size_t capacity = max_size(max_size(b->size + extra, b->capacity + b->capacity / 2), 256);
    void *const data = realloc(b->data, capacity);
    if (!data) return false;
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
    s->data = aligned_alloc(MAX_VECTOR_BYTES, capacity);
    if (s->data) s->capacity = capacity;
    return s->data;
}
