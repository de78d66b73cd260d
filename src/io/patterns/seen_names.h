/* Noticing that two different patterns have one name, in memory that does not grow with their
 * number: each name is compared with the first 4,096 and with the one before it. */
#ifndef DULSE_IO_PATTERNS_SEEN_NAMES_H
#define DULSE_IO_PATTERNS_SEEN_NAMES_H

#include "io/patterns/oligo.h"

/* Hashes. That of a name is never 0. */
typedef struct seen_name {
    uint64_t name, letters;
} seen_name;

typedef struct name_table name_table;

/* A zeroed struct has seen none. */
typedef struct seen_names {
    name_table *first;
    seen_name last;
    bool has_repeat, has_clash; /* of a name; and of one with other letters */
} seen_names;

/* May set those two. False if memory runs out. */
bool see_name(seen_names *seen, span name, span letters);

static inline void seen_names_free(seen_names *seen)
{
    free(seen->first);
    seen->first = NULL;
}

#endif
