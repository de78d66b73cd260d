#include "io/patterns/pattern_reader.h"

#include <inttypes.h>
#include <stdio.h>
#include <unistd.h>

static bool check_letters(const pattern_reader *r, const pattern_entry *entry)
{
    if (!is_nucleotide_alphabet(r->rules->reading.alphabet)) return true;
    const size_t position = count_iupac_codes(entry->letters.text, entry->letters.length);
    if (position == entry->letters.length) return true;

    const uint8_t byte = (uint8_t)entry->letters.text[position];
    char shown[sizeof "byte 0xFF"];
    (void)snprintf(shown, sizeof shown, byte < 0x7F && byte > ' ' ? "'%c'" : "byte 0x%02X", byte);
    const span name = entry_name(entry);
    const bool names_file = !r->log->file && access(name.text, F_OK) == 0;
    return fail(r->log, entry->line,
                "pattern '%.*s%s': letter %zu, %s, is no IUPAC nucleotide code; %sfor proteins or "
                "words, use --alphabet text",
                QUOTED(name), position + 1, shown,
                names_file ? "to read patterns from a file, use -f; " : "");
}

/* Gives an entry from an archive its letters if they are to be written, as they are in place of a
 * missing name, and else none. */
static bool spell_out(const pattern_reader *r, pattern_entry *entry, buffer *letters)
{
    const size_t length = entry->letters.length;
    entry->letters = (span){"", 0};
    if (!r->rules->shown_by && (*entry->name || length > LONGEST_EXPANDED)) return true;
    if (length > LONGEST_EXPANDED) {
        return fail_as(r->log, DULSE_ERROR_OUTPUT,
                       "pattern '%.200s' has %zu letters, and --format %s shows at most 2^28; use "
                       "--format tsv or paf",
                       entry->name, length, r->rules->shown_by);
    }
    if (!buffer_reserve(letters, length)) return fail_for_memory(r->log);
    (void)dulse_fragment_read((dulse_fragment){entry->string, 0, length}, letters->data);
    *buffer_at(letters, length) = '\0';
    entry->letters = (span){letters->data, length};
    return true;
}

static bool add_entry(pattern_reader *r, pattern_batch *batch, pattern_entry entry)
{
    const bool skips = matches_everywhere(r->rules, entry.letters.length);
    if (skips) add_skipped(&r->skipped, (skipped_patterns){1, r->log->file, entry.line});
    const bool keeps = !skips || r->rules->keeps_records;
    if (!entry.string)
        return check_letters(r, &entry) &&
               (!keeps || pattern_batch_add(batch, r->rules, &entry, r->log));
    if (!keeps) return true;
    buffer letters = {0};
    const bool ok = spell_out(r, &entry, &letters) && check_letters(r, &entry) &&
                    pattern_batch_add(batch, r->rules, &entry, r->log);
    buffer_free(&letters);
    return ok;
}

static bool add_word(pattern_reader *r, pattern_batch *batch, const char *word)
{
    pattern_entry entry = {"", {word, strlen(word)}, NO_LINE, NULL};
    buffer cleaned = {0};
    r->records++;
    r->last_line = NO_LINE;
    if (is_nucleotide_alphabet(r->rules->reading.alphabet)) {
        if (!oligo_letters(entry.letters, &cleaned)) return fail_for_memory(r->log);
        entry.letters = (span){cleaned.data, cleaned.size};
    }
    const uint64_t k = edits_allowed(r->rules, entry.letters.length);
    bool ok = check_letters(r, &entry);
    if (ok && k >= entry.letters.length) {
        ok = fail(r->log, NO_LINE,
                  "pattern '%.*s%s' has %zu letters, so with k = %" PRIu64
                  " it would match everywhere; k must be less than its length",
                  QUOTED(entry.letters), entry.letters.length, k);
    }
    ok = ok && (!shard_owns(r->shard, r->records - 1) ||
                pattern_batch_add(batch, r->rules, &entry, r->log));
    buffer_free(&cleaned);
    return ok;
}

static bool start_next_source(pattern_reader *r, pattern_batch *batch)
{
    const pattern_source source = *r->sources++;
    r->sources_left--;
    r->log->file = NULL;
    if (!source.is_file) return add_word(r, batch, source.word);
    r->file = pattern_file_open(source.word, r->rules->reading, r->log);
    r->file_is_empty = true;
    return r->file != NULL;
}

/* An archive passes to the batch, which borrows from it. */
static bool end_file(pattern_reader *r, pattern_batch *batch)
{
    if (!pattern_file_is_archive(r->file))
        pattern_file_close(r->file);
    else if (!buffer_append(&batch->archives, (const void *)&r->file, sizeof(pattern_file *)))
        return fail_for_memory(r->log);
    r->file = NULL;
    if (r->file_is_empty) warning(r->log, NO_LINE, "there are no patterns in it");
    return !has_failed(r->log);
}

static bool read_from_file(pattern_reader *r, pattern_batch *batch)
{
    pattern_entry entry;
    if (!pattern_file_next(r->file, &entry, r->rules->keeps_records ? &batch->qualities : NULL))
        return end_file(r, batch);
    r->file_is_empty = false;
    r->records++;
    r->last_line = entry.line;
    return !shard_owns(r->shard, r->records - 1) || add_entry(r, batch, entry);
}

static void warn_of_skipped(const pattern_reader *r)
{
    const skipped_patterns skipped = r->skipped;
    if (skipped.count == 0) return;
    r->log->file = skipped.first_file;
    warning(r->log, skipped.first_line,
            "skipped %" PRIu64 " pattern%s with no more letters than edits allowed%s, which "
            "would match everywhere",
            skipped.count, skipped.count > 1 ? "s" : "",
            skipped.count > 1 ? " (this is the first)" : "");
}

bool read_one_pattern(pattern_reader *r, pattern_batch *batch)
{
    const uint64_t before = r->records;
    while (!r->finished && r->records == before) {
        r->finished = !r->file && r->sources_left == 0;
        if (r->finished)
            warn_of_skipped(r);
        else if (!(r->file ? read_from_file(r, batch) : start_next_source(r, batch)))
            return false;
    }
    return true;
}

bool read_patterns(pattern_reader *r, pattern_batch *batch, size_t weight)
{
    while (!r->finished && pattern_batch_weight(batch) < weight) {
        if (!read_one_pattern(r, batch)) return false;
    }
    return true;
}
