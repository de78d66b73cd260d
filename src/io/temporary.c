#include "io/temporary.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "io/signals.h"

static const char name_template[] = ".dulse-XXXXXX";

struct temporary {
    char path[PATH_MAX + sizeof name_template];
    char final_path[PATH_MAX];
    bool renamed;
    temporary *next;
};

/* A signal handler walks this list, so it changes only while signals are deferred. */
static temporary *temporaries;

size_t folder_length(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? (size_t)(slash - path) + 1 : 0;
}

static void remove_all(void)
{
    for (const temporary *file = temporaries; file; file = file->next)
        if (!file->renamed) unlink(file->path);
}

int temporary_create(temporary **created, const char *final_path, mode_t permissions)
{
    temporary *file = calloc(1, sizeof *file);
    if (!file) return -1;
    (void)snprintf(file->final_path, sizeof file->final_path, "%s", final_path);
    (void)snprintf(file->path, sizeof file->path, "%.*s%s", (int)folder_length(final_path),
                   final_path, name_template);
    tidy_before_dying(remove_all);

    signals_defer();
    const int descriptor = mkstemp(file->path);
    if (descriptor >= 0) {
        file->next = temporaries;
        *created = temporaries = file;
        (void)fchmod(descriptor, permissions); /* some file systems have none to set */
    } else {
        free(file);
    }
    signals_resume();
    return descriptor;
}

bool temporary_rename(temporary *file)
{
    file->renamed = rename(file->path, file->final_path) == 0;
    return file->renamed;
}

void temporary_revoke(temporary *file)
{
    unlink(file->renamed ? file->final_path : file->path);
}

void temporary_free(temporary *file)
{
    if (!file) return;
    signals_defer();
    if (!file->renamed) unlink(file->path);
    temporary **link = &temporaries;
    while (*link != file)
        link = &(*link)->next;
    *link = file->next;
    signals_resume();
    free(file);
}
