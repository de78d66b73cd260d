#include "io/output/output_files.h"

#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#include "io/stream/input.h"

static bool fail_to(const output_files *set, const output_file *file, const char *action)
{
    set->log->file = file->name;
    return fail_for_errno(set->log, action);
}

/* A signal handler may wait for the lock. So its holder takes no signal, and allocates nothing. */
static sigset_t lock(output_files *set)
{
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &before);
    while (atomic_exchange(&set->locked, true)) {
    }
    return before;
}

static void unlock(output_files *set, const sigset_t *before)
{
    set->locked = false;
    pthread_sigmask(SIG_SETMASK, before, NULL);
}

static bool is_wanted(const output_files *set)
{
    if (set->abandoned) errno = ECANCELED;
    return !set->abandoned;
}

/* ---- Opening ---- */

const char *output_name(const char *path)
{
    return is_standard_stream(path) ? "standard output" : path;
}

/* Returns a descriptor, or -1 with errno set. */
static int open_destination(output_files *set, output_file *file, const char *path)
{
    char target[PATH_MAX];
    if (!dulse_follow_links(path, target)) return -1;
    const int inherited =
        is_standard_stream(path) ? STDOUT_FILENO : dulse_descriptor_named_by(target);
    if (inherited >= 0) return fcntl(inherited, F_DUPFD_CLOEXEC, 0);

    struct stat existing;
    const bool exists = stat(path, &existing) == 0;
    if (exists && !S_ISREG(existing.st_mode)) return open(path, O_WRONLY | O_NOCTTY | O_CLOEXEC);

    const bool prepared = dulse_new_file_prepare(&file->draft, path);
    const sigset_t signals = lock(set);
    file->is_draft = true;
    const bool created = prepared && is_wanted(set) && dulse_new_file_create(&file->draft);
    unlock(set, &signals);
    return created ? fcntl(file->draft.fd, F_DUPFD_CLOEXEC, 0) : -1;
}

bool output_files_open(output_files *set, const char *const *paths, size_t count, diagnostics *log)
{
    set->log = log;
    set->files = calloc(count, sizeof *set->files);
    set->polls = calloc(count, sizeof *set->polls);
    if (!set->files || !set->polls) return fail_for_memory(log);
    for (size_t i = 0; i < count; i++) {
        output_file *file = &set->files[i];
        const sigset_t signals = lock(set);
        set->count++;
        unlock(set, &signals);
        log->file = file->name = output_name(paths[i]);
        file->compression = codec_named_by(paths[i]);
        file->descriptor = open_destination(set, file, paths[i]);
        if (file->descriptor < 0) return fail_to(set, file, "write");
        file->is_terminal = isatty(file->descriptor);
        struct stat about;
        file->is_pipe = fstat(file->descriptor, &about) == 0 && S_ISFIFO(about.st_mode);
        widen_pipe(file->descriptor);
    }
    return true;
}

/* ---- Writing ---- */

static bool write_all(const output_files *set, output_file *file, const char *bytes, size_t length)
{
    for (size_t done = 0; done < length && !file->is_unread;) {
        if (!may_go_on(set->log)) return false;
        const ssize_t count = write(file->descriptor, bytes + done, length - done);
        if (count >= 0) {
            done += (size_t)count;
        } else if (errno == EPIPE) {
            file->is_unread = true;
        } else if (!file_should_retry(file->descriptor, POLLOUT)) {
            return fail_to(set, file, "write");
        }
    }
    return true;
}

/* Sends at most so much of what is left of the content, keeping clear of any progress line. */
static bool send_part(const output_files *set, output_file *file, const buffer *content,
                      size_t most)
{
    const size_t length = min_size(content->size - file->sent, most);
    if (length == 0) return true;
    const char *bytes = buffer_at(content, file->sent);
    file->sent += length;
    if (file->is_pipe && !file->has_written) {
        /* Its reader may be 'head', which is about to print on the same terminal. */
        announce(set->log, DULSE_EVENT_TERMINAL_BUSY, 0);
        announce(set->log, DULSE_EVENT_TERMINAL_FREE, 0);
    }
    file->has_written = true;
    if (file->is_terminal && !file->within_line) announce(set->log, DULSE_EVENT_TERMINAL_BUSY, 0);
    const bool ok = write_all(set, file, bytes, length);
    file->within_line = bytes[length - 1] != '\n';
    if (file->is_terminal && !file->within_line) announce(set->log, DULSE_EVENT_TERMINAL_FREE, 0);
    return ok;
}

