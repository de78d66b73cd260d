#include "io/records/text_set.h"

enum {
    PIECE_BYTES = 256 * 1024
};

/* ---- One source ---- */

typedef struct held_record {
    size_t letters, name;
} held_record;

static size_t record_count(const text_source *source)
{
    return COUNT_OF(source->records, held_record);
}

static held_record record_at(const text_source *source, size_t i)
{
    if (i == record_count(source)) return (held_record){source->letters.size, source->names.size};
    return ((const held_record *)source->records.data)[i];
}

uint64_t held_count(const text_source *source)
{
    return is_stored(source->stored) ? stored_count(source->stored) : record_count(source);
}

size_t held_bytes(const text_source *source)
{
    return source->letters.size + source->names.size + source->records.size;
}

dulse_status held_text(const text_source *source, uint64_t number, bool with_letters,
                       whole_text *text)
{
    if (is_stored(source->stored)) return stored_text(source->stored, number, with_letters, text);
    const held_record r = record_at(source, number);
    *text = (whole_text){buffer_at(&source->names, r.name), buffer_at(&source->letters, r.letters),
                         record_at(source, number + 1).letters - r.letters, NULL};
    return DULSE_OK;
}

static dulse_status read_piece(text_source *source, dulse_piece *piece)
{
    const dulse_status status = text_files_read(&source->files, piece);
    if (status != DULSE_OK) return status;
    const size_t ended = source->files.opened - (piece->kind != DULSE_PIECE_NONE);
    while (source->files_ended < ended)
        source->file_ends[source->files_ended++] = source->texts_read;
    source->letters_in_text += piece->length;
    if (piece->kind != DULSE_PIECE_LAST) return DULSE_OK;
    source->texts_read++;
    source->longest_read = max_size(source->longest_read, source->letters_in_text);
    source->letters_in_text = 0;
    return DULSE_OK;
}

static bool hold_piece(text_source *source)
{
    if (!buffer_reserve(&source->letters, PIECE_BYTES)) return fail_for_memory(source->files.log);
    dulse_piece piece = {.letters = buffer_end(&source->letters), .capacity = PIECE_BYTES};
    if (read_piece(source, &piece) != DULSE_OK) return false;
    source->complete = piece.kind == DULSE_PIECE_NONE;
    const held_record begun = record_at(source, record_count(source));
    if (!source->complete && !source->ends_mid_text &&
        !(buffer_append(&source->records, &begun, sizeof begun) &&
          buffer_append(&source->names, piece.name, strlen(piece.name) + 1))) {
        return fail_for_memory(source->files.log);
    }
    source->letters.size += piece.length;
    source->ends_mid_text = piece.kind == DULSE_PIECE_MORE;
    return true;
}

bool hold_texts(text_source *source, size_t bytes)
{
    while (!source->complete && held_bytes(source) < bytes) {
        if (!hold_piece(source)) return false;
    }
    return true;
}

bool hold_one_text(text_source *source)
{
    while (!source->complete) {
        if (!hold_piece(source)) return false;
        if (!source->ends_mid_text) break;
    }
    return true;
}

dulse_status add_held_texts(const text_source *source, dulse_texts *batch)
{
    if (source->stored.index) return dulse_texts_add_index(batch, source->stored.index);
    dulse_status status = DULSE_OK;
    for (uint64_t i = 0, count = held_count(source); i < count && status == DULSE_OK; i++) {
        whole_text text;
        status = held_text(source, i, true, &text);
        if (status == DULSE_OK) status = add_whole_text(text, batch);
    }
    return status;
}

static void free_held_texts(text_source *source)
{
    text_files_close(&source->files);
    buffer_free(&source->letters);
    buffer_free(&source->names);
    buffer_free(&source->records);
}

void drop_held_texts(text_source *source)
{
    source->texts_dropped += record_count(source);
    source->letters.size = source->names.size = source->records.size = 0;
    if (source->complete) free_held_texts(source);
}

const char *source_file_name(const text_source *source)
{
    const text_files *files = &source->files;
    if (files->path_count == 1) return input_name(source->path);
    return files->in ? input_name(files->paths[files->opened - 1]) : NULL;
}

static dulse_status read_held_then_rest(void *context, dulse_piece *piece)
{
    text_source *source = context;
    if (source->next_record == record_count(source)) return read_piece(source, piece);
    const size_t left = record_at(source, source->next_record + 1).letters - source->next_letter;
    piece->length = min_size(left, piece->capacity);
    piece->name = buffer_at(&source->names, record_at(source, source->next_record).name);
    memcpy(piece->letters, buffer_at(&source->letters, source->next_letter), piece->length);
    source->next_letter += piece->length;
    source->next_record += piece->length == left;
    const bool goes_on = source->next_record == record_count(source) && source->ends_mid_text;
    piece->kind = piece->length < left || goes_on ? DULSE_PIECE_MORE : DULSE_PIECE_LAST;
    return DULSE_OK;
}

