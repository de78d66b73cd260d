#include "core/texts.h"

dulse_texts *dulse_texts_new(void)
{
    return calloc(1, sizeof(dulse_texts));
}

dulse_status dulse_texts_add(dulse_texts *texts, const void *letters, size_t length,
                             const char *name)
{
    if (!texts || texts->reader || (!letters && length > 0)) return DULSE_ERROR_ARGUMENT;
    const text_entry entry = {letters ? letters : "", length, name ? name : ""};
    if (!buffer_append(&texts->entries, &entry, sizeof entry)) return DULSE_ERROR_MEMORY;
    texts->letters += length;
    return DULSE_OK;
}

dulse_status dulse_texts_stream(dulse_texts *texts, dulse_reader reader, void *context)
{
    if (!texts || !reader || texts->reader || texts->entries.size) return DULSE_ERROR_ARGUMENT;
    texts->reader = reader;
    texts->reader_context = context;
    return DULSE_OK;
}

void dulse_texts_clear(dulse_texts *texts)
{
    if (texts) *texts = (dulse_texts){.entries = {texts->entries.data, 0, texts->entries.capacity}};
}

void dulse_texts_free(dulse_texts *texts)
{
    if (!texts) return;
    buffer_free(&texts->entries);
    free(texts);
}
