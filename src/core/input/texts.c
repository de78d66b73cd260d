#include "core/input/texts.h"

#include "core/grammar/node.h"
#include "core/index/index.h"

#define PREFETCHED_BYTES ((size_t)256)
#define LEAST_INDEXED ((size_t)4096) /* letters; a small call is spared an allocation */

dulse_texts *dulse_texts_new(void)
{
    dulse_texts *const texts = malloc(sizeof *texts); /* calloc would bypass the thread's cache */
    if (texts) *texts = (dulse_texts){0};
    return texts;
}

static dulse_status add_part(dulse_texts *texts, text_part part)
{
    return buffer_append(&texts->parts, &part, sizeof part) ? DULSE_OK : DULSE_ERROR_MEMORY;
}

static text_part *last_part(const dulse_texts *texts)
{
    return texts->parts.size ? (text_part *)((char *)texts->parts.data + texts->parts.size) - 1
                             : NULL;
}

dulse_status dulse_texts_add(dulse_texts *texts, const void *letters, size_t length,
                             const char *name)
{
    if (!texts || (!letters && length > 0)) return DULSE_ERROR_ARGUMENT;
    text_entry *const entry = buffer_room(&texts->entries, sizeof *entry);
    if (!entry) return DULSE_ERROR_MEMORY;
    if (!last_part(texts) || last_part(texts)->entry_count == 0 || last_part(texts)->has_range) {
        const text_part fresh = {.first_entry = COUNT_OF(texts->entries, text_entry)};
        if (add_part(texts, fresh) != DULSE_OK) return DULSE_ERROR_MEMORY;
    }
    text_part *const part = last_part(texts);
    if (!part->kept && part->letters + length >= LEAST_INDEXED) {
        part->kept = malloc(sizeof *part->kept);
        if (!part->kept) return DULSE_ERROR_MEMORY;
        *part->kept = (kept_index){.mutex = PTHREAD_MUTEX_INITIALIZER};
    }
    *entry = (text_entry){letters ? letters : "", length, name ? name : ""};
    texts->entries.size += sizeof *entry;
    /* A mapper's windows lie anywhere in its reference, and are searched soon after. */
    for (size_t at = 0; at < min_size(length, PREFETCHED_BYTES); at += 64)
        __builtin_prefetch(entry->letters + at, 0, 2);
    part->entry_count++;
    part->letters += length;
    return DULSE_OK;
}

dulse_status dulse_texts_add_range(dulse_texts *texts, const void *letters, size_t length,
                                   const char *name, size_t from, size_t to)
{
    if (!texts || (!letters && length > 0) || from > to || floor_sub(to, 1) > length)
        return DULSE_ERROR_ARGUMENT;
    const text_entry entry = {letters ? letters : "", length, name ? name : ""};
    const text_part part = {.first_entry = COUNT_OF(texts->entries, text_entry),
                            .entry_count = 1,
                            .letters = floor_sub(min_size(to, length), from),
                            .has_range = true,
                            .from = from,
                            .to = to};
    if (!buffer_room(&texts->entries, sizeof entry) || add_part(texts, part) != DULSE_OK)
        return DULSE_ERROR_MEMORY;
    buffer_append(&texts->entries, &entry, sizeof entry);
    texts->has_ranges = true;
    return DULSE_OK;
}

dulse_status dulse_texts_stream(dulse_texts *texts, dulse_reader reader, void *context)
{
    if (!texts || !reader) return DULSE_ERROR_ARGUMENT;
    return add_part(texts, (text_part){.reader = reader, .reader_context = context});
}

dulse_status dulse_texts_add_index(dulse_texts *texts, const dulse_index *index)
{
    if (!texts || !index) return DULSE_ERROR_ARGUMENT;
    const uint64_t letters = index_length(index) - dulse_index_count(index);
    return add_part(texts, (text_part){.index = index, .letters = letters});
}

dulse_status dulse_texts_add_fragment(dulse_texts *texts, const dulse_index *index, uint64_t number,
                                      uint64_t from, uint64_t to)
{
    indexed_text f;
    const dulse_status status = dulse_index_fragment(index, number, from, to, &f);
    if (status != DULSE_OK) return status;
    return dulse_texts_add(texts, index_letters(index) + f.begin, f.end - f.begin, f.name);
}

dulse_status dulse_texts_add_string(dulse_texts *texts, const dulse_string *string,
                                    const char *name)
{
    if (!texts || !string) return DULSE_ERROR_ARGUMENT;
    const string_entry entry = {string, name ? name : ""};
    if (!buffer_room(&texts->strings, sizeof entry)) return DULSE_ERROR_MEMORY;
    if (!last_part(texts) || last_part(texts)->string_count == 0) {
        const text_part fresh = {.first_entry = COUNT_OF(texts->strings, string_entry)};
        if (add_part(texts, fresh) != DULSE_OK) return DULSE_ERROR_MEMORY;
    }
    buffer_append(&texts->strings, &entry, sizeof entry);
    text_part *const part = last_part(texts);
    part->string_count++;
    part->letters = saturated_sum(part->letters, dulse_string_length(string));
    return DULSE_OK;
}

uint64_t dulse_count_texts(const dulse_texts *texts)
{
    uint64_t count = 0;
    for (size_t i = 0; i < part_count(texts); i++) {
        const text_part part = part_at(texts, i);
        if (part.reader) return UNKNOWN_COUNT;
        count += part.entry_count + part.string_count + dulse_index_count(part.index);
    }
    return count;
}

void dulse_texts_clear(dulse_texts *texts)
{
    if (!texts) return;
    for (size_t i = 0; i < part_count(texts); i++) {
        kept_index *const kept = part_at(texts, i).kept;
        if (kept) dulse_index_close(kept->index);
        free(kept);
    }
    texts->parts.size = texts->entries.size = texts->strings.size = 0;
    texts->has_ranges = false;
}

void dulse_texts_free(dulse_texts *texts)
{
    if (!texts) return;
    dulse_texts_clear(texts);
    buffer_free(&texts->parts);
    buffer_free(&texts->entries);
    buffer_free(&texts->strings);
    free(texts);
}