/* ---- All the sources ---- */

bool text_set_open(text_set *set, text_files files)
{
    *set = (text_set){calloc(files.path_count, sizeof *set->sources), .log = files.log,
                      .file_ends = calloc(files.path_count, sizeof *set->file_ends)};
    if (!set->sources || !set->file_ends) return fail_for_memory(set->log);
    text_source *last = NULL;
    for (const char *const *path = files.paths; path < files.paths + files.path_count; path++) {
        stored_file stored = {0};
        if (!files.raw && !open_if_stored(*path, &stored, set->log)) return false;
        if (!last || is_stored(last->stored) || is_stored(stored)) {
            last = &set->sources[set->source_count++];
            *last = (text_source){
                *path, stored, text_files_of(path, 0, files.raw, files.settings, set->log),
                .complete = is_stored(stored), .file_ends = set->file_ends + (path - files.paths)};
        }
        last->file_ends[last->files.path_count++] =
            is_stored(stored) ? stored_count(stored) : UINT64_MAX;
    }
    set->log->file = NULL;
    return true;
}

bool text_set_hold(text_set *set, size_t bytes)
{
    for (text_source *source = set->sources; source < set->sources + set->source_count; source++) {
        if (!hold_texts(source, bytes)) return false;
        if (!source->complete) break;
        bytes = max_size(floor_sub(bytes, held_bytes(source)), 1);
    }
    return true;
}

size_t longest_text(const text_set *set)
{
    size_t longest = 0;
    for (const text_source *s = set->sources; s < set->sources + set->source_count; s++) {
        longest = max_size(longest, s->longest_read);
        whole_text text;
        for (uint64_t i = 0; is_stored(s->stored) && i < held_count(s); i++)
            if (held_text(s, i, false, &text) == DULSE_OK) longest = max_size(longest, text.length);
    }
    return longest;
}

bool text_set_is_held(const text_set *set)
{
    for (size_t i = 0; i < set->source_count; i++)
        if (!set->sources[i].complete) return false;
    return true;
}

bool text_set_add_to(text_set *set, dulse_texts *batch)
{
    dulse_status status = DULSE_OK;
    for (size_t i = 0; i < set->source_count && status == DULSE_OK; i++) {
        text_source *source = &set->sources[i];
        status = source->complete ? add_held_texts(source, batch)
                                  : dulse_texts_stream(batch, read_held_then_rest, source);
    }
    return status == DULSE_OK || text_set_fail(set, status, set->log);
}

bool text_set_seal(text_set *set)
{
    set->batch = dulse_texts_new();
    return set->batch ? text_set_add_to(set, set->batch) : fail_for_memory(set->log);
}

/* Not every call says which index is damaged, so a message names it only if it is alone. */
bool text_set_fail(const text_set *set, dulse_status status, diagnostics *log)
{
    log->file = NULL;
    if (status != DULSE_ERROR_DAMAGED) return fail_for_status(log, status);
    for (size_t i = 0; i < set->source_count; i++) {
        if (!set->sources[i].stored.index) continue;
        log->file = log->file ? "one of the indexes" : input_name(set->sources[i].path);
    }
    return fail_for_stored(log, STORED_INDEX, status);
}

void text_set_free(text_set *set)
{
    dulse_texts_free(set->batch);
    for (size_t i = 0; i < set->source_count; i++) {
        stored_close(set->sources[i].stored);
        free_held_texts(&set->sources[i]);
    }
    free(set->sources);
    free((void *)set->file_ends);
}

dulse_status viewed_text(text_view view, uint64_t number, bool with_letters, whole_text *text)
{
    if (view.chosen) number = view.chosen[number];
    const text_source *source = view.sources;
    while (number >= held_count(source))
        number -= held_count(source++);
    return held_text(source, number, with_letters, text);
}

const char *viewed_path(text_view view, uint64_t number)
{
    const text_source *source = view.sources;
    number = source->texts_dropped + (view.chosen ? view.chosen[number] : number);
    for (; number >= source->file_ends[source->files.path_count - 1]; source++)
        number -= source->file_ends[source->files.path_count - 1];
    size_t low = 0, high = source->files.path_count - 1;
    while (low < high) {
        const size_t middle = low + (high - low) / 2;
        if (number < source->file_ends[middle])
            high = middle;
        else
            low = middle + 1;
    }
    return source->files.paths[low];
}
