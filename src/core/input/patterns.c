#include "core/input/patterns.h"

#include "core/grammar/node.h"
#include "core/index/index.h"
#include "simd/alphabet.h"

/* A string up to this long is expanded at once. */
#define SHORT_STRING ((uint64_t)1 << 16)

typedef struct batch_with_cache {
    dulse_patterns patterns; /* first, so that freeing it frees both */
    pattern_cache cache;
} batch_with_cache;

dulse_patterns *dulse_patterns_new(dulse_alphabet alphabet)
{
    const letter_rules *const rules = dulse_letter_rules(alphabet);
    batch_with_cache *const b = rules ? malloc(sizeof *b) : NULL;
    if (!b) return NULL;
    b->cache = (pattern_cache){.mutex = PTHREAD_MUTEX_INITIALIZER};
    b->patterns = (dulse_patterns){
        .alphabet = alphabet, .cache = &b->cache, .rules = rules, .kernels = fastest_kernels()};
    return &b->patterns;
}

static void forget_preparation(pattern_cache *cache)
{
    if (cache->grouping) cache->release(cache->grouping);
    cache->grouping = NULL;
    cache->letters = 0;
}

dulse_status dulse_patterns_add(dulse_patterns *patterns, const void *letters, size_t length,
                                uint64_t k)
{
    if (!patterns || (!letters && length > 0)) return DULSE_ERROR_ARGUMENT;
    if (length > MAX_PATTERN_LENGTH || pattern_count(patterns) == MAX_PATTERNS)
        return DULSE_ERROR_LIMIT;

    const bool two_strands = codes_are_bases(patterns->rules);
    const size_t padding = patterns->codes.size ? 0 : MAX_VECTOR_BYTES;
    const size_t added = padding + (two_strands ? 2 : 1) * length;
    uint8_t *const room = buffer_room(&patterns->codes, added + MAX_VECTOR_BYTES);
    if (!room) return DULSE_ERROR_MEMORY;
    if (padding) memset(room, 0, MAX_VECTOR_BYTES);
    /* Patterns mostly lie end to end, in more memory than the hardware fetches ahead in time. */
    for (size_t at = 0; at < min_size(length, 256); at += 64)
        __builtin_prefetch((const void *)((uintptr_t)letters + 1024 + at)); // NOLINT(*-int-to-ptr)
    base_summary bases = {.valid = true};
    if (two_strands)
        bases = patterns->kernels->encode_strands(patterns->rules, letters, length, room + padding);
    else
        patterns->kernels->encode(patterns->rules, letters, length, length, room + padding);
    if (!bases.valid) return DULSE_ERROR_LETTER;

    const size_t edits = k < MAX_PATTERN_LENGTH ? (size_t)k : MAX_PATTERN_LENGTH;
    const pattern_entry entry = {patterns->codes.size + padding, (uint32_t)length,
                                 edits & 0x3FFFFFFF, bases.ambiguous, false};
    if (!buffer_append(&patterns->entries, &entry, sizeof entry)) return DULSE_ERROR_MEMORY;
    patterns->codes.size += added;
    patterns->any_ambiguous |= bases.ambiguous;
    patterns->highest_k = max_size(patterns->highest_k, min_size(edits, length));
    patterns->reach = max_size(patterns->reach, length + min_size(edits, length));
    patterns->global_reach = max_size(patterns->global_reach, length + edits);
    forget_preparation(patterns->cache);
    return DULSE_OK;
}

dulse_status dulse_patterns_add_fragment(dulse_patterns *patterns, const dulse_index *index,
                                         uint64_t number, uint64_t from, uint64_t to, uint64_t k)
{
    indexed_text f;
    dulse_status status =
        patterns ? dulse_index_fragment(index, number, from, to, &f) : DULSE_ERROR_ARGUMENT;
    if (status != DULSE_OK) return status;
    pattern_origin *const origin = buffer_room(&patterns->origins, sizeof *origin);
    if (!origin) return DULSE_ERROR_MEMORY;
    *origin = (pattern_origin){2 * pattern_count(patterns), index, f.begin, NULL};
    status = dulse_patterns_add(patterns, index_letters(index) + f.begin, f.end - f.begin, k);
    if (status == DULSE_OK) patterns->origins.size += sizeof *origin;
    return status;
}

