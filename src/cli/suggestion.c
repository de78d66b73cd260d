#include "cli/suggestion.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "dulse.h"

/* Ignoring case; DULSE_NO_HIT if it is above `most`, or if memory runs out. */
static uint32_t distance(const suggestion *s, const char *word, size_t most)
{
    dulse_patterns *typed = dulse_patterns_new(DULSE_ALPHABET_TEXT);
    dulse_texts *valid = dulse_texts_new();
    uint32_t edits = DULSE_NO_HIT;
    const dulse_options settings = {sizeof settings, .modes = DULSE_GLOBAL, .costs = &edits};
    if (dulse_patterns_add(typed, s->typed, s->length, most) != DULSE_OK ||
        dulse_texts_add(valid, word, strlen(word), NULL) != DULSE_OK ||
        dulse_search(typed, valid, &settings, NULL, NULL) != DULSE_OK)
        edits = DULSE_NO_HIT;
    dulse_patterns_free(typed);
    dulse_texts_free(valid);
    return edits;
}

/* An abbreviation counts as one edit. A word is near if at least half of it is right. */
void consider(suggestion *s, const char *word)
{
    uint32_t edits = distance(s, word, strlen(word) / 2);
    if (edits > 1 && s->length > 1 && strncasecmp(s->typed, word, s->length) == 0) edits = 1;
    if (edits == DULSE_NO_HIT || (s->nearest && edits >= s->edits)) return;
    s->nearest = word;
    s->edits = edits;
}

const char *suggest(suggestion *s, const char *prefix)
{
    if (s->nearest)
        (void)snprintf(s->question, sizeof s->question, "; did you mean '%s%s'?", prefix,
                       s->nearest);
    return s->question;
}
