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
KERNEL_INLINE int32_t slide(match_rule rule, const code_pair *pair, int32_t d, int32_t i,
                            int32_t last)
{
    for (; i < last; i += (int32_t)VEC_BYTES) {
        const uint64_t differ = mismatches(rule, pair->pattern + i, pair->text + (i + d));
        if (differ) return smaller(i + __builtin_ctzll(differ), last);
    }
    return last;
}

KERNEL_INLINE void advance(match_rule rule, code_pair pair, int32_t e, const int32_t *previous,
                           int32_t *next)
{
    const int32_t m = pair.pattern_length, n = pair.text_length;
    const int32_t top = smaller(e, n); /* higher diagonals lie beyond the text */
    for (int32_t d = -e; d <= top; d++) {
        const int32_t i =
            e == 0 ? 0 : larger(larger(previous[d], previous[d + 1]) + 1, previous[d - 1]);
        next[d] = slide(rule, &pair, d, i, smaller(m, n - d));
    }
    next[-e - 2] = next[-e - 1] = UNREACHED;
    for (int32_t d = top + 1; d <= e + 2; d++)
        next[d] = UNREACHED;
}

void DULSE_PER_ISA(dulse_advance)(const code_pair *pair, int32_t e, const int32_t *previous,
                                  int32_t *next)
{
    if (pair->rule == MATCH_SUBSET)
        advance(MATCH_SUBSET, *pair, e, previous, next);
    else if (pair->rule == MATCH_OVERLAP)
        advance(MATCH_OVERLAP, *pair, e, previous, next);
    else
        advance(MATCH_EQUAL, *pair, e, previous, next);
}

int32_t DULSE_PER_ISA(dulse_match_backwards)(const code_pair *pair, int32_t i, int32_t j)
{
    const int32_t width = (int32_t)VEC_BYTES, most = smaller(i, j);
    for (int32_t run = 0; run < most; run += width) {
        const uint64_t differ = mismatches(pair->rule, pair->pattern + (i - run - width),
                                           pair->text + (j - run - width));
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
