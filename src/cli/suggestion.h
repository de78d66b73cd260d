/* The valid word that is nearest to a mistyped one. */
#ifndef DULSE_CLI_SUGGESTION_H
#define DULSE_CLI_SUGGESTION_H

#include <stddef.h>

typedef struct suggestion {
    const char *typed;
    size_t length;
    const char *nearest; /* NULL while none is near */
    size_t edits;
    char question[64];
} suggestion;

static inline suggestion suggestion_for(const char *typed, size_t length)
{
    return (suggestion){typed, .length = length};
}

void consider(suggestion *s, const char *word);

/* "; did you mean 'WORD'?" with the prefix before the word, or "" if none is near. */
const char *suggest(suggestion *s, const char *prefix);

#endif
