#include "cli/pattern_set.h"

#include <inttypes.h>
#include <stdio.h>
#include <unistd.h>

#include "cli/engine_check.h"
#include "cli/messages.h"

enum {
    PATTERN_WEIGHT = 32 /* besides its letters */
};

typedef struct archived_pattern {
    const dulse_string *string;
    const char *file;
} archived_pattern;

static archived_pattern archived_at(const pattern_set *set, size_t i)
{
    if (i >= set->strings.size / sizeof(archived_pattern)) return (archived_pattern){0};
    return ((const archived_pattern *)set->strings.data)[i];
}

static span name_of(const pattern_entry *entry)
{
    return *entry->name ? (span){entry->name, strlen(entry->name)} : entry->letters;
}

static bool check_letters(const pattern_entry *entry, dulse_alphabet alphabet, diagnostics *log)
{
    if (!is_nucleotide_alphabet(alphabet)) return true;
    const size_t position = count_iupac_codes(entry->letters.text, entry->letters.length);
    if (position == entry->letters.length) return true;

    const uint8_t byte = (uint8_t)entry->letters.text[position];
    char shown[sizeof "byte 0xFF"];
    (void)snprintf(shown, sizeof shown, byte < 0x7F && byte > ' ' ? "'%c'" : "byte 0x%02X", byte);
    const span name = name_of(entry);
    const bool names_file = !log->file && access(name.text, F_OK) == 0;
    return fail(log, entry->line,
                "pattern '%.*s%s': letter %zu, %s, is no IUPAC nucleotide code; %sfor proteins or "
                "words, use --alphabet text",
                QUOTED(name), position + 1, shown,
                names_file ? "to read patterns from a file, use -f; " : "");
}

/* The file has appended the record's qualities, if it has any. They fit the letters unless marks
 * such as 5'- were dropped from those. */
static bool match_qualities(pattern_set *set, size_t start)
{
    buffer *qualities = &set->qualities;
    const size_t end = set->letters.size;
    if (qualities->size == end) return true;
    qualities->size = start;
    if (!buffer_reserve(qualities, end - start)) return false;
    memset(buffer_at(qualities, start), 0, end - start);
    qualities->size = end;
    return true;
}

static bool keep(pattern_set *set, const pattern_entry *entry, diagnostics *log)
{
    const span letters = entry->letters;
    const size_t start = set->letters.size;
    set->count++;
    return (name_list_add(&set->names, name_of(entry)) &&
            buffer_append_text(&set->letters, letters.text, letters.length) &&
            buffer_append(&set->ends, &set->letters.size, sizeof(size_t)) &&
            (!set->keeps_records || match_qualities(set, start))) ||
           fail_for_memory(log);
}

/* A string weighs what its letters would, so that the batches are those of a plain file. */
static bool keep_string(pattern_set *set, const pattern_entry *entry)
{
    const archived_pattern none = {0}, pattern = {entry->string, set->log->file};
    bool ok = true;
    while (ok && set->strings.size < set->count * sizeof none)
        ok = buffer_append(&set->strings, &none, sizeof none);
    const size_t length = dulse_string_length(entry->string);
    set->unexpanded_weight +=
        (length < LONGEST_EXPANDED ? length : LONGEST_EXPANDED) - entry->letters.length;
    return (ok && buffer_append(&set->strings, &pattern, sizeof pattern)) ||
           fail_for_memory(set->log);
}

/* Gives an entry from an archive its letters if they are to be written, as they are in place of a
 * missing name, and else none. */
static bool spell_out(const pattern_set *set, pattern_entry *entry, buffer *letters)
{
    const size_t length = entry->letters.length;
    entry->letters = (span){"", 0};
    if (!set->shows_letters && (*entry->name || length > LONGEST_EXPANDED)) return true;
    if (length > LONGEST_EXPANDED) {
        return fail(set->log, NO_LINE,
                    "pattern '%.200s' has %zu letters, and --format %s shows at most 2^28; use "
                    "--format tsv or paf",
                    entry->name, length, choice_name(OPTION_FORMAT, (int)set->args->format));
    }
    if (!buffer_reserve(letters, length)) return fail_for_memory(set->log);
    (void)dulse_fragment_read((dulse_fragment){entry->string, 0, length}, letters->data);
    *buffer_at(letters, length) = '\0';
    entry->letters = (span){letters->data, length};
    return true;
}

