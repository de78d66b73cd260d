#include "cli/file_checks.h"

#include <errno.h>
#include <sys/stat.h>
#include <unistd.h>

#include "io/buffer.h"
#include "io/file.h"

typedef struct file_check {
    bool output_is_file;
    struct stat output;
    bool uses_standard_input;
    buffer pipes; /* a struct stat for each so far */
    diagnostics *log;
} file_check;

static bool look_up(const char *path, int standard_stream, struct stat *found)
{
    return (is_standard_stream(path) ? fstat(standard_stream, found) : stat(path, found)) == 0;
}

static bool is_same_file(const struct stat *a, const struct stat *b)
{
    return a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

static bool check_read_once(file_check *check, const char *path, const struct stat *input)
{
    bool repeated = is_standard_stream(path) && check->uses_standard_input;
    check->uses_standard_input |= is_standard_stream(path);
    if (S_ISFIFO(input->st_mode)) {
        const struct stat *pipes = (const struct stat *)check->pipes.bytes;
        for (size_t i = 0; i < check->pipes.length / sizeof *pipes; i++)
            repeated |= is_same_file(&pipes[i], input);
        if (!buffer_append(&check->pipes, input, sizeof *input)) return fail_for_memory(check->log);
    }
    return !repeated ||
           fail(check->log, NO_LINE,
                "it can be read only once, so it cannot give both patterns and text, or either "
                "twice; put one of them in a file");
}

static bool check_input(file_check *check, const char *path)
{
    diagnostics *log = check->log;
    log->file = input_name(path);
    struct stat input;
    if (!look_up(path, STDIN_FILENO, &input) ||
        (!is_standard_stream(path) && access(path, R_OK) != 0)) {
        return fail(log, NO_LINE, "cannot open: %s", strerror(errno));
    }
    if (S_ISDIR(input.st_mode)) {
        return fail(log, NO_LINE, "this is a directory; name the files in it");
    }
    if (check->output_is_file && is_same_file(&input, &check->output)) {
        return fail(log, NO_LINE, "this input is also the output; write to another file");
    }
    if (!check_read_once(check, path, &input)) return false;
    if (is_standard_stream(path) && isatty(STDIN_FILENO)) {
        warning(log, NO_LINE, "reading what you type; end it with Ctrl-D, or name a file instead");
    }
    return true;
}

bool check_files(const arguments *args, diagnostics *log)
{
    file_check check = {.log = log};
    /* A terminal or /dev/null may well be both read and written. */
    check.output_is_file = look_up(args->output_path, STDOUT_FILENO, &check.output) &&
                           (S_ISREG(check.output.st_mode) || S_ISFIFO(check.output.st_mode));
    bool ok = true;
    for (size_t i = 0; ok && i < args->source_count; i++)
        ok = !args->sources[i].is_file || check_input(&check, args->sources[i].word);
    for (size_t i = 0; ok && i < args->text_count; i++)
        ok = check_input(&check, args->text_paths[i]);
    buffer_free(&check.pipes);
    log->file = NULL;
    return ok;
}
