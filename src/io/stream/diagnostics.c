#include "io/stream/diagnostics.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>

/* Writes the file and line that a message starts with, and returns their length. */
static size_t start_message(char *message, const char *file, uint64_t line)
{
    int length = 0;
    if (file && line != NO_LINE) {
        length = snprintf(message, MESSAGE_BYTES, "%.4096s: line %" PRIu64 ": ", file, line);
    } else if (file) {
        length = snprintf(message, MESSAGE_BYTES, "%.4096s: ", file);
    }
    return length > 0 ? (size_t)length : 0;
}

bool fail(diagnostics *log, uint64_t line, const char *format, ...)
{
    if (log->failed) return false;
    log->failed = true;
    const size_t used = start_message(log->message, log->file, line);
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(log->message + used, MESSAGE_BYTES - used, format, arguments);
    va_end(arguments);
    return false;
}

bool fail_for_memory(diagnostics *log)
{
    return fail(log, NO_LINE, "out of memory");
}

void warning(const diagnostics *log, uint64_t line, const char *format, ...)
{
    if (log->failed) return;
    char message[MESSAGE_BYTES];
    const size_t used = start_message(message, log->file, line);
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(message + used, MESSAGE_BYTES - used, format, arguments);
    va_end(arguments);
    log->warn(message);
}
