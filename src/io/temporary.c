#include "io/temporary.h"

#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static const char name_template[] = ".dulse-XXXXXX";
static const int fatal_signals[] = {SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXCPU};

/* Global, for the signal handler's sake. */
static char temporary_path[PATH_MAX + sizeof name_template];
static volatile sig_atomic_t temporary_exists;

size_t folder_length(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? (size_t)(slash - path) + 1 : 0;
}

void temporary_remove(void)
{
    if (temporary_exists) unlink(temporary_path);
    temporary_exists = false;
}

/* Dies of the same signal, so that the parent learns the cause. */
static void remove_and_die(int number)
{
    temporary_remove();
    (void)signal(number, SIG_DFL);
    (void)raise(number);
}

static void catch_fatal_signals(sigset_t *caught)
{
    sigemptyset(caught);
    for (size_t i = 0; i < sizeof fatal_signals / sizeof *fatal_signals; i++) {
        struct sigaction action;
        sigaction(fatal_signals[i], NULL, &action);
        if (action.sa_handler == SIG_IGN) continue; /* as under nohup */
        action.sa_handler = remove_and_die;
        sigaction(fatal_signals[i], &action, NULL);
        sigaddset(caught, fatal_signals[i]);
    }
}

int temporary_create(const char *final_path, mode_t permissions)
{
    (void)snprintf(temporary_path, sizeof temporary_path, "%.*s%s", (int)folder_length(final_path),
                   final_path, name_template);
    (void)atexit(temporary_remove); /* the OpenMP runtime exits when it cannot start a thread */

    /* No signal may come between creating the file and noting that it exists. */
    sigset_t caught;
    sigset_t before;
    catch_fatal_signals(&caught);
    sigprocmask(SIG_BLOCK, &caught, &before);
    const int descriptor = mkstemp(temporary_path);
    temporary_exists = descriptor >= 0;
    sigprocmask(SIG_SETMASK, &before, NULL);

    /* Some file systems have no permissions to set. */
    if (descriptor >= 0) (void)fchmod(descriptor, permissions);
    return descriptor;
}

bool temporary_rename(const char *final_path)
{
    if (rename(temporary_path, final_path) != 0) return false;
    temporary_exists = false;
    return true;
}
