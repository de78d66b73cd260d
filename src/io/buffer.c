#include "io/buffer.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

bool buffer_reserve(buffer *b, size_t extra)
{
    if (extra < b->capacity - b->length) return true;
    if (extra > SIZE_MAX / 4 || b->capacity > SIZE_MAX / 4) return false;
    const size_t needed = b->length + extra + 1;
    const size_t capacity = needed > 2 * b->capacity ? needed : 2 * b->capacity;
    char *bytes = realloc(b->bytes, capacity);
    if (!bytes) return false;
    b->bytes = bytes;
    b->capacity = capacity;
    return true;
}

bool buffer_append(buffer *b, const void *bytes, size_t count)
{
    if (!buffer_reserve(b, count)) return false;
    if (count > 0) memcpy(b->bytes + b->length, bytes, count);
    b->length += count;
    b->bytes[b->length] = '\0';
    return true;
}

void buffer_free(buffer *b)
{
    free(b->bytes);
    *b = (buffer){0};
}
