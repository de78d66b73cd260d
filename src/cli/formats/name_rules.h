/* Names made fit for a field of some format. */
#ifndef DULSE_CLI_FORMATS_NAME_RULES_H
#define DULSE_CLI_FORMATS_NAME_RULES_H

#include "io/output/fields.h"
#include "io/patterns/oligo.h"

/* Control characters are forbidden under every rule. */
typedef struct name_rule {
    const char *if_empty;
    const char *escape; /* stands before the two hex digits of a forbidden byte */
    size_t longest;     /* or 0 */
    bool ascii_only;
    bool forbidden[128];
    const char *forbidden_starts[4]; /* ends with NULL */
} name_rule;

/* Forbids nothing more, as in TSV. An empty name is '*'. */
extern const name_rule any_name;

/* The room that put_name needs. */
static inline size_t name_room(span name)
{
    return ESCAPE_BYTES * name.length + PADDING_BYTES;
}

/* Writes as the functions of io/fields.h do. */
char *put_name(char *to, span name, const name_rule *rule);

/* The same at the end of a buffer, which is left padded for put_padded. False if memory runs out.
 */
bool append_name(buffer *to, const char *name, const name_rule *rule);

#endif
