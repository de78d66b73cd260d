/* The search job. search.c decides what is held in memory and what streams past it; the other ways
 * than one search for everything have a file each.
 *
 * The functions return false if the job must stop, which one of its logs then explains. */
#ifndef DULSE_JOBS_SEARCH_H
#define DULSE_JOBS_SEARCH_H

#include "formats/format.h"
#include "jobs/advice.h"

typedef struct search_job {
    dulse_job *job;
    dulse_search_options options;
    const row_format *format;
    row_settings settings;
    char shown_by[32]; /* for the pattern_rules */
    header_facts header;
    /* Texts are read while rows are written, and in turn with patterns. So each has a log. */
    diagnostics pattern_log, text_log;
    pattern_reader reader;
    /* For second mates in a file of their own, which may be opened beside that of the first. */
    pattern_reader second_reader;
    diagnostics second_log;
    buffer first_name; /* of the pair in hand */
    text_set texts;

    pattern_batch patterns;
    size_t uncounted;        /* of those patterns, until a search has met them */
    size_t shortest_pattern; /* so far */
    output out;
    row_writer writer;
} search_job;

/* Whether a call that read the texts has succeeded. */
static inline bool succeeded(search_job *s, dulse_status status)
{
    return status == DULSE_OK || text_set_fail(&s->texts, status, &s->text_log);
}

/* Checks the options against each other, and fills in the settings. */
bool settle_output(search_job *s);

/* Readies the readers for mates, if there are any. Nothing may have been read. */
bool open_mates(search_job *s);

/* As read_patterns. Mates come in turn, under one name, and a batch never ends between them. */
bool read_patterns_or_mates(search_job *s, pattern_batch *batch, size_t weight);

/* If the header lists the texts, this reads and holds them all. */
bool write_header(search_job *s);

/* Searches with the options and the sink of the call, for the writer's patterns. Any number of
 * threads may call it. */
bool search_and_write(const search_job *s, row_writer *w, text_view view, search_call *call,
                      diagnostics *log);

bool seal_patterns(search_job *s);

/* Searches for those in texts that no earlier search has met. The rows go to the job's writer,
 * unless there is a sink to take them there. */
bool search_new_texts(search_job *s, const dulse_texts *texts, text_view view, dulse_sink sink,
                      void *context);

/* Batches of patterns meet all the texts, side by side. The job holds the first batch, unsealed,
 * and the texts, sealed. Later batches get this weight. */
bool search_pattern_batches(search_job *s, size_t weight);

/* The only batch of patterns, unsealed, meets the texts a batch at a time; or just this shard's
 * part of each batch, in which case no text may have been read. */
bool search_text_batches(search_job *s, bool is_sharded);

/* Pattern i meets text i. Nothing may have been read. */
bool search_pairs(search_job *s);

#endif
