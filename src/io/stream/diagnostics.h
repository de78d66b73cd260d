/* What a job tells its caller: events at once, and a failure at the end.
 *
 * The first failure is kept and later ones are dropped. So when a layer fails, the layers above it
 * simply see the end of their input, and the message still gives the true cause. Whatever works
 * beside something else has a log of its own. */
#ifndef DULSE_IO_STREAM_DIAGNOSTICS_H
#define DULSE_IO_STREAM_DIAGNOSTICS_H

#include <stdbool.h>

#include "dulse/files.h"

#define PRINTF_LIKE(at) __attribute__((format(printf, at, (at) + 1)))

enum {
    MESSAGE_BYTES = 8192,
    NO_LINE = 0
};

typedef struct diagnostics {
    const dulse_job_options *caller; /* for its listener and its watch */
    const char *file;                /* starts every message; may be NULL */
    dulse_status status;
    int error_number;
    char message[MESSAGE_BYTES];
} diagnostics;

void log_init(diagnostics *log, const dulse_job_options *caller);

static inline bool has_failed(const diagnostics *log)
{
    return log->status != DULSE_OK;
}

/* All these return false, for `return fail(...)`. Lines count from 1. */
PRINTF_LIKE(4)
bool fail_at(diagnostics *log, dulse_status status, uint64_t line, const char *format, ...);
#define fail(log, line, ...) fail_at(log, DULSE_ERROR_INPUT, line, __VA_ARGS__)
#define fail_as(log, status, ...) fail_at(log, status, NO_LINE, __VA_ARGS__)
bool fail_for_status(diagnostics *log, dulse_status status);
bool fail_for_memory(diagnostics *log);
bool fail_for_errno(diagnostics *log, const char *action); /* "cannot ACTION: ..." */

/* Takes over the failure of another log, if that has one. */
static inline void adopt_failure(diagnostics *log, const diagnostics *other)
{
    if (!has_failed(log) && has_failed(other)) *log = *other;
}

PRINTF_LIKE(3) void warning(const diagnostics *log, uint64_t line, const char *format, ...);

/* Any event but a warning. */
void announce(const diagnostics *log, dulse_event_kind kind, uint64_t bytes);

/* What the caller's watch says, if there is one. */
dulse_status ask_watch(const diagnostics *log);

/* Fails if that is not DULSE_OK. */
static inline bool may_go_on(diagnostics *log)
{
    const dulse_status status = ask_watch(log);
    return status == DULSE_OK || fail_for_status(log, status);
}

#endif
