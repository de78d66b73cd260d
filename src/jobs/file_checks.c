/* Mistakes about files that are best caught before a long search starts. */
#include "jobs/job.h"

#include <unistd.h>

/* Where an output will go: a file that exists, or else a new name in a folder. */
typedef struct destination {
    struct stat place;
    char new_name[PATH_MAX];
} destination;

typedef struct file_check {
    buffer outputs; /* a destination for each so far */
    bool uses_standard_output;
    bool uses_standard_input;
    buffer pipes; /* a struct stat for each so far */
    diagnostics *log;
} file_check;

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
    if (!dulse_follow_links(path, target)) return false;
    char *name = target + folder_length(target);
    memcpy(found->new_name, name, strlen(name) + 1);
    *name = '\0';
    return stat(name == target ? "." : target, &found->place) == 0;
}

static bool is_an_output(const file_check *check, const struct stat *place, const char *new_name)
{
    const destination *d = check->outputs.data;
    for (size_t i = 0; i < COUNT_OF(check->outputs, destination); i++)
        if (is_same_file(&d[i].place, place) && strcmp(d[i].new_name, new_name) == 0) return true;
    return false;
}

static bool check_output(file_check *check, const char *path)
{
    bool repeated = is_standard_stream(path) && check->uses_standard_output;
    check->uses_standard_output |= is_standard_stream(path);
    destination found;
    if (locate_output(path, &found)) {
        repeated |= is_an_output(check, &found.place, found.new_name);
        if (!buffer_append(&check->outputs, &found, sizeof found))
            return fail_for_memory(check->log);
    }
    check->log->file = output_name(path);
    return !repeated || fail_as(check->log, DULSE_ERROR_OUTPUT,
                                "two outputs go to this file; give each one of its own");
}

static bool check_read_once(file_check *check, const char *path, const struct stat *input)
{
    bool repeated = is_standard_stream(path) && check->uses_standard_input;
    check->uses_standard_input |= is_standard_stream(path);
    if (S_ISFIFO(input->st_mode)) {
        const struct stat *pipes = (const struct stat *)check->pipes.data;
        for (size_t i = 0; i < COUNT_OF(check->pipes, struct stat); i++)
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
        return fail_for_errno(log, "open");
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
        announce(log, DULSE_EVENT_EXPECT, DULSE_UNKNOWN_SIZE);
    else if (stored_kind_of(path) == NOT_STORED)
        announce(log, DULSE_EVENT_EXPECT, (uint64_t)input.st_size);
    return true;
}

bool check_files(dulse_job *job)
{
    file_check check = {.log = &job->log};
    bool ok = true;
    for (unsigned role = 0; ok && role < ROLE_COUNT; role++)
        if (1U << role & job->roles & OUTPUT_ROLES) ok = check_output(&check, job->paths[role]);
    const char *reference = job->paths[DULSE_ROLE_REFERENCE];
    ok = ok && (!reference || check_input(&check, reference));
    const pattern_source *sources = job->patterns.data;
    for (size_t i = 0; ok && i < COUNT_OF(job->patterns, pattern_source); i++)
        ok = !sources[i].is_file || check_input(&check, sources[i].word);
    const text_files inputs = input_files(job, &job->log);
    for (size_t i = 0; ok && i < inputs.path_count; i++)
        ok = check_input(&check, inputs.paths[i]);
    buffer_free(&check.outputs);
    buffer_free(&check.pipes);
    job->log.file = NULL;
    return ok;
}
