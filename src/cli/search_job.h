/* One run of `dulse search`: its input, and the way from a call of the library to the output. */
#ifndef DULSE_CLI_SEARCH_JOB_H
#define DULSE_CLI_SEARCH_JOB_H

#include "cli/formats/hit_writer.h"
#include "cli/formats/sam.h"
#include "cli/row_clip.h"
#include "cli/stats.h"
#include "io/tsv.h"

/* Reading and writing may run at the same time on two threads, so each has a log of its own. */
typedef struct search_job {
    const arguments *args;
    pattern_set patterns;
    text_set texts;
    diagnostics pattern_log, text_log, output_log;
    output *out;
    tsv_writer tsv; /* the format decides which of these three is used */
    hit_writer hits;
    sam_writer sam;
    row_clip *clip; /* if set, the rows pass through it */
    run_stats stats;
} search_job;

/* What a search has that no earlier one had, so that the statistics count it once. */
typedef enum novelty {
    NEW_PATTERNS = 1,
    NEW_TEXTS = 2,
    ALL_NEW = NEW_PATTERNS | NEW_TEXTS
} novelty;

void job_init(search_job *job, const arguments *args);

/* The log that tells why the job stopped, if any has failed. */
const diagnostics *job_failure(const search_job *job);

void job_open_writers(search_job *job, output *out);
void job_close_writers(search_job *job);

/* Whether the format looks up the texts of its hits, which then cannot stream. */
bool job_needs_whole_texts(const search_job *job);

/* These return false if the job must stop: a log has failed, or the output's reader has left. */

/* Under SAM, whose header lists the texts, this reads and holds them all. */
bool job_write_header(search_job *job);

/* Searches the texts for the sealed batch of patterns, and writes the answer. */
bool job_search(search_job *job, const dulse_texts *texts, text_view view, novelty news);

#endif
