/* Which reads have a hit. With patterns the reads are the texts; with a reference they are the
 * patterns. */
#ifndef DULSE_JOBS_READ_FILTER_H
#define DULSE_JOBS_READ_FILTER_H

#include "io/records/read_batches.h"
#include "jobs/advice.h"

/* What may show a mistake. Starts zeroed. */
typedef struct read_notes {
    record_format format;
    size_t longest, reads_with_hits;
    skipped_patterns mostly_unknown; /* under --reference: they have a hit, thanks to their Ns */
} read_notes;

/* What all the reads are held against. Threads may share it. */
typedef struct read_filter {
    const dulse_job *job;
    bool has_reference;
    pattern_batch patterns;
    text_set reference;
    size_t batch_weight; /* of the reads that are best searched at once */
    read_notes notes;    /* of the batches so far; only for one thread at a time */
} read_filter;

/* The answer for a batch, and memory that serves the next one. Starts zeroed. */
typedef struct read_matches {
    buffer has_hit;             /* a byte for each read: 1 or 0 */
    skipped_patterns too_short; /* under --reference */
    size_t searched;            /* the reads that became patterns */
    read_notes notes;
    search_call call;
    dulse_texts *texts;
    dulse_patterns *patterns;
    buffer found; /* a flag for each read that was searched for */
} read_matches;

/* Reads the patterns or the reference. Call read_filter_free even if this fails. */
bool read_filter_open(read_filter *f, dulse_job *job);

/* May change the batch's letters, but not its bytes. */
bool match_reads(const read_filter *f, read_batch *batch, size_t threads, read_matches *m,
                 diagnostics *log);

/* The first takes each batch's answer, in order, and the second follows the last. */
void note_matches(read_filter *f, const read_matches *m);
void advise_on_reads(const read_filter *f);

void read_filter_free(read_filter *f);
void read_matches_free(read_matches *m);

#endif
