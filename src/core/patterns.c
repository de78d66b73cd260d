#include "core/patterns.h"

#include "core/alphabet.h"

/* These keep needle numbers and positions within a chunk in 32 bits. */
#define MAX_PATTERNS ((size_t)1 << 30)
#define MAX_PATTERN_LENGTH ((size_t)1 << 28)

dulse_patterns *dulse_patterns_new(dulse_alphabet alphabet)
{
    const letter_rules *const rules = dulse_letter_rules(alphabet);
    dulse_patterns *const patterns = rules ? calloc(1, sizeof *patterns) : NULL;
    if (!patterns) return NULL;
    patterns->rules = rules;
    const dulse_isa isa = dulse_isa_resolve(DULSE_ISA_AUTO);
    patterns->kernels = DULSE_SELECT(dulse_kernels, isa);
    return patterns;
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
    memset(room, 0, padding);
    uint8_t *const codes = room + padding;
    patterns->kernels->encode(patterns->rules, letters, length, length, codes);
    if (two_strands && !patterns->kernels->reverse_complement(codes, length, codes + length))
        return DULSE_ERROR_LETTER;
    memset(room + added, 0, MAX_VECTOR_BYTES);

    const pattern_entry entry = {patterns->codes.size + padding, (uint32_t)length,
                                 (uint32_t)(k < length ? k : length)};
    if (!buffer_append(&patterns->entries, &entry, sizeof entry)) return DULSE_ERROR_MEMORY;
    patterns->codes.size += added;
    return DULSE_OK;
}

void dulse_patterns_clear(dulse_patterns *patterns)
{
    if (patterns) patterns->entries.size = patterns->codes.size = 0;
}

void dulse_patterns_free(dulse_patterns *patterns)
{
    if (!patterns) return;
    buffer_free(&patterns->entries);
    buffer_free(&patterns->codes);
    free(patterns);
}
