/* What went wrong with a file, in words for the user.
 *
 * The first failure is kept and later ones are dropped. So when a layer fails, the layers above it
 * simply see the end of their input, and the message still gives the true cause. */
#ifndef DULSE_IO_STREAM_DIAGNOSTICS_H
#define DULSE_IO_STREAM_DIAGNOSTICS_H

#include <stdbool.h>
#include <stdint.h>

#define PRINTF_LIKE(at) __attribute__((format(printf, at, (at) + 1)))

enum {
    MESSAGE_BYTES = 8192,
    NO_LINE = 0
};

typedef struct diagnostics {
    const char *file; /* starts every message; may be NULL */
    void (*warn)(const char *message);
    bool failed;
    bool blames_engine; /* the input is sound, and another engine would take it */
    char message[MESSAGE_BYTES];
} diagnostics;

/* Both return false, for `return fail(...)`. Lines count from 1. */
PRINTF_LIKE(3) bool fail(diagnostics *log, uint64_t line, const char *format, ...);
bool fail_for_memory(diagnostics *log);

PRINTF_LIKE(3) void warning(const diagnostics *log, uint64_t line, const char *format, ...);

#endif
