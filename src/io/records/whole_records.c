#include "io/records/whole_records.h"

enum {
    LETTER_ROOM = 16 * 1024,
    FASTQ_LINES = 4
};

bool record_source_open(record_source *source)
{
    /* The files are counted one by one, so that reading stops between two of them. */
    text_files *files = &source->files;
    source->ended = files->opened == source->path_count;
    if (source->ended) return false;
    source->follows_others |= source->format != FORMAT_UNKNOWN;
    source->at_file_start = true;
    files->path_count++;
    files->is_copied = true;
    source->ended = !text_files_open_next(files);
    return !source->ended;
}

/* False if the file has no more records. */
static bool read_letters(record_source *source, record_list *list, whole_record *record)
{
    buffer *letters = &list->letters;
    diagnostics *log = source->files.log;
    dulse_piece piece;
    do {
        if (letters->capacity - letters->size <= LETTER_ROOM &&
            !buffer_reserve(letters, LETTER_ROOM)) {
            return fail_for_memory(log);
        }
        piece = (dulse_piece){.letters = buffer_end(letters),
                              .capacity = letters->capacity - letters->size - 1};
        if (text_files_read(&source->files, &piece) != DULSE_OK) return false;
        letters->size += piece.length;
    } while (piece.kind == DULSE_PIECE_MORE);
    if (piece.kind == DULSE_PIECE_NONE) return false;
    record->length = letters->size - record->letters_start;
    record->file = log->file;
    record->line = source->files.records.header_line;
    return !source->keeps_names ||
           buffer_append(&list->names, piece.name, strlen(piece.name) + 1) || fail_for_memory(log);
}

static bool read_first_of_file(record_source *source, record_list *list, whole_record *record)
{
    text_files *files = &source->files;
    source->at_file_start = false;
    skip_to_header(&files->records, true);
    const size_t opening = stream_copy_length(files->in) - record->bytes_start;
    if (!read_letters(source, list, record) || !stream_copy_flush(files->in)) return false;

    const record_format format = files->records.format;
    if (source->format != FORMAT_UNKNOWN && format != source->format) {
        return fail(files->log, record->line,
                    "this is %s, after a file of %s; one output cannot hold both, so filter them "
                    "in separate runs",
                    record_format_name(format), record_format_name(source->format));
    }
    source->format = format;
    /* Between two FASTQ records, a '#' line would read as surplus qualities. */
    if (format == FORMAT_FASTQ && source->follows_others &&
        memchr(buffer_at(&list->bytes, record->bytes_start), '#', opening)) {
        record->bytes_start += opening;
    }
    return true;
}

/* Ends the file's last line, so that the record can be followed by another. The last line of a
 * FASTQ record without letters is empty, and so may be missing altogether. */
static bool end_last_line(const record_source *source, buffer *bytes, const whole_record *record)
{
    const stream *s = source->files.in;
    const bool unended = !is_line_end(s->next[-1]);
    const bool lacks_line =
        source->format == FORMAT_FASTQ && s->line + unended - record->line < FASTQ_LINES;
    return buffer_append(bytes, "\n\n", (size_t)unended + lacks_line) || fail_for_memory(s->log);
}

static bool find_end(record_source *source, buffer *bytes, whole_record *record)
{
    stream *s = source->files.in;
    if ((*s->next == '@' || *s->next == '>') && is_line_end(s->next[-1])) {
        record->bytes_end = stream_copy_length(s);
        return true;
    }
    const int next = skip_to_header(&source->files.records, false);
    if (!stream_copy_flush(s) || (next == STREAM_END && !end_last_line(source, bytes, record)))
        return false;
    record->bytes_end = bytes->size;
    while (!is_line_end(*buffer_at(bytes, record->bytes_end - 1)))
        record->bytes_end--;
    return true;
}

static size_t end_of_records(const record_list *list)
{
    return list->count > 0 ? record_list_at(list, list->count - 1)->bytes_end : 0;
}

/* Takes back the record that was being added. What was read past it stays, for the next. */
static bool pass_over(stream *s, record_list *list, const whole_record *record)
{
    if (!stream_copy_flush(s)) return false;
    buffer *bytes = &list->bytes;
    const size_t start = end_of_records(list), rest = bytes->size - record->bytes_end;
    memmove(buffer_at(bytes, start), buffer_at(bytes, record->bytes_end), rest);
    bytes->size = start + rest;
    list->letters.size = record->letters_start;
    list->names.size = record->name_start;
    return true;
}

static bool read_from_open_file(record_source *source, record_list *list)
{
    text_files *files = &source->files;
    if (list->records.capacity - list->records.size <= sizeof(whole_record) &&
        !buffer_reserve(&list->records, sizeof(whole_record))) {
        return fail_for_memory(files->log);
    }
    whole_record *record = (whole_record *)list->records.data + list->count;
    *record = (whole_record){.bytes_start = end_of_records(list),
                             .letters_start = list->letters.size,
                             .name_start = list->names.size};
    if (!files->in->copy) {
        list->bytes.size = record->bytes_start;
        if (!buffer_append_text(&list->bytes, source->indent.data, source->indent.size))
            return fail_for_memory(files->log);
        source->indent.size = 0;
        stream_copy_to(files->in, &list->bytes);
    }
    const bool found = source->at_file_start ? read_first_of_file(source, list, record)
                                             : read_letters(source, list, record);
    if (!found || !find_end(source, &list->bytes, record) || has_failed(files->log)) return false;
    const uint64_t number = source->records_read++;
    if (source->shard.count > 1 && !shard_owns(source->shard, number / source->shard_stride))
        return pass_over(files->in, list, record);
    list->records.size += sizeof *record;
    list->count++;
    list->format = source->format;
    return true;
}

bool record_source_read(record_source *source, record_list *list)
{
    while (!source->ended && (source->files.in || record_source_open(source))) {
        if (read_from_open_file(source, list)) return true;
        source->ended = has_failed(source->files.log);
    }
    return false;
}

bool record_source_pause(record_source *source, record_list *list)
{
    stream *s = source->files.in;
    diagnostics *log = source->files.log;
    if (s && s->copy) {
        const size_t end = end_of_records(list);
        if (stream_copy_flush(s) &&
            !buffer_append_text(&source->indent, buffer_at(&list->bytes, end),
                                list->bytes.size - end)) {
            fail_for_memory(log);
        }
        stream_copy_to(s, NULL);
    }
    source->ended |= has_failed(log);
    return !has_failed(log);
}

void record_source_close(record_source *source)
{
    text_files_close(&source->files);
    buffer_free(&source->indent);
}

void record_list_clear(record_list *list)
{
    list->bytes.size = list->letters.size = list->names.size = list->records.size = 0;
    list->count = 0;
}

void record_list_free(record_list *list)
{
    buffer_free(&list->bytes);
    buffer_free(&list->letters);
    buffer_free(&list->names);
    buffer_free(&list->records);
}
