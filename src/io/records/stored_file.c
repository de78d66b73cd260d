#include "io/records/stored_file.h"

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

bool fail_for_stored(diagnostics *log, stored_kind kind, dulse_status status)
{
    switch (status) {
    case DULSE_ERROR_FILE: return fail_for_errno(log, kind == STORED_INDEX ? "map" : "read");
    case DULSE_ERROR_VERSION:
        return fail_as(log, status,
                       "the %s was written by a later release of dulse; upgrade, or run '%s' again",
                       stored_noun(kind), stored_command(kind));
    case DULSE_ERROR_DAMAGED:
        return fail_as(log, status, "the %s is damaged or cut off; run '%s' again",
                       stored_noun(kind), stored_command(kind));
    default: return fail_for_status(log, status);
    }
}

void stored_close(stored_file file)
{
    dulse_index_close(file.index);
    dulse_archive_close(file.archive);
}
