/* Warnings of calls that are valid, but were most likely not meant: they would end without an error
 * and without the answer. Each is given once a job, and changes no result. */
#ifndef DULSE_JOBS_ADVICE_H
#define DULSE_JOBS_ADVICE_H

#include "jobs/job.h"

/* If the name of an output ends as that of another format than `written`, such as "tsv". A job that
 * copies records has no choice of format. */
void check_output_name(const dulse_job *job, const char *path, const char *written, bool is_copied);

/* Before a search: if an index or an archive holds protein, and the alphabet is of nucleotides. */
void check_stored_letters(const dulse_job *job, const text_set *texts);

/* After all the texts have been read. Returns whether there were any. */
bool check_any_text(const dulse_job *job, const text_set *texts);

/* After a job without hits, in which no pattern was shorter, and no text longer, than these. */
void check_lengths(const dulse_job *job, size_t shortest_pattern, size_t longest_text,
                   const char *cure);

size_t shortest_pattern(const pattern_batch *batch);

#endif
