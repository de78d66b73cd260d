#include "io/stream/diagnostics.h"

#include <errno.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void log_init(diagnostics *log, const dulse_job_options *caller)
{
    log->caller = caller;
    log->file = NULL;
    log->status = DULSE_OK;
    log->error_number = 0;
    log->message[0] = '\0';
}

__attribute__((format(printf, 4, 0))) static void
compose(char *message, const char *file, uint64_t line, const char *format, va_list arguments)
{
    int length = 0;
    if (file && line != NO_LINE) {
        length = snprintf(message, MESSAGE_BYTES, "%.4096s: line %" PRIu64 ": ", file, line);
    } else if (file) {
        length = snprintf(message, MESSAGE_BYTES, "%.4096s: ", file);
    }
    const size_t used = length > 0 ? (size_t)length : 0;
    (void)vsnprintf(message + used, MESSAGE_BYTES - used, format, arguments);
}

bool fail_at(diagnostics *log, dulse_status status, uint64_t line, const char *format, ...)
{
    if (has_failed(log)) return false;
    log->status = status;
    log->error_number = status == DULSE_ERROR_FILE ? errno : 0;
    va_list arguments;
    va_start(arguments, format);
    compose(log->message, log->file, line, format, arguments);
    va_end(arguments);
    return false;
}

bool fail_for_status(diagnostics *log, dulse_status status)
{
    return fail_as(log, status, "%s", dulse_status_message(status));
}

bool fail_for_memory(diagnostics *log)
{
    return fail_for_status(log, DULSE_ERROR_MEMORY);
}

bool fail_for_errno(diagnostics *log, const char *action)
{
    if (errno == ENOMEM) return fail_for_memory(log);
    return fail_as(log, DULSE_ERROR_FILE, "cannot %s: %s", action, strerror(errno));
}

static void tell(const diagnostics *log, dulse_event event)
{
    if (log->caller->listener) log->caller->listener(log->caller->listener_context, &event);
}

void warning(const diagnostics *log, uint64_t line, const char *format, ...)
{
    if (has_failed(log)) return;
    char message[MESSAGE_BYTES];
    va_list arguments;
    va_start(arguments, format);
    compose(message, log->file, line, format, arguments);
    va_end(arguments);
    tell(log, (dulse_event){DULSE_EVENT_WARNING, message, 0});
}

void announce(const diagnostics *log, dulse_event_kind kind, uint64_t bytes)
{
    tell(log, (dulse_event){kind, "", bytes});
}

dulse_status ask_watch(const diagnostics *log)
{
    const dulse_options *search = log->caller->search;
    return search && search->watch ? search->watch(search->watch_context) : DULSE_OK;
}
