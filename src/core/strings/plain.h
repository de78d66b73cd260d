/* The PILLAR operations on an array of codes.
 *
 * Letters are compared directly until that has cost as much as a shortcut would: first the map of
 * an expected period, then a suffix table. So the total work is within a constant factor of what
 * it would be with the tables built beforehand, and most searches never build one. */
#ifndef DULSE_CORE_STRINGS_PLAIN_H
#define DULSE_CORE_STRINGS_PLAIN_H

#include "core/strings/period_map.h"
#include "core/strings/suffix_table.h"

/* What a suffix table costs for each letter, in letters compared directly. */
#define TABLE_PRICE 4000

/* Starts zeroed. */
typedef struct plain_strings {
    const kernels *kernels;
    const uint8_t *codes; /* padded by a vector at either end */
    int64_t length;

    period_map map;
    int64_t expected_period, spent_on_period;

    const suffix_table *tables[2]; /* by direction */
    suffix_table *own_tables[2];
    int64_t spent[2], table_price;
    uint64_t tables_built;
} plain_strings;

/* Turns to other codes. `tables` is NULL, or has both of theirs. */
void dulse_plain_open(plain_strings *s, const uint8_t *codes, int64_t length,
                      const suffix_table *const *tables);
void dulse_plain_free(plain_strings *s);

void dulse_plain_expect(plain_strings *s, int64_t period);

/* The first occurrence, or NOWHERE. */
int64_t dulse_plain_find(plain_strings *s, fragment pattern, fragment text);

/* plain_extend, when `done` letters are known to match. */
int64_t dulse_plain_extend(plain_strings *s, int64_t a, int64_t b, int64_t done, int64_t most,
                           direction d);

static inline int64_t moved(int64_t position, int64_t distance, direction d)
{
    return d == FORWARD ? position + distance : position - distance;
}

/* How many of the next WORD_LETTERS match. */
static inline int64_t match_word(const uint8_t *codes, int64_t a, int64_t b, direction d)
{
    uint64_t x, y;
    memcpy(&x, codes + (d == FORWARD ? a : a - WORD_LETTERS), sizeof x);
    memcpy(&y, codes + (d == FORWARD ? b : b - WORD_LETTERS), sizeof y);
    if (x == y) return WORD_LETTERS;
    return (d == FORWARD ? __builtin_ctzll(x ^ y) : __builtin_clzll(x ^ y)) / 8;
}

/* Once a whole period has matched, two strings go on matching as long as both keep to it. */
static inline int64_t leap(const plain_strings *s, int64_t a, int64_t b, int64_t done, direction d)
{
    if (done < s->map.period || s->map.period == 0) return 0;
    return min64(periodic_reach(&s->map, moved(a, done, d), d),
                 periodic_reach(&s->map, moved(b, done, d), d));
}

/* plain_extend, when one word is known to match. In a repeat, one leap nearly always ends it. */
static inline int64_t plain_extend_far(plain_strings *s, int64_t a, int64_t b, int64_t most,
                                       direction d)
{
    const int64_t done = WORD_LETTERS + leap(s, a, b, WORD_LETTERS, d);
    if (done >= most) return most;
    const int64_t run = match_word(s->codes, moved(a, done, d), moved(b, done, d), d);
    return run < WORD_LETTERS ? min64(done + run, most)
                              : dulse_plain_extend(s, a, b, done + run, most, d);
}

/* How many letters match from positions a and b on, or before them, up to `most`. */
static inline int64_t plain_extend(plain_strings *s, int64_t a, int64_t b, int64_t most,
                                   direction d)
{
    const int64_t run = match_word(s->codes, a, b, d);
    return run < WORD_LETTERS || run >= most ? min64(run, most)
                                             : plain_extend_far(s, a, b, most, d);
}

#endif
