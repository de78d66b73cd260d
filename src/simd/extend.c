/* Longest common prefixes of codes, a vector at a time, and the furthest-reaching wavefronts that
 * Ukkonen (1985) and Landau and Vishkin (1989) build from them.
 *
 * A load may run up to one vector past the codes; the lengths cut the answer short. */
#include "simd/codes.h"
#include "simd/per_isa.h"

KERNEL_INLINE int32_t smaller(int32_t a, int32_t b)
{
    return a < b ? a : b;
}

KERNEL_INLINE int32_t larger(int32_t a, int32_t b)
{
    return a > b ? a : b;
}

KERNEL_INLINE uint64_t mismatches(match_rule rule, const uint8_t *pattern, const uint8_t *text)
{
    return vec_matches(rule, vec_load(pattern), vec_load(text)) ^ VEC_ALL_BYTES;
}

/* Follows diagonal d from row i to its first mismatch, or to row `last`. */
KERNEL_INLINE int32_t slide(match_rule rule, const code_pair *strings, int32_t d, int32_t i,
                            int32_t last)
{
    for (; i < last; i += (int32_t)VEC_BYTES) {
        const uint64_t differ = mismatches(rule, strings->pattern + i, strings->text + (i + d));
        if (differ) return smaller(i + __builtin_ctzll(differ), last);
    }
    return last;
}

KERNEL_INLINE void advance(match_rule rule, code_pair strings, int32_t low, int32_t high,
                           const int32_t *previous, int32_t *next)
{
    const int32_t m = strings.pattern_length, n = strings.text_length;
    for (int32_t d = low; d <= high; d++) {
        const int32_t i =
            previous ? larger(larger(previous[d], previous[d + 1]) + 1, previous[d - 1]) : 0;
        next[d] = slide(rule, &strings, d, i, smaller(m, n - d));
    }
    next[low - 2] = next[low - 1] = next[high + 1] = next[high + 2] = UNREACHED;
}

void DULSE_PER_ISA(dulse_advance)(const code_pair *strings, int32_t low, int32_t high,
                                  const int32_t *previous, int32_t *next)
{
    if (strings->rule == MATCH_SUBSET)
        advance(MATCH_SUBSET, *strings, low, high, previous, next);
    else if (strings->rule == MATCH_OVERLAP)
        advance(MATCH_OVERLAP, *strings, low, high, previous, next);
    else
        advance(MATCH_EQUAL, *strings, low, high, previous, next);
}

int32_t DULSE_PER_ISA(dulse_match_backwards)(const code_pair *strings, int32_t i, int32_t j)
{
    const int32_t width = (int32_t)VEC_BYTES, most = smaller(i, j);
    for (int32_t run = 0; run < most; run += width) {
        const uint64_t differ = mismatches(strings->rule, strings->pattern + (i - run - width),
                                           strings->text + (j - run - width));
        if (differ) return smaller(run + __builtin_clzll(differ) - (64 - width), most);
    }
    return most;
}

size_t DULSE_PER_ISA(dulse_common_prefix)(const letter_rules *rules, const uint8_t *codes,
                                          const uint8_t *letters, size_t count, size_t readable)
{
    for (size_t at = 0; at < count; at += VEC_BYTES) {
        const vec text = vec_encode(rules, vec_load_first(letters + at, readable - at));
        const uint64_t differ =
            vec_matches(rules->rule, vec_load(codes + at), text) ^ VEC_ALL_BYTES;
        if (!differ) continue;
        const size_t length = at + (size_t)__builtin_ctzll(differ);
        return length < count ? length : count;
    }
    return count;
}
