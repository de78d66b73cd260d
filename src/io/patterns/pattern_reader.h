/* The patterns of -p and -f, checked and read into batches. */
#ifndef DULSE_IO_PATTERNS_PATTERN_READER_H
#define DULSE_IO_PATTERNS_PATTERN_READER_H

#include "io/patterns/advice.h"
#include "io/patterns/pattern_batch.h"
#include "io/patterns/seen_names.h"

typedef struct pattern_source {
    const char *word;
    bool is_file;
} pattern_source;

/* The records that would match everywhere, in all the files. */
typedef struct skipped_patterns {
    uint64_t count;
    const char *first_file;
    uint64_t first_line;
} skipped_patterns;

static inline void add_skipped(skipped_patterns *all, skipped_patterns later)
{
    if (all->count == 0)
        *all = later;
    else
        all->count += later.count;
}

/* What a reader's records are to each other. */
typedef enum mate_order {
    NO_MATES,
    FIRST_MATES,
    SECOND_MATES,
    ALTERNATING_MATES
} mate_order;

typedef struct pattern_reader {
    const pattern_rules *rules;
    const pattern_source *sources; /* those not yet begun */
    size_t sources_left;
    diagnostics *log;
    shard shard; /* may be set at any time, to pass over the records of other shards */
    mate_order mates;

    pattern_file *file; /* if one is partly read */
    bool file_is_empty;
    bool finished;      /* no pattern is left to read */
    uint64_t records;   /* read so far, skipped or not */
    uint64_t last_line; /* of the last of them */
    buffer last_name;   /* likewise, as a C string, if it has a mate */
    skipped_patterns skipped;
    skipped_patterns too_short; /* those of them that no warning has told of yet */
    bool has_met_table;
    speller words;
    seen_names names;
} pattern_reader;

/* The buffer holds the sources. */
static inline pattern_reader pattern_reader_of(const pattern_rules *rules, const buffer *sources,
                                               diagnostics *log)
{
    return (pattern_reader){rules, sources->data, COUNT_OF(*sources, pattern_source), .log = log};
}

/* Opens the next source, which must be a file, ahead of its first read. None may be open. */
bool pattern_reader_open_next(pattern_reader *r);

/* Adds to the batch until it weighs this much. */
bool read_patterns(pattern_reader *r, pattern_batch *batch, size_t weight);

/* Reads one more record, which may be skipped, or else finds that the reader is finished. */
bool read_one_pattern(pattern_reader *r, pattern_batch *batch);

/* Unless it has finished, batches may borrow from it, and can then only be freed. */
static inline void pattern_reader_close(pattern_reader *r)
{
    pattern_file_close(r->file);
    buffer_free(&r->words.letters);
    buffer_free(&r->last_name);
    seen_names_free(&r->names);
}

#endif
