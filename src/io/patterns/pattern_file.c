#include "io/patterns/pattern_file.h"

#include <inttypes.h>
#include <stdlib.h>

#include "io/patterns/advice.h"
#include "io/patterns/meaning.h"
#include "io/patterns/table.h"
#include "io/records/stored_file.h"
#include "io/stream/input.h"

enum {
    LOOK_AHEAD_BYTES = STREAM_BYTES / 2,
    PIECE_BYTES = 4096,
    SHORTEST_OLIGO = 6,
    PLACEHOLDERS_TOLD = 3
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
    speller speller;
    uint64_t count; /* of the entries so far */
    uint64_t placeholders;
    bool has_short_records;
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

pattern_file *pattern_file_open(const char *path, read_settings settings, column_choice columns,
                                diagnostics *log)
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
        if (!file->has_records &&
            (is_nucleotide_alphabet(settings.alphabet) || columns.sequences)) {
            file->rows = table_open(file->in, settings, columns);
        }
    }
    if (!has_failed(log)) return file;
    pattern_file_close(file);
    return NULL;
}

pattern_file_kind pattern_file_kind_of(const pattern_file *file)
{
    if (is_stored(file->stored))
        return file->stored.archive ? PATTERNS_IN_ARCHIVE : PATTERNS_IN_INDEX;
    if (!file->has_records) return file->rows ? PATTERNS_IN_TABLE : PATTERNS_IN_LINES;
    return file->records.format == FORMAT_FASTQ ? PATTERNS_IN_FASTQ : PATTERNS_IN_FASTA;
}

size_t pattern_file_column(const pattern_file *file)
{
    return file->rows ? table_sequence_column(file->rows) : 0;
}

void pattern_file_close(pattern_file *file)
{
    if (!file) return;
    stored_close(file->stored);
    table_close(file->rows);
    records_release(&file->records);
    stream_close(file->in);
    buffer_free(&file->typed);
    buffer_free(&file->speller.letters);
    free(file);
}

/* A script that turns a table into FASTA copies its NA too. Among short motifs or trimmed reads,
 * it may be a sequence. */
static bool record_says_empty(pattern_file *file, span letters)
{
    if (file->has_short_records || file->records.format != FORMAT_FASTA ||
        !is_nucleotide_alphabet(file->settings.alphabet))
        return false;
    if (is_placeholder(letters)) return true;
    file->has_short_records = letters.length > 0 && letters.length < SHORTEST_OLIGO;
    return false;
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
    const span letters = {typed->data, typed->size};
    *entry = (pattern_entry){piece.name, letters, file->records.header_line, NULL,
                             record_says_empty(file, letters)};
    return true;
}

static bool next_literal_line(pattern_file *file, pattern_entry *entry)
{
    while (stream_peek(file->in) != STREAM_END) {
        const uint64_t line = file->in->line;
        if (!finish_line(file->in, &file->settings, &file->typed)) return false;
        if (file->typed.size == 0) continue;
        *entry = (pattern_entry){"", {file->typed.data, file->typed.size}, line, NULL, false};
        if (file->count == 0) warn_of_literal_table(entry, file->log);
        return true;
    }
    return false;
}

static bool next_stored_text(pattern_file *file, pattern_entry *entry)
{
    if (file->next_text == stored_count(file->stored)) return false;
    whole_text text;
    const dulse_status status = stored_text(file->stored, file->next_text++, true, &text);
    *entry = (pattern_entry){text.name, {text.letters, text.length}, NO_LINE, text.string, false};
    /* An archive was verified when it was opened. */
    return status == DULSE_OK || fail_for_stored(file->log, STORED_INDEX, status);
}

/* The entry stays, without letters, so that --pairs keeps in step. */
static void empty_placeholder(pattern_file *file, pattern_entry *entry)
{
    if (++file->placeholders <= PLACEHOLDERS_TOLD) {
        warning(file->log, entry->line,
                "skipped %s%.60s%s'%.*s%s', which is taken for a word and not for a sequence",
                *entry->name ? "pattern '" : "", entry->name, *entry->name ? "': it has only " : "",
                QUOTED(entry->letters));
    }
    entry->letters = (span){"", 0};
}

bool pattern_file_next(pattern_file *file, pattern_entry *entry, buffer *qualities)
{
    if (is_stored(file->stored)) return next_stored_text(file, entry);
    file->typed.size = 0;
    file->records.qualities = qualities;
    const bool has_entry = file->has_records ? next_record(file, entry)
                           : file->rows      ? table_next(file->rows, entry)
                                             : next_literal_line(file, entry);
    if (!has_entry) {
        if (file->placeholders > PLACEHOLDERS_TOLD)
            warning(file->log, NO_LINE, "skipped %" PRIu64 " such words in all",
                    file->placeholders);
        return false;
    }
    file->count++;
    if (entry->is_placeholder) empty_placeholder(file, entry);
    return spell_entry(&file->speller, file->settings.alphabet, entry, file->log);
}
