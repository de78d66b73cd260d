#include "io/stored_file.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "io/file.h"

enum {
    MAGIC_BYTES = sizeof DULSE_INDEX_MAGIC - 1
};

static const char *openable(const char *path)
{
    return is_standard_stream(path) ? "/dev/stdin" : path;
}

stored_kind stored_kind_of_head(const void *head, size_t length)
{
    if (length < MAGIC_BYTES) return NOT_STORED;
    if (memcmp(head, DULSE_INDEX_MAGIC, MAGIC_BYTES) == 0) return STORED_INDEX;
    return memcmp(head, DULSE_ARCHIVE_MAGIC, MAGIC_BYTES) == 0 ? STORED_ARCHIVE : NOT_STORED;
}

stored_kind stored_kind_of(const char *path)
{
    struct stat about;
    if (stat(openable(path), &about) != 0 || !S_ISREG(about.st_mode)) return NOT_STORED;
    const int descriptor = open(openable(path), O_RDONLY);
    if (descriptor < 0) return NOT_STORED;
    char head[MAGIC_BYTES];
    const bool whole = pread(descriptor, head, sizeof head, 0) == sizeof head;
    close(descriptor);
    return whole ? stored_kind_of_head(head, sizeof head) : NOT_STORED;
}

const char *stored_noun(stored_kind kind)
{
    return kind == STORED_ARCHIVE ? "archive" : "index";
}

const char *stored_command(stored_kind kind)
{
    return kind == STORED_ARCHIVE ? "dulse compress" : "dulse index";
}

bool open_if_stored(const char *path, stored_file *file, diagnostics *log)
{
    *file = (stored_file){0};
    log->file = input_name(path);
    const stored_kind kind = stored_kind_of(path);
    if (kind == NOT_STORED) return true;
    const dulse_status status = kind == STORED_INDEX
                                    ? dulse_index_open(openable(path), &file->index)
                                    : dulse_archive_open(openable(path), &file->archive);
    return status == DULSE_OK || fail_for_stored(log, kind, status);
}

uint64_t stored_count(stored_file file)
{
    return file.index ? dulse_index_count(file.index) : dulse_archive_count(file.archive);
}

uint64_t archive_letters(const dulse_archive *archive)
{
    uint64_t sum = 0;
    for (uint64_t i = 0; i < dulse_archive_count(archive); i++) {
        const dulse_string *string = NULL;
        (void)dulse_archive_get(archive, i, &string, NULL);
        if (__builtin_add_overflow(sum, dulse_string_length(string), &sum)) return UINT64_MAX;
    }
    return sum;
}

dulse_status stored_text(stored_file file, uint64_t number, bool with_letters, whole_text *text)
{
    *text = (whole_text){0};
    if (file.index) {
        return dulse_index_get(file.index, number, with_letters ? &text->letters : NULL,
                               &text->length, &text->name);
    }
    const dulse_status status = dulse_archive_get(file.archive, number, &text->string, &text->name);
    if (status == DULSE_OK) text->length = dulse_string_length(text->string);
    return status;
}

dulse_status add_stored_texts(stored_file file, dulse_texts *batch)
{
    if (file.index) return dulse_texts_add_index(batch, file.index);
    dulse_status status = DULSE_OK;
    for (uint64_t i = 0; i < stored_count(file) && status == DULSE_OK; i++) {
        whole_text text;
        status = stored_text(file, i, true, &text);
        if (status == DULSE_OK) status = add_whole_text(text, batch);
    }
    return status;
}

bool fail_for_stored(diagnostics *log, stored_kind kind, dulse_status status)
{
    switch (status) {
    case DULSE_ERROR_FILE:
        return fail(log, NO_LINE, "cannot %s: %s", kind == STORED_INDEX ? "map" : "read",
                    strerror(errno));
    case DULSE_ERROR_VERSION:
        return fail(log, NO_LINE,
                    "the %s was written by a later release of dulse; upgrade, or run '%s' again",
                    stored_noun(kind), stored_command(kind));
    case DULSE_ERROR_DAMAGED:
        return fail(log, NO_LINE, "the %s is damaged or cut off; run '%s' again", stored_noun(kind),
                    stored_command(kind));
    default: return fail(log, NO_LINE, "%s", dulse_status_message(status));
    }
}

void stored_close(stored_file file)
{
    dulse_index_close(file.index);
    dulse_archive_close(file.archive);
}
