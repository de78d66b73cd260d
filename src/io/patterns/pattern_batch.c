#include "io/patterns/pattern_batch.h"

#include "base/fields.h"

enum {
    PATTERN_WEIGHT = 32 /* besides its letters */
};

/* Long multiplication from the last digit; binary fractions would make 0.29 * 100 fall short.
 * The length is split into tens and ones, as nine times 2^62 would overflow. */
uint64_t edits_allowed(const pattern_rules *rules, size_t length)
{
    if (!rules->rate_digits) return rules->edits;
    uint64_t carry = 0;
    for (size_t i = strlen(rules->rate_digits); i-- > 0;) {
        const uint64_t digit = (uint64_t)(rules->rate_digits[i] - '0');
        carry = digit * (length / 10) + (carry + digit * (length % 10)) / 10;
    }
    return carry;
}

bool check_engine(const pattern_rules *rules, span name, span letters, diagnostics *log)
{
    if (rules->engine->serves_ambiguity_codes || rules->reading.alphabet != DULSE_ALPHABET_DNA)
        return true;
    for (size_t i = 0; i < letters.length; i++) {
        if (strchr("ACGTUacgtu", letters.text[i])) continue;
        log->file = NULL;
        return fail_as(
            log, DULSE_ERROR_ENGINE,
            "pattern '%.*s%s': --engine %s cannot serve the ambiguity code %c; " ENGINE_CURE,
            QUOTED(name), rules->engine->name, letters.text[i]);
    }
    return true;
}

/* ---- Adding ---- */

typedef struct archived_pattern {
    const dulse_string *string;
    const char *file;
} archived_pattern;

static archived_pattern archived_at(const pattern_batch *batch, size_t i)
{
    if (i >= COUNT_OF(batch->strings, archived_pattern)) return (archived_pattern){0};
    return ((const archived_pattern *)batch->strings.data)[i];
}

static bool end_span(span_list *list)
{
    return buffer_append(&list->ends, &list->text.size, sizeof list->text.size);
}

static bool add_name(span_list *names, span name)
{
    buffer *text = &names->text;
    if (!buffer_reserve(text, ESCAPE_BYTES * name.length + PADDING_BYTES)) return false;
    buffer_set_end(text, put_escaped(buffer_end(text), name.text, name.length));
    return end_span(names);
}

/* The file has appended the record's qualities, if it has any. They fit the letters unless marks
 * such as 5'- were dropped from those. */
static bool match_qualities(pattern_batch *batch, size_t start)
{
    buffer *qualities = &batch->qualities;
    const size_t end = batch->letters.text.size;
    if (qualities->size == end) return true;
    qualities->size = start;
    if (!buffer_reserve(qualities, end - start)) return false;
    memset(buffer_end(qualities), 0, end - start);
    qualities->size = end;
    return true;
}

/* A string weighs what its letters would, so that the batches are those of a plain file. */
static bool add_string(pattern_batch *batch, const pattern_entry *entry, const char *file)
{
    const archived_pattern none = {0}, pattern = {entry->string, file};
    while (COUNT_OF(batch->strings, archived_pattern) < batch->count)
        if (!buffer_append(&batch->strings, &none, sizeof none)) return false;
    batch->unexpanded_weight +=
        min_size(dulse_string_length(entry->string), LONGEST_EXPANDED) - entry->letters.length;
    return buffer_append(&batch->strings, &pattern, sizeof pattern);
}

bool pattern_batch_add(pattern_batch *batch, const pattern_rules *rules, const pattern_entry *entry,
                       diagnostics *log)
{
    const size_t start = batch->letters.text.size;
    const bool ok =
        (!entry->string || add_string(batch, entry, log->file)) &&
        add_name(&batch->names, entry_name(entry)) &&
        buffer_append_text(&batch->letters.text, entry->letters.text, entry->letters.length) &&
        end_span(&batch->letters) && (!rules->keeps_records || match_qualities(batch, start));
    batch->count += ok;
    return ok || fail_for_memory(log);
}

bool pattern_batch_share_name(pattern_batch *batch, size_t ending_length)
{
    span_list *names = &batch->names;
    const size_t first = batch->count - 2;
    const size_t length = span_at(names, first).length - ending_length;
    if (!buffer_reserve(&names->text, length + PADDING_BYTES)) return false;
    size_t *ends = names->ends.data;
    ends[first] -= ending_length;
    memcpy(buffer_at(&names->text, ends[first]), span_at(names, first).text, length);
    ends[first + 1] = names->text.size = ends[first] + length;
    return true;
}