/* One program may read several of the pipes in step. So while more than one has bytes to come,
 * each gets only what it can take without blocking. */
static bool feed_pipes(output_files *set, const buffer *contents)
{
    for (;;) {
        size_t waiting = 0;
        for (size_t i = 0; i < set->count; i++) {
            const output_file *file = &set->files[i];
            const bool waits = file->is_pipe && !file->is_unread && file->sent < contents[i].size;
            set->polls[i] = (struct pollfd){.fd = waits ? file->descriptor : -1, .events = POLLOUT};
            waiting += waits;
        }
        if (waiting < 2) return true;
        if (!may_go_on(set->log)) return false;
        if (poll(set->polls, set->count, -1) < 0 && errno != EINTR)
            return fail_to(set, set->files, "write");
        for (size_t i = 0; i < set->count; i++)
            if (set->polls[i].revents && !send_part(set, &set->files[i], &contents[i], PIPE_BUF))
                return false;
    }
}

bool output_files_write(output_files *set, const buffer *contents)
{
    if (!feed_pipes(set, contents)) return false;
    bool any_is_read = false;
    for (size_t i = 0; i < set->count; i++) {
        if (!send_part(set, &set->files[i], &contents[i], SIZE_MAX)) return false;
        set->files[i].sent = 0;
        any_is_read |= !set->files[i].is_unread;
    }
    return any_is_read || fail_as(set->log, DULSE_STOPPED, "the reader has closed the pipe");
}

/* ---- Finishing ---- */

/* On a file system without hard links the old file cannot be kept. */
static bool keep_old_file(output_file *file)
{
    const char *path = file->draft.path;
    (void)snprintf(file->spare_path, sizeof file->spare_path, "%.*s.dulse-%d-old-%d",
                   (int)folder_length(path), path, (int)getpid(), file->draft.fd);
    if (link(path, file->spare_path) == 0) return true;
    file->replaces_nothing = errno == ENOENT;
    *file->spare_path = '\0';
    return errno == ENOENT || errno == EPERM || errno == EOPNOTSUPP || errno == ENOSYS;
}

static void restore_old_file(output_file *file)
{
    if (file->replaces_nothing) unlink(file->draft.path);
    /* If this fails, the spare name is the old file's last. */
    if (*file->spare_path) (void)rename(file->spare_path, file->draft.path);
    *file->spare_path = '\0';
}

/* Renames all the drafts and returns NULL; or none, and returns the file whose errno is set. */
static const output_file *rename_drafts(output_files *set)
{
    for (size_t i = 0; i < set->count; i++) {
        output_file *file = &set->files[i];
        if (!file->is_draft || (is_wanted(set) && (i + 1 == set->count || keep_old_file(file)) &&
                                dulse_new_file_rename(&file->draft)))
            continue;
        const int cause = errno;
        while (i-- > 0)
            restore_old_file(&set->files[i]);
        errno = cause;
        return file;
    }
    return NULL;
}

bool output_files_finish(output_files *set)
{
    announce(set->log, DULSE_EVENT_TERMINAL_BUSY, 0); /* a pipe's reader may print once it ends */
    for (output_file *file = set->files; file < set->files + set->count; file++) {
        /* Network file systems may report a full disk only now. */
        const int status = close(file->descriptor);
        file->descriptor = -1;
        if (status != 0) return fail_to(set, file, "write");
    }
    const sigset_t signals = lock(set);
    const output_file *failed = rename_drafts(set);
    unlock(set, &signals);
    return !failed || fail_to(set, failed, "replace it");
}

void output_files_abandon(output_files *set)
{
    const sigset_t signals = lock(set);
    set->abandoned = true;
    for (size_t i = 0; i < set->count; i++) {
        output_file *file = &set->files[i];
        if (!file->is_draft) continue;
        if (file->draft.has_draft_name) unlink(file->draft.draft_path);
        if (*file->spare_path) unlink(file->spare_path);
        file->draft.has_draft_name = false;
        *file->spare_path = '\0';
    }
    unlock(set, &signals);
}

void output_files_close(output_files *set)
{
    output_files_abandon(set);
    const sigset_t signals = lock(set);
    const size_t count = set->count;
    set->count = 0;
    unlock(set, &signals);
    for (size_t i = 0; i < count; i++) {
        if (set->files[i].descriptor >= 0) close(set->files[i].descriptor);
        if (set->files[i].is_draft) dulse_new_file_close(&set->files[i].draft);
    }
    free(set->files);
    free(set->polls);
    set->files = NULL;
    set->polls = NULL;
}