static bool add_entry(pattern_set *set, pattern_entry entry)
{
    diagnostics *log = set->log;
    const bool skips = pattern_set_skips(set, entry.letters.length);
    if (skips && set->skipped.count++ == 0)
        set->skipped = (skipped_patterns){1, log->file, entry.line};
    const bool keeps = !skips || set->keeps_records;
    if (!entry.string)
        return check_letters(&entry, set->args->alphabet, log) &&
               (!keeps || keep(set, &entry, log));
    if (!keeps) return true;
    buffer letters = {0};
    const bool ok = spell_out(set, &entry, &letters) &&
                    check_letters(&entry, set->args->alphabet, log) && keep_string(set, &entry) &&
                    keep(set, &entry, log);
    buffer_free(&letters);
    return ok;
}

static bool add_word(pattern_set *set, const char *word, const arguments *args, diagnostics *log)
{
    pattern_entry entry = {"", {word, strlen(word)}, NO_LINE, NULL};
    buffer cleaned = {0};
    set->records++;
    set->last_line = NO_LINE;
    if (is_nucleotide_alphabet(args->alphabet)) {
        if (!oligo_letters(entry.letters, &cleaned)) return fail_for_memory(log);
        entry.letters = (span){cleaned.data, cleaned.size};
    }
    const uint64_t k = edits_allowed(args, entry.letters.length);
    bool ok = check_letters(&entry, args->alphabet, log);
    if (ok && k >= entry.letters.length) {
        ok = fail(log, NO_LINE,
                  "pattern '%.*s%s' has %zu letters, so with k = %" PRIu64
                  " it would match everywhere; k must be less than its length",
                  QUOTED(entry.letters), entry.letters.length, k);
    }
    ok = ok && (!shard_owns(set->shard, set->records - 1) || keep(set, &entry, log));
    buffer_free(&cleaned);
    return ok;
}

static bool start_next_source(pattern_set *set)
{
    const arguments *args = set->args;
    const pattern_source source = args->sources[set->next_source++];
    set->log->file = NULL;
    if (!source.is_file) return add_word(set, source.word, args, set->log);
    const read_settings settings = read_settings_for(args->alphabet, args->search.isa);
    set->file = pattern_file_open(source.word, settings, set->log);
    set->file_is_empty = true;
    if (set->file && set->keeps_records) pattern_file_keep_qualities(set->file, &set->qualities);
    return set->file != NULL;
}

static void end_file(pattern_set *set)
{
    if (!pattern_file_is_archive(set->file)) {
        pattern_file_close(set->file);
    } else if (!buffer_append(&set->archives, (const void *)&set->file, sizeof(pattern_file *))) {
        fail_for_memory(set->log);
        return;
    }
    set->file = NULL;
}

static void close_archives(pattern_set *set)
{
    for (size_t i = 0; i < set->archives.size / sizeof(pattern_file *); i++)
        pattern_file_close(((pattern_file **)set->archives.data)[i]);
    set->archives.size = 0;
}

static bool read_from_file(pattern_set *set)
{
    diagnostics *log = set->log;
    pattern_entry entry;
    if (!pattern_file_next(set->file, &entry)) {
        end_file(set);
        if (set->file_is_empty) warning(log, NO_LINE, "there are no patterns in it");
        return !log->failed;
    }
    set->file_is_empty = false;
    set->records++;
    set->last_line = entry.line;
    return !shard_owns(set->shard, set->records - 1) || add_entry(set, entry);
}

static void warn_of_skipped(const pattern_set *set)
{
    const skipped_patterns skipped = set->skipped;
    if (skipped.count == 0) return;
    set->log->file = skipped.first_file;
    warning(set->log, skipped.first_line,
            "skipped %" PRIu64 " pattern%s with no more letters than edits allowed%s, which "
            "would match everywhere",
            skipped.count, skipped.count > 1 ? "s" : "",
            skipped.count > 1 ? " (this is the first)" : "");
}

bool pattern_set_read_one(pattern_set *set)
{
    const uint64_t before = set->records;
    while (!set->finished && set->records == before) {
        set->finished = !set->file && set->next_source == set->args->source_count;
        if (set->finished)
            warn_of_skipped(set);
        else if (!(set->file ? read_from_file(set) : start_next_source(set)))
            return false;
    }
    return true;
}

bool pattern_set_read(pattern_set *set, size_t weight)
{
    while (!set->finished && pattern_set_weight(set) < weight) {
        if (!pattern_set_read_one(set)) return false;
    }
    return true;
}

/* Of byte strings that lie end to end. */
static void keep_dealt(buffer *bytes, buffer *list, shard part)
{
    size_t *ends = list->data;
    size_t kept = 0;
    bytes->size = 0;
    for (size_t i = 0, start = 0; i < list->size / sizeof *ends; i++) {
        const size_t end = ends[i];
        if (shard_owns(part, i)) {
            memmove(buffer_end(bytes), buffer_at(bytes, start), end - start);
            ends[kept++] = bytes->size += end - start;
        }
        start = end;
    }
    list->size = kept * sizeof *ends;
}

