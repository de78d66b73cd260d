#include "cli/file_checks.h"

#include <errno.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/buffer.h"
#include "io/output/output.h"
#include "io/progress.h"
#include "io/records/stored_file.h"
#include "io/stream/input.h"

/* Where an output will go: a file that exists, or else a new name in a folder. */
typedef struct destination {
    struct stat place;
    char new_name[PATH_MAX];
} destination;

typedef struct file_check {
    destination outputs[MAX_OUTPUTS];
    size_t output_count;
    bool uses_standard_output;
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

/* False if it cannot clash: a terminal or /dev/null may well be used twice, and a path that leads
 * nowhere fails when it is opened. */
static bool locate_output(const char *path, destination *found)
{
    found->new_name[0] = '\0';
    if (look_up(path, STDOUT_FILENO, &found->place))
        return S_ISREG(found->place.st_mode) || S_ISFIFO(found->place.st_mode);
    char target[PATH_MAX];
    if (!follow_links(path, target)) return false;
    char *name = target + folder_length(target);
    memcpy(found->new_name, name, strlen(name) + 1);
    *name = '\0';
    return stat(name == target ? "." : target, &found->place) == 0;
}

static bool is_an_output(const file_check *check, const struct stat *place, const char *new_name)
{
    for (const destination *d = check->outputs; d < check->outputs + check->output_count; d++)
        if (is_same_file(&d->place, place) && strcmp(d->new_name, new_name) == 0) return true;
    return false;
}

static bool check_output(file_check *check, const char *path)
{
    if (!path) return true;
    bool repeated = is_standard_stream(path) && check->uses_standard_output;
    check->uses_standard_output |= is_standard_stream(path);
    destination *found = &check->outputs[check->output_count];
    if (locate_output(path, found)) {
        repeated |= is_an_output(check, &found->place, found->new_name);
        check->output_count++;
    }
    check->log->file = is_standard_stream(path) ? "standard output" : path;
    return !repeated ||
           fail(check->log, NO_LINE, "two outputs go to this file; give each one of its own");
}

static bool check_read_once(file_check *check, const char *path, const struct stat *input)
{
    bool repeated = is_standard_stream(path) && check->uses_standard_input;
    check->uses_standard_input |= is_standard_stream(path);
    if (S_ISFIFO(input->st_mode)) {
        const struct stat *pipes = (const struct stat *)check->pipes.data;
        for (size_t i = 0; i < check->pipes.size / sizeof *pipes; i++)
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
    if (is_an_output(check, &input, "")) {
        return fail(log, NO_LINE, "this input is also the output; write to another file");
    }
    if (!check_read_once(check, path, &input)) return false;
    if (is_standard_stream(path) && isatty(STDIN_FILENO)) {
        warning(log, NO_LINE, "reading what you type; end it with Ctrl-D, or name a file instead");
    }
    if (!S_ISREG(input.st_mode))
        progress_expect_unknown();
    else if (stored_kind_of(path) == NOT_STORED)
        progress_expect((uint64_t)input.st_size);
    return true;
}

bool check_files(const arguments *args, diagnostics *log)
{
    file_check check = {.log = log};
    bool ok = check_output(&check, args->output_path) && check_output(&check, args->output2_path) &&
              check_output(&check, args->rest_path) && check_output(&check, args->rest2_path) &&
              (!args->reference_path || check_input(&check, args->reference_path));
    for (size_t i = 0; ok && i < args->source_count; i++)
        ok = !args->sources[i].is_file || check_input(&check, args->sources[i].word);
    for (size_t i = 0; ok && i < args->text_count; i++)
        ok = check_input(&check, args->text_paths[i]);
    buffer_free(&check.pipes);
    log->file = NULL;
    return ok;
}

bool check_filter_files(const arguments *args, diagnostics *log)
{
    for (size_t i = 0; i < args->text_count; i++) {
        const stored_kind kind = stored_kind_of(args->text_paths[i]);
        if (kind == NOT_STORED) continue;
        log->file = input_name(args->text_paths[i]);
        if (kind == STORED_ARCHIVE) {
            return fail(log, NO_LINE,
                        "this is an archive; to filter its records, pipe them from 'dulse "
                        "decompress', and to filter reads by it, give it as --reference");
        }
        return fail(log, NO_LINE,
                    "this is an index, which has no records to write; to filter reads by it, give "
                    "it as --reference");
    }
    return check_files(args, log);
}
