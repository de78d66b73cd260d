/* LCP in constant time and IPM in logarithmic time, from a suffix array. A backward table takes
 * about 11 bytes a letter and a forward one 16. Any number of threads may share one. */
#ifndef DULSE_CORE_STRINGS_SUFFIX_TABLE_H
#define DULSE_CORE_STRINGS_SUFFIX_TABLE_H

#include "core/strings/fragment.h"

typedef struct suffix_table suffix_table;

/* Returns NULL if memory runs out, or the positions need more than 31 bits. */
suffix_table *dulse_suffix_table_new(const uint8_t *codes, int64_t length, direction d);
void dulse_suffix_table_free(suffix_table *t);

/* Of the codes from positions a and b on, or for a backward table those before them. Neither is at
 * the array's far end. */
int64_t dulse_suffix_table_lcp(const suffix_table *t, int64_t a, int64_t b);

/* The first occurrence, or NOWHERE. For forward tables. */
int64_t dulse_suffix_table_find(const suffix_table *t, fragment pattern, fragment text);

#endif
