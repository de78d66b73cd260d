/* A batch of patterns: the library's, and beside it what the output shows of them. */
#ifndef DULSE_IO_PATTERNS_PATTERN_BATCH_H
#define DULSE_IO_PATTERNS_PATTERN_BATCH_H

#include "io/patterns/pattern_file.h"

#define ENGINE_CURE "use --engine auto, scan or seed"

/* What holds for every pattern of a job. */
typedef struct pattern_rules {
    read_settings reading;
    const dulse_engine_info *engine;
    uint64_t edits;
    const char
        *rate_digits;     /* if set, in place of that: what follows the point of the error rate */
    bool keeps_records;   /* qualities and skipped patterns are kept too, to be written out again */
    const char *shown_by; /* the option, if any, that needs the letters even of archived patterns */
    column_choice columns;
    bool hides_names; /* the output shows none, so they may be equal */
} pattern_rules;

/* The k of a pattern of this length. */
uint64_t edits_allowed(const pattern_rules *rules, size_t length);

/* Such a pattern is skipped. */
static inline bool matches_everywhere(const pattern_rules *rules, size_t length)
{
    return edits_allowed(rules, length) >= length;
}

/* Fails if the pattern has an ambiguity code that the engine cannot serve. */
bool check_engine(const pattern_rules *rules, span name, span letters, diagnostics *log);

/* Strings that lie end to end. */
typedef struct span_list {
    buffer text;
    buffer ends; /* a size_t for each */
} span_list;

static inline span span_at(const span_list *list, size_t index)
{
    const size_t *ends = list->ends.data;
    const size_t start = index > 0 ? ends[index - 1] : 0;
    return (span){buffer_at(&list->text, start), ends[index] - start};
}

/* A zeroed batch is empty. */
typedef struct pattern_batch {
    dulse_patterns *sealed;
    const pattern_rules *rules; /* under which it was sealed */
    size_t count;
    size_t searched;   /* how many of them the library has: all but any skipped ones */
    span_list names;   /* escaped, and padded for put_padded */
    span_list letters; /* empty for a pattern from an archive, unless a format shows them */
    buffer qualities;  /* if kept, one for each letter, or NUL where there is none */
    buffer strings;    /* for each, up to the last that came from an archive: its string, if any */
    size_t unexpanded_weight; /* of the strings whose letters are not among `letters` */
    buffer archives; /* pattern files that have ended, but whose strings are still borrowed */
} pattern_batch;

/* For an entry from an archive, `letters` are those that are kept. */
bool pattern_batch_add(pattern_batch *batch, const pattern_rules *rules, const pattern_entry *entry,
                       diagnostics *log);

/* Names the last two patterns as the first of them, without so many bytes at the end. False if
 * memory runs out. */
bool pattern_batch_share_name(pattern_batch *batch, size_t ending_length);

/* Leaves only the patterns of one shard. The batch must be unsealed, and keep no records. */
void pattern_batch_keep_shard(pattern_batch *batch, shard part);

/* Hands the patterns to the library, which borrows them. So no more may be added. */
bool pattern_batch_seal(pattern_batch *batch, const pattern_rules *rules, diagnostics *log);

/* A pattern weighs its letters and a few more. */
size_t pattern_batch_weight(const pattern_batch *batch);

size_t pattern_length(const pattern_batch *batch, size_t i);

/* NULL unless the pattern came from an archive. */
const dulse_string *pattern_string(const pattern_batch *batch, size_t i);

/* Empty unless records are kept and the pattern came from FASTQ. */
span pattern_qualities(const pattern_batch *batch, size_t i);

/* Earlier batches may borrow from the archives that this closes. */
void pattern_batch_clear(pattern_batch *batch);
void pattern_batch_free(pattern_batch *batch);

#endif
