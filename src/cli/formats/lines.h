/* Whole lines are built in the output's buffer, so that the output never stops within one. */
#ifndef DULSE_CLI_FORMATS_LINES_H
#define DULSE_CLI_FORMATS_LINES_H

#include "io/output/fields.h"
#include "io/output/output.h"

enum {
    FIXED_LINE_BYTES = 16 * NUMBER_BYTES /* for the numbers, tabs and tags of any format */
};

/* Takes the room for names, letters and CIGAR. Returns where to write, or NULL to stop. */
static inline char *begin_line(output *out, size_t bytes)
{
    if (!output_reserve(out, FIXED_LINE_BYTES + bytes)) return NULL;
    return buffer_end(&out->pending);
}

/* Returns true. */
static inline bool end_line(output *out, char *at)
{
    *at++ = '\n';
    buffer_set_end(&out->pending, at);
    return true;
}

#endif
