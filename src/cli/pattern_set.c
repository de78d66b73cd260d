#include "cli/pattern_set.h"

#include <inttypes.h>
#include <stdio.h>
#include <unistd.h>

enum {
    PATTERN_WEIGHT = 32 /* besides its letters */
};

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
    const bool names_file = !log->file && access(name.text, F_OK) == 0;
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

static bool start_next_source(pattern_set *set)
{
    const arguments *args = set->args;
    const pattern_source source = args->sources[set->next_source++];
    set->log->file = NULL;
    if (!source.is_file) return add_word(set, source.word, args, set->log);
    const read_settings settings = read_settings_for(args->alphabet, args->search.isa);
    set->file = pattern_file_open(source.word, settings, set->log);
    set->file_is_empty = true;
    return set->file != NULL;
}

static bool read_from_file(pattern_set *set)
{
    diagnostics *log = set->log;
    pattern_entry entry;
    if (!pattern_file_next(set->file, &entry)) {
        pattern_file_close(set->file);
        set->file = NULL;
        if (set->file_is_empty) warning(log, NO_LINE, "there are no patterns in it");
        return !log->failed;
    }
    set->file_is_empty = false;
    if (!check_letters(&entry, set->args->alphabet, log)) return false;
    if (edits_allowed(set->args, entry.letters.length) < entry.letters.length)
        return keep(set, &entry, log);
    if (set->skipped.count++ == 0) set->skipped = (skipped_patterns){1, log->file, entry.line};
    return true;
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

bool pattern_set_read(pattern_set *set, size_t weight)
{
    while (!set->finished && set->letters.length + PATTERN_WEIGHT * set->count < weight) {
        set->finished = !set->file && set->next_source == set->args->source_count;
        if (set->finished)
            warn_of_skipped(set);
        else if (!(set->file ? read_from_file(set) : start_next_source(set)))
            return false;
    }
    return true;
}

/* Comes last, when the letters have stopped moving. */
bool pattern_set_seal(pattern_set *set)
{
    if (!set->batch) set->batch = dulse_patterns_new(set->args->alphabet);
    if (!set->batch) return fail_for_memory(set->log);
    const size_t *lengths = (const size_t *)set->lengths.bytes;
    const char *letters = set->letters.bytes;
    for (size_t i = 0; i < set->count; letters += lengths[i++]) {
        const uint64_t k = edits_allowed(set->args, lengths[i]);
        const dulse_status status = dulse_patterns_add(set->batch, letters, lengths[i], k);
        if (status == DULSE_OK) continue;
        const span name = name_list_at(&set->names, i);
        set->log->file = NULL;
        return fail(set->log, NO_LINE, "pattern '%.*s%s': %s", QUOTED(name),
                    dulse_status_message(status));
    }
    return true;
}

void pattern_set_clear(pattern_set *set)
{
    dulse_patterns_clear(set->batch);
    name_list_clear(&set->names);
    set->count = set->letters.length = set->lengths.length = 0;
}

void pattern_set_free(pattern_set *set)
{
    pattern_file_close(set->file);
    dulse_patterns_free(set->batch);
    name_list_free(&set->names);
    buffer_free(&set->letters);
    buffer_free(&set->lengths);
}
