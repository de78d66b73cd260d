#include "cli/text_set.h"

#include <stdlib.h>

#include "io/file.h"
#include "io/index_file.h"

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
        dulse_index *index = NULL;
        if (!blank.raw && !open_if_index(args->text_paths[i], &index, log)) return false;
        if (!last || last->index || index) {
            last = &set->sources[set->source_count++];
            *last = (text_source){args->text_paths[i], index, {.files = blank}};
            last->files.files.paths = args->text_paths + i;
        }
        last->files.files.path_count += !index;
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
        status = source->index ? dulse_texts_add_index(set->batch, source->index)
                               : add_held_texts(&source->files, set->batch);
    }
    return status == DULSE_OK || fail_for_memory(set->log);
}

uint64_t source_text_count(const text_source *source)
{
    return source->index ? dulse_index_count(source->index) : held_count(&source->files);
}

dulse_status source_text(const text_source *source, uint64_t number, bool with_letters,
                         whole_text *text)
{
    if (source->index) {
        return dulse_index_get(source->index, number, with_letters ? &text->letters : NULL,
                               &text->length, &text->name);
    }
    *text = held_text_at(&source->files, (size_t)number);
    return DULSE_OK;
}

const char *source_file_name(const text_source *source)
{
    const text_files *files = &source->files.files;
    if (source->index || files->path_count == 1) return input_name(source->path);
    return files->in ? input_name(files->paths[files->opened - 1]) : NULL;
}

/* The library does not say which index is damaged, so a message can name it only if it is alone. */
bool text_set_fail(const text_set *set, dulse_status status)
{
    set->log->file = NULL;
    if (status != DULSE_ERROR_DAMAGED)
        return fail(set->log, NO_LINE, "%s", dulse_status_message(status));
    for (size_t i = 0; i < set->source_count; i++) {
        if (!set->sources[i].index) continue;
        set->log->file = set->log->file ? "one of the indexes" : input_name(set->sources[i].path);
    }
    return fail_for_index(set->log, status);
}

void text_set_free(text_set *set)
{
    dulse_texts_free(set->batch);
    for (size_t i = 0; i < set->source_count; i++) {
        dulse_index_close(set->sources[i].index);
        held_texts_free(&set->sources[i].files);
    }
    free(set->sources);
}
