#include "io/output/temporary.h"

#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/new_file.h"
#include "io/signals.h"

struct temporary {
    new_file file;
    char spare_path[PATH_MAX]; /* a second name for the file that it replaces, or "" */
    bool replaces_nothing;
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
    for (const temporary *t = temporaries; t; t = t->next) {
        if (t->file.has_draft_name) unlink(t->file.draft_path);
        if (*t->spare_path) unlink(t->spare_path);
    }
}

int temporary_create(temporary **created, const char *final_path)
{
    temporary *t = calloc(1, sizeof *t);
    if (!t) return -1;
    tidy_before_dying(remove_all);
    signals_defer();
    const bool opened = dulse_new_file_open(&t->file, final_path);
    t->next = temporaries;
    *created = temporaries = t;
    signals_resume();
    return opened ? dup(t->file.fd) : -1;
}

/* On a file system without hard links the old file cannot be kept. */
static bool keep_old_file(temporary *t)
{
    static unsigned kept;
    const char *path = t->file.path;
    (void)snprintf(t->spare_path, sizeof t->spare_path, "%.*s.dulse-%d-old-%u",
                   (int)folder_length(path), path, (int)getpid(), kept++);
    if (link(path, t->spare_path) == 0) return true;
    t->replaces_nothing = errno == ENOENT;
    *t->spare_path = '\0';
    return errno == ENOENT || errno == EPERM || errno == EOPNOTSUPP || errno == ENOSYS;
}

bool temporary_rename(temporary *file, bool revocably)
{
    return (!revocably || keep_old_file(file)) && dulse_new_file_rename(&file->file);
}

void temporary_revoke(temporary *file)
{
    if (file->replaces_nothing) unlink(file->file.path);
    /* If this fails, the spare name is the old file's last. */
    if (*file->spare_path) (void)rename(file->spare_path, file->file.path);
    *file->spare_path = '\0';
}

void temporary_free(temporary *file)
{
    if (!file) return;
    signals_defer();
    dulse_new_file_close(&file->file);
    if (*file->spare_path) unlink(file->spare_path);
    temporary **link = &temporaries;
    while (*link != file)
        link = &(*link)->next;
    *link = file->next;
    signals_resume();
    free(file);
}
