/* The up to four outputs of 'dulse filter', and which record goes to which. */
#ifndef DULSE_CLI_FILTER_OUTPUTS_H
#define DULSE_CLI_FILTER_OUTPUTS_H

#include "cli/read_batches.h"
#include "io/output/output.h"
#include "io/stream/compression.h"

enum {
    NOWHERE = -1
};

/* Starts zeroed. */
typedef struct filter_outputs {
    const arguments *args;
    size_t count;
    output files[MAX_OUTPUTS];
    const codec *formats[MAX_OUTPUTS]; /* NULL for plain bytes */
    int routes[2][2]; /* for the kept and the rest, and each mate: one of the files, or NOWHERE */
} filter_outputs;

/* What a batch adds to each of the files. Starts zeroed. */
typedef struct portions {
    buffer bytes[MAX_OUTPUTS];
    buffer spare;
    uint64_t kept; /* records */
} portions;

/* Call filter_outputs_close even if this fails. */
bool filter_outputs_open(filter_outputs *outs, const arguments *args, diagnostics *log);

/* Deals out the records, given a byte for each that tells if it has a hit, and compresses them.
 * Any thread may call it. False if memory runs out. */
bool filter_outputs_deal(const filter_outputs *outs, const read_batch *batch, const char *hits,
                         portions *dealt);

void filter_outputs_close(filter_outputs *outs);
void portions_free(portions *dealt);

#endif
