#include "cli/pattern_set.h"

#include <inttypes.h>
#include <stdio.h>
#include <unistd.h>

#include "io/pattern_file.h"

/* How much of a pattern's name a message quotes, as the arguments of "%.*s%s". */
#define QUOTED(name)                                                                               \
    (int)((name).length < 60 ? (name).length : 60), (name).text, (name).length > 60 ? "..." : ""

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
    const bool names_file = entry->line == NO_LINE && access(name.text, F_OK) == 0;
    return fail(log, entry->line,
                "pattern '%.*s%s': letter %zu, %s, is no IUPAC nucleotide code; %sfor proteins or "
                "words, use --alphabet text",
                QUOTED(name), position + 1, shown,
                names_file ? "to read patterns from a file, use -f; " : "");
}

static bool keep(pattern_set *set, const pattern_entry *entry, diagnostics *log)
{
    const span letters = entry->letters;
    set->count++;
    return (name_list_add(&set->names, name_of(entry)) &&
            buffer_append(&set->letters, letters.text, letters.length) &&
            buffer_append(&set->lengths, &letters.length, sizeof letters.length)) ||
           fail_for_memory(log);
}

static bool add_word(pattern_set *set, const char *word, const arguments *args, diagnostics *log)
{
    pattern_entry entry = {"", {word, strlen(word)}, NO_LINE};
    buffer cleaned = {0};
    if (is_nucleotide_alphabet(args->alphabet)) {
        if (!oligo_letters(entry.letters, &cleaned)) return fail_for_memory(log);
        entry.letters = (span){cleaned.bytes, cleaned.length};
    }
    const uint64_t k = edits_allowed(args, entry.letters.length);
    bool ok = check_letters(&entry, args->alphabet, log);
    if (ok && k >= entry.letters.length) {
        ok = fail(log, NO_LINE,
                  "pattern '%.*s%s' has %zu letters, so with k = %" PRIu64
                  " it would match everywhere; k must be less than its length",
                  QUOTED(entry.letters), entry.letters.length, k);
    }
    ok = ok && keep(set, &entry, log);
    buffer_free(&cleaned);
    return ok;
}

/* The records that would match everywhere, in all the files. */
typedef struct skipped_patterns {
    uint64_t count;
    const char *first_file;
    uint64_t first_line;
} skipped_patterns;

static bool add_file(pattern_set *set, const char *path, const arguments *args,
                     skipped_patterns *skipped, diagnostics *log)
{
    const read_settings settings = read_settings_for(args->alphabet, args->search.isa);
    pattern_file *file = pattern_file_open(path, settings, log);
    if (!file) return false;
    bool is_empty = true;
    for (pattern_entry entry; pattern_file_next(file, &entry); is_empty = false) {
        if (!check_letters(&entry, args->alphabet, log)) break;
        if (edits_allowed(args, entry.letters.length) < entry.letters.length) {
            if (!keep(set, &entry, log)) break;
        } else if (skipped->count++ == 0) {
            skipped->first_file = log->file;
            skipped->first_line = entry.line;
        }
    }
    pattern_file_close(file);
    if (is_empty) warning(log, NO_LINE, "there are no patterns in it");
    return !log->failed;
}

/* Comes last, when the letters have stopped moving. */
static bool fill_batch(pattern_set *set, const arguments *args, diagnostics *log)
{
    set->batch = dulse_patterns_new(args->alphabet);
    if (!set->batch) return fail_for_memory(log);
    const size_t *lengths = (const size_t *)set->lengths.bytes;
    const char *letters = set->letters.bytes;
    for (size_t i = 0; i < set->count; letters += lengths[i++]) {
        const dulse_status status =
            dulse_patterns_add(set->batch, letters, lengths[i], edits_allowed(args, lengths[i]));
        if (status == DULSE_OK) continue;
        const span name = name_list_at(&set->names, i);
        return fail(log, NO_LINE, "pattern '%.*s%s': %s", QUOTED(name),
                    dulse_status_message(status));
    }
    return true;
}

bool pattern_set_load(pattern_set *set, const arguments *args, diagnostics *log)
{
    skipped_patterns skipped = {0};
    for (size_t i = 0; i < args->source_count; i++) {
        const char *word = args->sources[i].word;
        log->file = NULL;
        if (args->sources[i].is_file ? !add_file(set, word, args, &skipped, log)
                                     : !add_word(set, word, args, log)) {
            return false;
        }
    }
    if (skipped.count > 0) {
        log->file = skipped.first_file;
        warning(log, skipped.first_line,
                "skipped %" PRIu64 " pattern%s with no more letters than edits allowed%s, which "
                "would match everywhere",
                skipped.count, skipped.count > 1 ? "s" : "",
                skipped.count > 1 ? " (this is the first)" : "");
    }
    log->file = NULL;
    return fill_batch(set, args, log);
}

void pattern_set_free(pattern_set *set)
{
    dulse_patterns_free(set->batch);
    name_list_free(&set->names);
    buffer_free(&set->letters);
    buffer_free(&set->lengths);
}
