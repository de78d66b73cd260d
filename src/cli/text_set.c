#include "cli/text_set.h"

#include <errno.h>
#include <stdlib.h>

#include "io/stream/input.h"

bool text_set_open(text_set *set, const arguments *args, diagnostics *log)
{
    set->log = log;
    set->sources = calloc(args->text_count, sizeof *set->sources);
    if (!set->sources) return fail_for_memory(log);
    const text_files blank = {.raw = args->given[OPTION_RAW],
                              .settings = read_settings_for(args->alphabet, args->search.isa),
                              .log = log};
    text_source *last = NULL;
    for (size_t i = 0; i < args->text_count; i++) {
        stored_file stored = {0};
        if (!blank.raw && !open_if_stored(args->text_paths[i], &stored, log)) return false;
        if (!last || is_stored(last->stored) || is_stored(stored)) {
            last = &set->sources[set->source_count++];
            *last = (text_source){args->text_paths[i], stored, {.files = blank}};
            last->files.files.paths = args->text_paths + i;
        }
        last->files.files.path_count += !is_stored(stored);
    }
    log->file = NULL;
    return true;
}

bool text_set_hold(text_set *set, size_t bytes, bool *all)
{
    *all = true;
    for (size_t i = 0; i < set->source_count && *all; i++) {
        held_texts *files = &set->sources[i].files;
        if (!hold_texts(files, bytes)) return false;
        *all = files->complete;
        bytes = bytes > held_bytes(files) ? bytes - held_bytes(files) : 1;
    }
    return true;
}

bool text_set_seal(text_set *set)
{
    set->batch = dulse_texts_new();
    dulse_status status = set->batch ? DULSE_OK : DULSE_ERROR_MEMORY;
    for (size_t i = 0; i < set->source_count && status == DULSE_OK; i++) {
        text_source *source = &set->sources[i];
        status = is_stored(source->stored) ? add_stored_texts(source->stored, set->batch)
                                           : add_held_texts(&source->files, set->batch);
    }
    return status == DULSE_OK || fail_for_memory(set->log);
}

uint64_t source_text_count(const text_source *source)
{
    return is_stored(source->stored) ? stored_count(source->stored) : held_count(&source->files);
}

dulse_status source_text(const text_source *source, uint64_t number, bool with_letters,
                         whole_text *text)
{
    if (is_stored(source->stored)) return stored_text(source->stored, number, with_letters, text);
    *text = held_text_at(&source->files, (size_t)number);
    return DULSE_OK;
}

const char *source_file_name(const text_source *source)
{
    const text_files *files = &source->files.files;
    if (is_stored(source->stored) || files->path_count == 1) return input_name(source->path);
    return files->in ? input_name(files->paths[files->opened - 1]) : NULL;
}

/* The library does not say which index is damaged, so a message can name it only if it is alone. */
bool text_set_fail(const text_set *set, dulse_status status)
{
    set->log->file = NULL;
    if (status != DULSE_ERROR_DAMAGED)
        return fail(set->log, NO_LINE, "%s", dulse_status_message(status));
    for (size_t i = 0; i < set->source_count; i++) {
        if (!set->sources[i].stored.index) continue;
        set->log->file = set->log->file ? "one of the indexes" : input_name(set->sources[i].path);
    }
    return fail_for_stored(set->log, STORED_INDEX, status);
}

bool text_set_fail_to_store(const text_set *set, stored_kind kind, const char *path,
                            dulse_status status)
{
    diagnostics *log = set->log;
    log->file = path;
    if (status == DULSE_ERROR_LIMIT)
        return fail(log, NO_LINE, "the texts are too large for one %s; divide them",
                    stored_noun(kind));
    if (status != DULSE_ERROR_FILE) return text_set_fail(set, status);
    if (errno == ESPIPE)
        return fail(log, NO_LINE, "cannot write: an %s must be a regular file", stored_noun(kind));
    return fail(log, NO_LINE, "cannot write: %s", strerror(errno));
}

void text_set_free(text_set *set)
{
    dulse_texts_free(set->batch);
    for (size_t i = 0; i < set->source_count; i++) {
        stored_close(set->sources[i].stored);
        held_texts_free(&set->sources[i].files);
    }
    free(set->sources);
}
