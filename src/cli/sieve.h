/* Which reads have a hit. With patterns the reads are the texts; with a reference they are the
 * patterns. */
#ifndef DULSE_CLI_SIEVE_H
#define DULSE_CLI_SIEVE_H

#include "cli/pattern_set.h"
#include "cli/read_batches.h"
#include "cli/text_set.h"

/* What all the reads are held against. Threads may share it. */
typedef struct sieve {
    const arguments *args;
    pattern_set patterns;
    text_set reference;
    size_t batch_weight; /* of the reads that are best searched at once */
} sieve;

/* The answer for a batch, and memory that serves the next one. Starts zeroed. */
typedef struct verdicts {
    buffer hits;                /* a byte for each read: 1 if it has a hit, else 0 */
    skipped_patterns too_short; /* under --reference */
    dulse_stats stats;
    size_t searched; /* the reads that became patterns */
    dulse_texts *texts;
    dulse_patterns *patterns;
    buffer costs;
} verdicts;

/* Reads the patterns or the reference. The sieve must be zeroed, and freed even if this fails. */
bool sieve_open(sieve *s, const arguments *args, diagnostics *log);

/* May change the batch's letters, but not its bytes. */
bool sieve_judge(const sieve *s, read_batch *batch, size_t threads, verdicts *v, diagnostics *log);

void sieve_free(sieve *s);
void verdicts_free(verdicts *v);

#endif