static dulse_status add_letters_of(dulse_patterns *patterns, const node *root, uint64_t k)
{
    const size_t length = (size_t)length_of_node(root);
    uint8_t *const letters = length <= MAX_PATTERN_LENGTH ? dulse_large_block(length + 1) : NULL;
    if (!letters) return length <= MAX_PATTERN_LENGTH ? DULSE_ERROR_MEMORY : DULSE_ERROR_LIMIT;
    dulse_node_read(root, 0, (int64_t)length, letters);
    const dulse_status status = dulse_patterns_add(patterns, letters, length, k);
    free(letters);
    return status;
}

dulse_status dulse_patterns_add_string(dulse_patterns *patterns, const dulse_string *string,
                                       uint64_t k)
{
    if (!patterns || !string) return DULSE_ERROR_ARGUMENT;
    const uint64_t length = dulse_string_length(string);
    if (length <= SHORT_STRING) return add_letters_of(patterns, string->root, k);
    if (pattern_count(patterns) == MAX_PATTERNS ||
        (length > MAX_PATTERN_LENGTH && k > MAX_PATTERN_LENGTH))
        return DULSE_ERROR_LIMIT;
    const unsigned kinds = codes_are_bases(patterns->rules) ? string->root->letter_kinds : 0;
    if (kinds & HAS_NO_BASE) return DULSE_ERROR_LETTER;

    const pattern_origin origin = {.needle_id = 2 * pattern_count(patterns), .string = string};
    const pattern_entry entry = {0, (uint32_t)min_size(length, MAX_PATTERN_LENGTH),
                                 min_size(k, MAX_PATTERN_LENGTH) & 0x3FFFFFFF,
                                 (kinds & HAS_AMBIGUITY) != 0, true};
    if (!buffer_room(&patterns->origins, sizeof origin) ||
        !buffer_append(&patterns->entries, &entry, sizeof entry))
        return DULSE_ERROR_MEMORY;
    buffer_append(&patterns->origins, &origin, sizeof origin);
    patterns->any_ambiguous |= entry.ambiguous;
    patterns->unexpanded_count++;
    patterns->longest_unexpanded = max_size(patterns->longest_unexpanded, length);
    forget_preparation(patterns->cache);
    return DULSE_OK;
}

dulse_status dulse_patterns_expand(const dulse_patterns *patterns, dulse_patterns **expanded)
{
    if (patterns->longest_unexpanded > MAX_PATTERN_LENGTH) return DULSE_ERROR_LIMIT;
    dulse_patterns *const copy = *expanded = dulse_patterns_new(patterns->alphabet);
    if (!copy || !buffer_append(&copy->codes, patterns->codes.data, patterns->codes.size))
        return DULSE_ERROR_MEMORY;
    copy->highest_k = patterns->highest_k;
    copy->reach = patterns->reach;
    copy->global_reach = patterns->global_reach;
    copy->any_ambiguous = patterns->any_ambiguous;
    dulse_status status = DULSE_OK;
    for (size_t id = 0; id < 2 * pattern_count(patterns) && status == DULSE_OK; id += 2) {
        const pattern_entry *const entry = entry_of(patterns, id);
        if (entry->unexpanded)
            status = add_letters_of(copy, dulse_origin_of(patterns, id)->string->root, entry->k);
        else if (!buffer_append(&copy->entries, entry, sizeof *entry))
            status = DULSE_ERROR_MEMORY;
    }
    return status;
}

static int by_needle(const void *id, const void *origin)
{
    const size_t a = *(const size_t *)id, b = ((const pattern_origin *)origin)->needle_id;
    return (a > b) - (a < b);
}

const pattern_origin *dulse_origin_of(const dulse_patterns *patterns, size_t id)
{
    const size_t count = COUNT_OF(patterns->origins, pattern_origin);
    return count ? bsearch(&id, patterns->origins.data, count, sizeof(pattern_origin), by_needle)
                 : NULL;
}

void dulse_patterns_clear(dulse_patterns *patterns)
{
    if (!patterns) return;
    forget_preparation(patterns->cache);
    patterns->entries.size = patterns->codes.size = patterns->origins.size = 0;
    patterns->any_ambiguous = false;
    patterns->unexpanded_count = 0;
    patterns->longest_unexpanded = 0;
    patterns->highest_k = patterns->reach = patterns->global_reach = 0;
}

void dulse_patterns_free(dulse_patterns *patterns)
{
    if (!patterns) return;
    forget_preparation(patterns->cache);
    pthread_mutex_destroy(&patterns->cache->mutex);
    buffer_free(&patterns->entries);
    buffer_free(&patterns->codes);
    buffer_free(&patterns->origins);
    free(patterns);
}
