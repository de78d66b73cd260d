#include "io/patterns/pattern_file.h"

#include <stdlib.h>

#include "io/patterns/table.h"
#include "io/records/stored_file.h"
#include "io/stream/input.h"

enum {
    LOOK_AHEAD_BYTES = STREAM_BYTES / 2,
    PIECE_BYTES = 4096
};

struct pattern_file {
    diagnostics *log;
    stored_file stored; /* or else a stream */
    uint64_t next_text;
    stream *in;
    read_settings settings;
    bool has_records;
    record_reader records;
    table *rows;
    buffer typed;
    buffer letters;
};

static const char *next_line(const char *at)
{
    at += strcspn(at, "\r\n");
    return at + strspn(at, " \t\r\n");
}

/* Tells FASTA and FASTQ from the rest without consuming anything, since what would be a comment
 * in those may be a pattern in a list. */
static bool starts_with_record(stream *s, dulse_alphabet alphabet)
{
    const bool sees_all = !stream_want(s, LOOK_AHEAD_BYTES);
    const char *at = (const char *)s->next;
    at += strspn(at, " \t\r\n");
    while (is_comment_mark(*at))
        at = next_line(at);
    if (*at != '@') return *at == '>';
    if (is_nucleotide_alphabet(alphabet) || !sees_all) return true;

    /* A list of words may start with '@' too, but it has no '+' line. */
    while (*at && *at != '+')
        at = next_line(at);
    return *at == '+';
}

pattern_file *pattern_file_open(const char *path, read_settings settings, diagnostics *log)
{
    pattern_file *file = calloc(1, sizeof *file);
    if (!file) {
        fail_for_memory(log);
        return NULL;
    }
    file->settings = settings;
    file->log = log;
    if (open_if_stored(path, &file->stored, log) && !is_stored(file->stored))
        file->in = open_text_file(path, log);
    if (file->in) {
        file->has_records = starts_with_record(file->in, settings.alphabet);
        file->records = record_reader_of(file->in, settings);
        if (!file->has_records && is_nucleotide_alphabet(settings.alphabet)) {
            file->rows = table_open(file->in, settings);
        }
    }
    if (!has_failed(log)) return file;
    pattern_file_close(file);
    return NULL;
}

bool pattern_file_is_archive(const pattern_file *file)
{
    return file->stored.archive != NULL;
}

void pattern_file_close(pattern_file *file)
{
    if (!file) return;
    stored_close(file->stored);
    table_close(file->rows);
    records_release(&file->records);
    stream_close(file->in);
    buffer_free(&file->typed);
    buffer_free(&file->letters);
    free(file);
}

static bool next_record(pattern_file *file, pattern_entry *entry)
{
    buffer *typed = &file->typed;
    dulse_piece piece = {0};
    do {
        if (!buffer_reserve(typed, PIECE_BYTES)) return fail_for_memory(file->log);
        piece.letters = buffer_end(typed);
        piece.capacity = PIECE_BYTES;
        if (!records_read(&file->records, &piece) || piece.kind == DULSE_PIECE_NONE) return false;
        typed->size += piece.length;
        if (typed->size > LONGEST_EXPANDED) {
            return fail(file->log, file->records.header_line,
                        "pattern '%.200s': it has over 2^28 letters; give it as an archive, from "
                        "'dulse compress'",
                        piece.name);
        }
    } while (piece.kind == DULSE_PIECE_MORE);
    *buffer_end(typed) = '\0';
    *entry =
        (pattern_entry){piece.name, {typed->data, typed->size}, file->records.header_line, NULL};
    return true;
}

static bool next_literal_line(pattern_file *file, pattern_entry *entry)
{
    while (stream_peek(file->in) != STREAM_END) {
        const uint64_t line = file->in->line;
        if (!finish_line(file->in, &file->settings, &file->typed)) return false;
        if (file->typed.size == 0) continue;
        *entry = (pattern_entry){"", {file->typed.data, file->typed.size}, line, NULL};
        return true;
    }
    return false;
}

static bool next_stored_text(pattern_file *file, pattern_entry *entry)
{
    if (file->next_text == stored_count(file->stored)) return false;
    whole_text text;
    const dulse_status status = stored_text(file->stored, file->next_text++, true, &text);
    *entry = (pattern_entry){text.name, {text.letters, text.length}, NO_LINE, text.string};
    /* An archive was verified when it was opened. */
    return status == DULSE_OK || fail_for_stored(file->log, STORED_INDEX, status);
}

bool pattern_file_next(pattern_file *file, pattern_entry *entry, buffer *qualities)
{
    if (is_stored(file->stored)) return next_stored_text(file, entry);
    file->typed.size = 0;
    file->records.qualities = qualities;
    if (!is_nucleotide_alphabet(file->settings.alphabet)) {
        return file->has_records ? next_record(file, entry) : next_literal_line(file, entry);
    }
    if (!(file->has_records ? next_record(file, entry) : table_next(file->rows, entry)))
        return false;
    if (!oligo_letters(entry->letters, &file->letters)) return fail_for_memory(file->log);
    entry->letters = (span){file->letters.data, file->letters.size};
    return true;
}
