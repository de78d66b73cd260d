/* A growing array of bytes, or of any one type. A zeroed buffer is empty. */
#ifndef DULSE_IO_BUFFER_H
#define DULSE_IO_BUFFER_H

#include <stdbool.h>
#include <stddef.h>

typedef struct buffer {
    char *bytes;
    size_t length;
    size_t capacity;
} buffer;

/* Makes room for `extra` more bytes and a NUL. Both functions return false if memory runs out. */
bool buffer_reserve(buffer *b, size_t extra);

/* Leaves a NUL after the new bytes, outside the length. */
bool buffer_append(buffer *b, const void *bytes, size_t count);

void buffer_free(buffer *b);

#endif
