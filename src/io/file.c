#include "io/file.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "io/progress.h"

typedef struct file {
    int descriptor;
    diagnostics *log;
} file;

bool is_standard_stream(const char *path)
{
    return strcmp(path, "-") == 0;
}

bool is_pipe(const char *path)
{
    struct stat about;
    return (is_standard_stream(path) ? fstat(STDIN_FILENO, &about) : stat(path, &about)) == 0 &&
           S_ISFIFO(about.st_mode);
}

const char *input_name(const char *path)
{
    return is_standard_stream(path) ? "standard input" : path;
}

bool file_should_retry(int descriptor, short event)
{
    if (errno != EAGAIN) return errno == EINTR;
    struct pollfd wanted = {.fd = descriptor, .events = event};
    return poll(&wanted, 1, -1) >= 0 || errno == EINTR;
}

static size_t read_file(void *state, uint8_t *to, size_t capacity)
{
    file *f = state;
    do {
        const ssize_t count = read(f->descriptor, to, capacity);
        if (count > 0) progress_advance((uint64_t)count);
        if (count >= 0) return (size_t)count;
    } while (file_should_retry(f->descriptor, POLLIN));
    fail(f->log, NO_LINE, "cannot read: %s", strerror(errno));
    return 0;
}

static void close_file(void *state)
{
    file *f = state;
    close(f->descriptor);
    free(f);
}

void widen_pipe(int descriptor)
{
#ifdef F_SETPIPE_SZ
    (void)fcntl(descriptor, F_SETPIPE_SZ, 1024 * 1024);
#else
    (void)descriptor;
#endif
}

stream *file_open(const char *path, diagnostics *log)
{
    log->file = input_name(path);
    file *f = malloc(sizeof *f);
    if (!f) {
        fail_for_memory(log);
        return NULL;
    }
    f->log = log;
    f->descriptor = is_standard_stream(path) ? dup(STDIN_FILENO) : open(path, O_RDONLY | O_NOCTTY);
    if (f->descriptor < 0) {
        fail(log, NO_LINE, "cannot open: %s", strerror(errno));
        free(f);
        return NULL;
    }
    widen_pipe(f->descriptor);
    if (isatty(f->descriptor)) progress_dismiss(); /* it would erase what is being typed */
    return stream_new((stream_source){read_file, close_file, f}, log);
}
