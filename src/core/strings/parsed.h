/* The PILLAR operations on two strings of one collection. The first lies before position 0, and the
 * second from there on. */
#ifndef DULSE_CORE_STRINGS_PARSED_H
#define DULSE_CORE_STRINGS_PARSED_H

#include "core/strings/fragment.h"

struct node;

/* One thread's. */
typedef struct parsed_strings parsed_strings;

/* To be freed with free(). NULL if memory runs out. */
parsed_strings *dulse_parsed_new(void);

void dulse_parsed_open(parsed_strings *s, const struct node *first, const struct node *second);

void dulse_parsed_read(const parsed_strings *s, fragment f, uint8_t *letters);

/* How many letters match from positions a and b on, or before them, up to `most`. */
int64_t dulse_parsed_extend(parsed_strings *s, int64_t a, int64_t b, int64_t most, direction d);

/* The first occurrence in a text at most twice as long, or NOWHERE. */
int64_t dulse_parsed_find(parsed_strings *s, fragment pattern, fragment text);

#endif
