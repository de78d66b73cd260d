#include "io/patterns/pattern_reader.h"

#include <inttypes.h>

static bool check_letters(const pattern_reader *r, const pattern_entry *entry)
{
    if (!is_nucleotide_alphabet(r->rules->reading.alphabet)) return true;
    const size_t position = count_iupac_codes(entry->letters.text, entry->letters.length);
    return position == entry->letters.length ||
           fail_for_letter(entry, position, r->file ? pattern_file_column(r->file) : 0, r->log);
}

static bool last_is_second_mate(const pattern_reader *r)
{
    return r->mates == SECOND_MATES || (r->mates == ALTERNATING_MATES && r->records % 2 == 0);
}

/* Reads are left out, since mates may well share a name. So are the patterns that are skipped or
 * named by their letters. But SAM has a primary record for each, and so can take no name twice. */
static bool check_name(pattern_reader *r, const pattern_entry *entry)
{
    const bool is_sam = r->rules->keeps_records;
    if (!*entry->name || (is_sam ? r->names.has_repeat : r->names.has_clash) ||
        r->rules->hides_names || last_is_second_mate(r))
        return true;
    const pattern_file_kind kind = pattern_file_kind_of(r->file);
    const bool is_in_list = kind == PATTERNS_IN_TABLE && pattern_file_column(r->file) == 0;
    if (!is_sam && (kind == PATTERNS_IN_FASTQ || is_in_list ||
                    matches_everywhere(r->rules, entry->letters.length)))
        return true;
    const span name = entry_name(entry);
    const span letters = entry->string
                             ? (span){(const char *)&entry->letters.length, sizeof(size_t)}
                             : entry->letters;
    if (!see_name(&r->names, name, letters)) return fail_for_memory(r->log);
    if (is_sam && r->names.has_repeat && (!r->names.has_clash || kind == PATTERNS_IN_FASTQ)) {
        warning(r->log, entry->line,
                "several patterns are named '%.*s%s', so SAM gets as many primary records of that "
                "name; rename them%s",
                QUOTED(name),
                r->mates == NO_MATES ? ", or if they are mates, give --paired or --interleaved"
                                     : "");
        return true;
    }
    if (!r->names.has_clash) return true;
    warning(r->log, entry->line,
            "different patterns are named '%.*s%s', and other names may repeat too, so the output "
            "cannot tell them apart; %s",
            QUOTED(name),
            kind == PATTERNS_IN_TABLE
                ? "rename them, or choose other names with --name-column"
                : "a name is the header up to its first space, so make that part differ");
    return true;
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
                       "pattern '%.200s' has %zu letters, and %s shows at most 2^28; use "
                       "--format paf, or tsv without --with",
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
    const skipped_patterns this_one = {1, r->log->file, entry.line};
    if (skips) add_skipped(&r->skipped, this_one);
    if (skips && !entry.is_placeholder) add_skipped(&r->too_short, this_one);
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
    pattern_entry entry = {"", {word, strlen(word)}, NO_LINE, NULL, false};
    r->records++;
    r->last_line = NO_LINE;
    if (!spell_entry(&r->words, r->rules->reading.alphabet, &entry, r->log)) return false;
    const uint64_t k = edits_allowed(r->rules, entry.letters.length);
    bool ok = check_letters(r, &entry);
    if (ok && k >= entry.letters.length) {
        ok = fail(r->log, NO_LINE,
                  "pattern '%.*s%s' has %zu letters, so with k = %" PRIu64
                  " it would match everywhere; k must be less than its length",
                  QUOTED(entry.letters), entry.letters.length, k);
    }
    return ok && (!shard_owns(r->shard, r->records - 1) ||
                  pattern_batch_add(batch, r->rules, &entry, r->log));
}

/* Chosen columns are for every table among the files, and there must be one. */
static bool check_columns_are_used(pattern_reader *r)
{
    const column_choice columns = r->rules->columns;
    r->has_met_table |= pattern_file_kind_of(r->file) == PATTERNS_IN_TABLE;
    if (r->has_met_table || (!columns.sequences && !columns.names)) return true;
    for (size_t i = 0; i < r->sources_left; i++) {
        if (r->sources[i].is_file) return true;
    }
    return fail(r->log, NO_LINE, "this is no table, and has no columns; leave out %s",
                columns.sequences ? "--sequence-column" : "--name-column");
}

static pattern_source take_source(pattern_reader *r)
{
    r->sources_left--;
    r->log->file = NULL;
    return *r->sources++;
}

bool pattern_reader_open_next(pattern_reader *r)
{
    r->file = pattern_file_open(take_source(r).word, r->rules->reading, r->rules->columns, r->log);
    r->file_is_empty = true;
    return r->file && check_columns_are_used(r);
}

static bool start_next_source(pattern_reader *r, pattern_batch *batch)
{
    return r->sources->is_file ? pattern_reader_open_next(r)
                               : add_word(r, batch, take_source(r).word);
}

/* An archive passes to the batch, which borrows from it. */
static bool end_file(pattern_reader *r, pattern_batch *batch)
{
    if (pattern_file_kind_of(r->file) != PATTERNS_IN_ARCHIVE)
        pattern_file_close(r->file);
    else if (!buffer_append(&batch->archives, (const void *)&r->file, sizeof(pattern_file *)))
        return fail_for_memory(r->log);
    r->file = NULL;
    if (r->file_is_empty) warning(r->log, NO_LINE, "there are no patterns in it");
    return !has_failed(r->log);
}

static bool read_from_file(pattern_reader *r, pattern_batch *batch)
{
    const bool is_own =
        shard_owns(r->shard, r->mates == ALTERNATING_MATES ? r->records / 2 : r->records);
    pattern_entry entry;
    if (!pattern_file_next(r->file, &entry,
                           is_own && r->rules->keeps_records ? &batch->qualities : NULL))
        return end_file(r, batch);
    r->file_is_empty = false;
    r->records++;
    r->last_line = entry.line;
    r->last_name.size = 0;
    if (r->mates != NO_MATES && !buffer_append_text(&r->last_name, entry.name, strlen(entry.name)))
        return fail_for_memory(r->log);
    return (!is_own || add_entry(r, batch, entry)) && check_name(r, &entry);
}

static void warn_of_skipped(const pattern_reader *r)
{
    const skipped_patterns skipped = r->too_short;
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