void pattern_set_deal(pattern_set *set, shard part)
{
    set->shard = part;
    keep_dealt(&set->names.text, &set->names.ends, part);
    keep_dealt(&set->letters, &set->ends, part);
    set->count = set->ends.size / sizeof(size_t);
    archived_pattern *strings = set->strings.data;
    size_t kept = 0;
    for (size_t i = part.number; i < set->strings.size / sizeof *strings; i += part.count)
        strings[kept++] = strings[i];
    set->strings.size = kept * sizeof *strings;
}

size_t pattern_set_weight(const pattern_set *set)
{
    return set->letters.size + set->unexpanded_weight + PATTERN_WEIGHT * set->count;
}

size_t pattern_set_length(const pattern_set *set, size_t i)
{
    const dulse_string *string = archived_at(set, i).string;
    return string ? dulse_string_length(string) : pattern_set_letters(set, i).length;
}

span pattern_set_letters(const pattern_set *set, size_t i)
{
    const size_t *ends = set->ends.data;
    const size_t start = i > 0 ? ends[i - 1] : 0;
    return (span){buffer_at(&set->letters, start), ends[i] - start};
}

span pattern_set_qualities(const pattern_set *set, size_t i)
{
    const span letters = pattern_set_letters(set, i);
    if (!set->keeps_records || letters.length == 0) return (span){"", 0};
    const char *qualities =
        buffer_at(&set->qualities, (size_t)(letters.text - buffer_at(&set->letters, 0)));
    return (span){qualities, *qualities ? letters.length : 0};
}

bool pattern_set_skips(const pattern_set *set, size_t length)
{
    return edits_allowed(set->args, length) >= length;
}

static bool fail_for_pattern(const pattern_set *set, size_t i, dulse_status status)
{
    const span name = name_list_at(&set->names, i);
    const archived_pattern archived = archived_at(set, i);
    const char *cause = dulse_status_message(status);
    if (status == DULSE_ERROR_LETTER)
        cause = "a letter is no IUPAC nucleotide code; for proteins or words, use --alphabet text";
    if (status == DULSE_ERROR_LIMIT && pattern_set_length(set, i) > LONGEST_EXPANDED) {
        cause = archived.string
                    ? "with over 2^28 letters, it may have at most 2^28 edits; lower -k or -e"
                    : "it has over 2^28 letters; give it as an archive, from 'dulse compress'";
    }
    set->log->file = archived.file;
    return fail(set->log, NO_LINE, "pattern '%.*s%s': %s", QUOTED(name), cause);
}

/* Comes last, when the letters have stopped moving. */
bool pattern_set_seal(pattern_set *set)
{
    if (!set->batch) set->batch = dulse_patterns_new(set->args->alphabet);
    if (!set->batch) return fail_for_memory(set->log);
    for (size_t i = 0; i < set->count; i++) {
        const span letters = pattern_set_letters(set, i);
        const dulse_string *string = archived_at(set, i).string;
        const size_t length = pattern_set_length(set, i);
        if (set->keeps_records && pattern_set_skips(set, length)) continue;
        const uint64_t k = edits_allowed(set->args, length);
        const dulse_status status = string
                                        ? dulse_patterns_add_string(set->batch, string, k)
                                        : dulse_patterns_add(set->batch, letters.text, length, k);
        set->searched++;
        if (status != DULSE_OK) return fail_for_pattern(set, i, status);
        if (!engine_serves_pattern(set->args, name_list_at(&set->names, i), letters, set->log))
            return false;
    }
    return true;
}

void pattern_set_swap_batches(pattern_set *a, pattern_set *b)
{
    const size_t from = offsetof(pattern_set, batch), size = sizeof *a - from;
    const pattern_set old = *a;
    memcpy((char *)a + from, (const char *)b + from, size);
    memcpy((char *)b + from, (const char *)&old + from, size);
}

void pattern_set_clear(pattern_set *set)
{
    dulse_patterns_clear(set->batch);
    name_list_clear(&set->names);
    set->count = set->searched = 0;
    set->letters.size = set->ends.size = set->qualities.size = 0;
    set->strings.size = set->unexpanded_weight = 0;
    close_archives(set);
}

void pattern_set_free(pattern_set *set)
{
    pattern_file_close(set->file);
    dulse_patterns_free(set->batch);
    name_list_free(&set->names);
    buffer_free(&set->letters);
    buffer_free(&set->ends);
    buffer_free(&set->qualities);
    buffer_free(&set->strings);
    close_archives(set);
    buffer_free(&set->archives);
}
