/* A library to preload, which brings a fault at one step of writing files. The steps are the calls
 * below, counted from 0.
 *
 *     FAULT_FAIL_AT=N    step N finds the disk full
 *     FAULT_KILL_AT=N    the process is killed just before it
 *     FAULT_NO_TMPFILE   files cannot be nameless, as on NFS */
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

#define VISIBLE __attribute__((visibility("default")))

static bool is_at(const char *variable, long step)
{
    const char *const value = getenv(variable);
    return value && strtol(value, NULL, 10) == step;
}

static bool step_fails(void)
{
    static _Atomic long steps;
    const long step = steps++;
    if (is_at("FAULT_KILL_AT", step)) kill(getpid(), SIGKILL);
    if (!is_at("FAULT_FAIL_AT", step)) return false;
    errno = ENOSPC;
    return true;
}

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): glibc's names are reserved
VISIBLE ssize_t write(int fd, const void *bytes, size_t count)
{
    struct stat about;
    if (fstat(fd, &about) == 0 && S_ISREG(about.st_mode) && step_fails()) return -1;
    return syscall(SYS_write, fd, bytes, count);
}

VISIBLE ssize_t pwrite64(int fd, const void *bytes, size_t count, off64_t offset)
{
    return step_fails() ? -1 : syscall(SYS_pwrite64, fd, bytes, count, offset);
}

VISIBLE int fsync(int fd)
{
    return step_fails() ? -1 : (int)syscall(SYS_fsync, fd);
}

VISIBLE int rename(const char *from, const char *to)
{
    return step_fails() ? -1 : renameat(AT_FDCWD, from, AT_FDCWD, to);
}

VISIBLE int linkat(int from_folder, const char *from, int to_folder, const char *to, int flags)
{
    return step_fails() ? -1 : (int)syscall(SYS_linkat, from_folder, from, to_folder, to, flags);
}

VISIBLE int link(const char *from, const char *to)
{
    return linkat(AT_FDCWD, from, AT_FDCWD, to, 0);
}

VISIBLE int open64(const char *path, int flags, ...)
{
    const bool nameless = (flags & O_TMPFILE) == O_TMPFILE;
    if (nameless && getenv("FAULT_NO_TMPFILE")) {
        errno = EOPNOTSUPP;
        return -1;
    }
    va_list rest;
    va_start(rest, flags);
    const mode_t mode = nameless || flags & O_CREAT ? va_arg(rest, mode_t) : 0;
    va_end(rest);
    return openat(AT_FDCWD, path, flags, mode);
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)
