#include "core/index/internal.h"

#include "simd/alphabet.h"

/* Encoding and searching a letter costs about as much as comparing this many. */
#define LETTER_PRICE 8

internal_cache *dulse_internal_cache_new(void)
{
    internal_cache *const cache = malloc(sizeof *cache);
    if (cache) *cache = (internal_cache){.mutex = PTHREAD_MUTEX_INITIALIZER};
    return cache;
}

static void forget(internal_cache *cache)
{
    free(cache->memory);
    dulse_suffix_table_free(cache->tables[FORWARD]);
    dulse_suffix_table_free(cache->tables[BACKWARD]);
    cache->memory = NULL;
    cache->tables[FORWARD] = cache->tables[BACKWARD] = NULL;
    cache->spent = 0;
}

void dulse_internal_cache_free(internal_cache *cache)
{
    if (!cache) return;
    forget(cache);
    pthread_mutex_destroy(&cache->mutex);
    free(cache);
}

bool dulse_index_holds(const dulse_index *index, dulse_alphabet alphabet, const uint8_t *letters,
                       size_t *position)
{
    *position = (uintptr_t)letters - (uintptr_t)index_letters(index);
    return alphabet == sorting_alphabet(index->header.alphabet) &&
           *position < index->header.letters;
}

static bool build(const dulse_index *index, internal_cache *cache)
{
    const size_t n = (size_t)index->header.letters;
    if (n >= INT32_MAX || !index_verify_letters(index, 0, n)) return false;
    cache->memory = calloc(n + 2 * MAX_VECTOR_BYTES, 1);
    if (!cache->memory) return false;
    uint8_t *const codes = cache->memory + MAX_VECTOR_BYTES;
    index->kernels->encode(dulse_letter_rules(sorting_alphabet(index->header.alphabet)),
                           index_letters(index), n, n, codes);
    cache->tables[FORWARD] = dulse_suffix_table_new(codes, (int64_t)n, FORWARD);
    cache->tables[BACKWARD] = dulse_suffix_table_new(codes, (int64_t)n, BACKWARD);
    if (!cache->tables[FORWARD] || !cache->tables[BACKWARD]) return false;
    cache->strings =
        (internal_strings){codes, (int64_t)n, {cache->tables[FORWARD], cache->tables[BACKWARD]}};
    return true;
}

const internal_strings *dulse_index_strings(const dulse_index *index, int64_t letters,
                                            int64_t price)
{
    internal_cache *const cache = index->internal;
    pthread_mutex_lock(&cache->mutex);
    if (cache->strings.length == 0) {
        cache->spent += LETTER_PRICE * letters;
        if (cache->spent / price / 2 >= (int64_t)index->header.letters && !build(index, cache))
            forget(cache);
    }
    const bool ready = cache->strings.length > 0;
    pthread_mutex_unlock(&cache->mutex);
    return ready ? &cache->strings : NULL;
}