static void keep_spans(span_list *list, shard part)
{
    size_t *ends = list->ends.data;
    size_t kept = 0;
    list->text.size = 0;
    for (size_t i = 0, start = 0; i < COUNT_OF(list->ends, size_t); i++) {
        const size_t end = ends[i];
        if (shard_owns(part, i)) {
            memmove(buffer_end(&list->text), buffer_at(&list->text, start), end - start);
            ends[kept++] = list->text.size += end - start;
        }
        start = end;
    }
    list->ends.size = kept * sizeof *ends;
}

void pattern_batch_keep_shard(pattern_batch *batch, shard part)
{
    keep_spans(&batch->names, part);
    keep_spans(&batch->letters, part);
    batch->count = COUNT_OF(batch->letters.ends, size_t);
    archived_pattern *strings = batch->strings.data;
    size_t kept = 0;
    for (size_t i = part.number; i < COUNT_OF(batch->strings, archived_pattern); i += part.count)
        strings[kept++] = strings[i];
    batch->strings.size = kept * sizeof *strings;
}

/* ---- Using ---- */

size_t pattern_batch_weight(const pattern_batch *batch)
{
    return batch->letters.text.size + batch->unexpanded_weight + PATTERN_WEIGHT * batch->count;
}

const dulse_string *pattern_string(const pattern_batch *batch, size_t i)
{
    return archived_at(batch, i).string;
}

size_t pattern_length(const pattern_batch *batch, size_t i)
{
    const dulse_string *string = pattern_string(batch, i);
    return string ? dulse_string_length(string) : span_at(&batch->letters, i).length;
}

span pattern_qualities(const pattern_batch *batch, size_t i)
{
    const span letters = span_at(&batch->letters, i);
    if (batch->qualities.size == 0 || letters.length == 0) return (span){"", 0};
    const size_t start = (size_t)(letters.text - buffer_at(&batch->letters.text, 0));
    const char *qualities = buffer_at(&batch->qualities, start);
    return (span){qualities, *qualities ? letters.length : 0};
}

static bool fail_for_pattern(const pattern_batch *batch, size_t i, dulse_status status,
                             diagnostics *log)
{
    const span name = span_at(&batch->names, i);
    const archived_pattern archived = archived_at(batch, i);
    const char *cause = dulse_status_message(status);
    if (status == DULSE_ERROR_LETTER)
        cause = "a letter is no IUPAC nucleotide code; for proteins or words, use --alphabet text";
    if (status == DULSE_ERROR_LIMIT && pattern_length(batch, i) > LONGEST_EXPANDED) {
        cause = archived.string
                    ? "with over 2^28 letters, it may have at most 2^28 edits; lower -k or -e"
                    : "it has over 2^28 letters; give it as an archive, from 'dulse compress'";
    }
    log->file = archived.file;
    return fail_as(log, status, "pattern '%.*s%s': %s", QUOTED(name), cause);
}

bool pattern_batch_seal(pattern_batch *batch, const pattern_rules *rules, diagnostics *log)
{
    batch->rules = rules;
    if (!batch->sealed) batch->sealed = dulse_patterns_new(rules->reading.alphabet);
    if (!batch->sealed) return fail_for_memory(log);
    for (size_t i = 0; i < batch->count; i++) {
        const span letters = span_at(&batch->letters, i);
        const dulse_string *string = pattern_string(batch, i);
        const size_t length = pattern_length(batch, i);
        if (rules->keeps_records && matches_everywhere(rules, length)) continue;
        const uint64_t k = edits_allowed(rules, length);
        const dulse_status status =
            string ? dulse_patterns_add_string(batch->sealed, string, k)
                   : dulse_patterns_add(batch->sealed, letters.text, length, k);
        batch->searched++;
        if (status != DULSE_OK) return fail_for_pattern(batch, i, status, log);
        if (!check_engine(rules, span_at(&batch->names, i), letters, log)) return false;
    }
    return true;
}

static void close_archives(pattern_batch *batch)
{
    for (size_t i = 0; i < COUNT_OF(batch->archives, pattern_file *); i++)
        pattern_file_close(((pattern_file **)batch->archives.data)[i]);
    batch->archives.size = 0;
}

void pattern_batch_clear(pattern_batch *batch)
{
    dulse_patterns_clear(batch->sealed);
    batch->count = batch->searched = batch->unexpanded_weight = 0;
    batch->names.text.size = batch->names.ends.size = 0;
    batch->letters.text.size = batch->letters.ends.size = 0;
    batch->qualities.size = batch->strings.size = 0;
    close_archives(batch);
}

void pattern_batch_free(pattern_batch *batch)
{
    dulse_patterns_free(batch->sealed);
    close_archives(batch);
    buffer_free(&batch->names.text);
    buffer_free(&batch->names.ends);
    buffer_free(&batch->letters.text);
    buffer_free(&batch->letters.ends);
    buffer_free(&batch->qualities);
    buffer_free(&batch->strings);
    buffer_free(&batch->archives);
}
