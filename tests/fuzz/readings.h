/* For the fuzzers of the readers, which read one file in several ways and compare the results. */
#ifndef DULSE_TESTS_READINGS_H
#define DULSE_TESTS_READINGS_H

#include "base/buffer.h"
#include "dulse.h"
#include "fuzz.h"
#include "io/stream/diagnostics.h"

/* Reading stops here, since a few compressed bytes may stand for gigabytes. */
#define MOST_CONTENT ((size_t)1 << 19)

typedef struct reading {
    buffer content;
    dulse_job_options caller;
    diagnostics log;
    size_t warnings;
} reading;

void begin_reading(reading *r);
void note(reading *r, const void *bytes, size_t count);

static inline bool is_complete(const reading *r)
{
    return !has_failed(&r->log) && r->content.size < MOST_CONTENT;
}

bool have_same_content(const reading *a, const reading *b);

/* Both failed, or both have the same content and as many warnings. Frees the second. */
void require_same_result(const reading *first, reading *second);

/* One that this CPU has. */
dulse_isa take_isa(input *in);

#endif
