/* Memory that grows on demand and is reused. A zeroed struct is empty. */
#ifndef DULSE_BASE_BUFFER_H
#define DULSE_BASE_BUFFER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "base/numbers.h"

/* Keeps its contents as it grows. Sizes are in bytes. */
typedef struct buffer {
    void *data;
    size_t size, capacity;
} buffer;

#define COUNT_OF(buf, type) ((buf).size / sizeof(type))

bool dulse_buffer_grow(buffer *b, size_t extra);

/* Where the next `extra` bytes go, or NULL if memory runs out. The size stays as it is. */
static inline void *buffer_room(buffer *b, size_t extra)
{
    if ((!b->data || b->capacity - b->size < extra) && !dulse_buffer_grow(b, extra)) return NULL;
    return (uint8_t *)b->data + b->size;
}

static inline bool buffer_append(buffer *b, const void *bytes, size_t count)
{
    if (count == 0) return true;
    void *const room = buffer_room(b, count);
    if (!room) return false;
    memcpy(room, bytes, count);
    b->size += count;
    return true;
}

static inline char *buffer_at(const buffer *b, size_t offset)
{
    return (char *)b->data + offset;
}

static inline char *buffer_end(const buffer *b)
{
    return buffer_at(b, b->size);
}

/* After writing into its room, up to `end`. */
static inline void buffer_set_end(buffer *b, const char *end)
{
    b->size = (size_t)(end - buffer_at(b, 0));
}

/* Makes room for `extra` more bytes and a NUL. */
static inline bool buffer_reserve(buffer *b, size_t extra)
{
    return extra < b->capacity - b->size || (extra < SIZE_MAX && dulse_buffer_grow(b, extra + 1));
}

/* Leaves a NUL after the new bytes, outside the size, even if there are none. */
static inline bool buffer_append_text(buffer *b, const void *text, size_t length)
{
    if (!buffer_reserve(b, length)) return false;
    if (length > 0) memcpy(buffer_end(b), text, length);
    b->size += length;
    *buffer_end(b) = '\0';
    return true;
}

static inline void buffer_free(buffer *b)
{
    free(b->data);
    *b = (buffer){0};
}

/* As malloc and calloc. Large blocks are asked to use huge pages, which spares tables that are read
 * at random most of their page faults and address misses. */
void *dulse_large_block(size_t size);
void *dulse_zeroed(size_t size);

/* Aligned for any vector, and loses its contents as it grows. */
typedef struct scratch {
    void *data;
    size_t capacity;
    void *block; /* what malloc gave, which is several times quicker than aligned_alloc */
} scratch;

/* At least `size` bytes, or NULL if memory runs out. */
void *dulse_scratch_reserve(scratch *s, size_t size);

static inline void scratch_free(scratch *s)
{
    free(s->block);
    *s = (scratch){0};
}

#endif
