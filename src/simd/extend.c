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
KERNEL_INLINE int32_t slide(match_rule rule, const code_strings *strings, int32_t d, int32_t i,
                            int32_t last)
{
    for (; i < last; i += (int32_t)VEC_BYTES) {
        const uint64_t differ = mismatches(rule, strings->pattern + i, strings->text + (i + d));
        if (differ) return smaller(i + __builtin_ctzll(differ), last);
    }
    return last;
}

/* Zero in the bytes where the codes match. */
KERNEL_INLINE vec differences(match_rule rule, vec pattern, vec text)
{
    if (rule == MATCH_SUBSET) return vec_without(text, pattern);
    if (rule == MATCH_EQUAL) return vec_xor(pattern, text);
    return vec_if_equal(vec_and(pattern, text), vec_zero(), vec_ones(), vec_zero());
}

/* Advances VEC_DWORDS diagonals from d on by up to four codes each, which is nearly always as far
 * as they go. The few that match all four slide on alone. */
KERNEL_INLINE void advance_many(match_rule rule, const code_strings *strings, int32_t d,
                                const int32_t *previous, int32_t *next)
{
    static const int32_t counting[16] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    const int32_t m = strings->pattern_length, n = strings->text_length;
    const vec one = vec_dwords(1),
              diagonals = vec_add_dwords(vec_load(counting), vec_dwords((uint32_t)d));
    const vec last = vec_min_dwords(vec_dwords((uint32_t)m),
                                    vec_subtract_dwords(vec_dwords((uint32_t)n), diagonals));
    const vec stepped =
        vec_add_dwords(vec_max_dwords(vec_load(previous + d), vec_load(previous + d + 1)), one);
    const vec rows = vec_min_dwords(vec_max_dwords(stepped, vec_load(previous + d - 1)), last);
    const vec differ =
        differences(rule, vec_gather_bytes(strings->pattern, rows),
                    vec_gather_bytes(strings->text, vec_add_dwords(rows, diagonals)));

    /* The bits below the lowest one include the top bit of each byte that matched before it. */
    const vec below = vec_without(vec_subtract_dwords(differ, one), differ);
    const vec matched = vec_and(vec_dwords_down(below, 7), vec_dwords(0x01010101));
    const vec run = vec_dwords_down(vec_multiply_dwords(matched, vec_dwords(0x01010101)), 24);
    vec_store(next + d, vec_min_dwords(vec_add_dwords(rows, run), last));
    for (uint32_t going = vec_dword_top_bits(below); going; going &= going - 1) {
        const int32_t at = d + __builtin_ctz(going);
        next[at] = slide(rule, strings, at, next[at], smaller(m, n - at));
    }
}

KERNEL_INLINE void advance(match_rule rule, code_strings strings, int32_t low, int32_t high,
                           const int32_t *previous, int32_t *next)
{
    const int32_t m = strings.pattern_length, n = strings.text_length;
    int32_t d = low;
    for (; VEC_BYTES > 16 && high - d + 1 >= (int32_t)VEC_DWORDS; d += (int32_t)VEC_DWORDS)
        advance_many(rule, &strings, d, previous, next);
    for (; d <= high; d++) {
        const int32_t i =
            previous ? larger(larger(previous[d], previous[d + 1]) + 1, previous[d - 1]) : 0;
        next[d] = slide(rule, &strings, d, i, smaller(m, n - d));
    }
    next[low - 2] = next[low - 1] = next[high + 1] = next[high + 2] = UNREACHED;
}

void DULSE_PER_ISA(dulse_advance)(const code_strings *strings, int32_t low, int32_t high,
                                  const int32_t *previous, int32_t *next)
{
    if (strings->rule == MATCH_SUBSET)
        advance(MATCH_SUBSET, *strings, low, high, previous, next);
    else if (strings->rule == MATCH_OVERLAP)
        advance(MATCH_OVERLAP, *strings, low, high, previous, next);
    else
        advance(MATCH_EQUAL, *strings, low, high, previous, next);
}

int32_t DULSE_PER_ISA(dulse_match_backwards)(const code_strings *strings, int32_t i, int32_t j)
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
