#include "core/index/contents.h"

#include "core/index/index.h"
#include "simd/alphabet.h"

static bool add_record(index_contents *c)
{
    const index_record record = {c->letters.size, c->names.size};
    return buffer_append(&c->records, &record, sizeof record);
}

bool dulse_contents_add(index_contents *c, const char *name, const uint8_t *letters, size_t count,
                        bool ends_text)
{
    return (!name || (add_record(c) && buffer_append(&c->names, name, strlen(name) + 1))) &&
           buffer_append(&c->letters, letters, count) && buffer_append(&c->letters, "", ends_text);
}

bool dulse_contents_close(index_contents *c)
{
    uint8_t *const padding = buffer_room(&c->letters, SORTED_LETTERS);
    if (padding) memset(padding, 0, SORTED_LETTERS);
    return padding && add_record(c);
}

index_header dulse_header_of(const index_contents *c, dulse_alphabet alphabet, index_tuning tuning)
{
    index_header h = dulse_header_for(alphabet, c->letters.size, tuning);
    h.texts = COUNT_OF(c->records, index_record) - 1;
    h.name_bytes = c->names.size;
    return h;
}

void dulse_contents_free(index_contents *c)
{
    buffer_free(&c->records);
    buffer_free(&c->names);
    buffer_free(&c->letters);
}

static size_t suffix_bytes(const index_header *h)
{
    return suffix_count(h) * h->entry_bytes + sizeof(uint64_t);
}

size_t dulse_in_memory_bytes(dulse_alphabet alphabet, size_t letters, size_t threads)
{
    const index_header h = dulse_header_for(alphabet, letters, (index_tuning){0});
    return letters + suffix_bytes(&h) + dulse_sorting_bytes(&h, threads);
}

typedef struct destination {
    uint8_t *suffixes;
    const cancel_token *cancel;
} destination;

static dulse_status put_entries(void *context, size_t offset, const uint8_t *entries, size_t bytes)
{
    memcpy(((const destination *)context)->suffixes + offset, entries, bytes);
    return DULSE_OK;
}

static dulse_status ask_watch(void *context, double share_done)
{
    (void)share_done;
    return check_cancel(((const destination *)context)->cancel);
}

dulse_status dulse_index_in_memory(index_contents *c, dulse_alphabet alphabet, index_tuning tuning,
                                   size_t threads, const cancel_token *cancel, dulse_index **made)
{
    index_header h = dulse_header_of(c, alphabet, tuning);
    dulse_index *const index = *made = malloc(sizeof *index);
    if (!index) {
        dulse_contents_free(c);
        return DULSE_ERROR_MEMORY;
    }
    uint8_t *const symbols = dulse_large_block(symbol_bytes(&h));
    uint8_t *const prefixes = dulse_zeroed(prefix_bytes(&h));
    destination d = {dulse_large_block(suffix_bytes(&h)), cancel};
    dulse_status status = symbols && prefixes && d.suffixes ? DULSE_OK : DULSE_ERROR_MEMORY;
    if (status == DULSE_OK) {
        memset(d.suffixes + suffix_bytes(&h) - sizeof(uint64_t), 0, sizeof(uint64_t));
        dulse_make_symbols(&h, c->letters.data, symbols);
        status = dulse_sort_suffixes(
            &(suffix_sorting){&h, symbols, tuning, threads, prefixes, put_entries, ask_watch, &d});
    }
    free(symbols);
    *index = (dulse_index){h,
                           c->records.data,
                           c->names.data,
                           c->letters.data,
                           prefixes,
                           d.suffixes,
                           .kernels = fastest_kernels(),
                           .is_sound = true};
    dulse_letter_codes(sorting_alphabet(alphabet), index->sort_codes);
    *c = (index_contents){0};
    if (status == DULSE_OK) return DULSE_OK;
    dulse_index_close(index);
    *made = NULL;
    return status;
}
