/* The patterns of -p and -f, checked and gathered into batches for the library. */
#ifndef DULSE_CLI_PATTERN_SET_H
#define DULSE_CLI_PATTERN_SET_H

#include "cli/arguments.h"
#include "io/names.h"
#include "io/patterns/pattern_file.h"
#include "io/records/line_reader.h"

/* The records that would match everywhere, in all the files. */
typedef struct skipped_patterns {
    uint64_t count;
    const char *first_file;
    uint64_t first_line;
} skipped_patterns;

/* Set the first two fields, and maybe the next three, and zero the others. */
typedef struct pattern_set {
    const arguments *args;
    diagnostics *log;
    bool keeps_records; /* qualities and skipped patterns are kept too, to be written out again */
    bool shows_letters; /* the output needs them, even of the patterns in archives */

    shard shard; /* the records of other shards are passed over */

    size_t next_source;
    pattern_file *file; /* if one is partly read */
    bool file_is_empty;
    bool finished;      /* no pattern is left to read */
    uint64_t records;   /* read so far, skipped or not */
    uint64_t last_line; /* of the last of them */
    skipped_patterns skipped;

    /* The batch in hand: all the fields from here on. */
    dulse_patterns *batch; /* filled by pattern_set_seal */
    size_t count;
    size_t searched; /* how many of them the library has: all but any skipped ones */
    name_list names;
    buffer letters;   /* of all the patterns, end to end; the batch borrows them */
    buffer ends;      /* a size_t for each: where its letters end */
    buffer qualities; /* if kept, one for each letter, or NUL where there is none */
    buffer strings;   /* for each, up to the last that came from an archive: its string, if any */
    size_t unexpanded_weight; /* of the strings whose letters are not among `letters` */
    buffer archives; /* pattern files that have ended, but whose strings are still borrowed */
} pattern_set;

/* Adds to the batch until it weighs this much: a pattern weighs its letters and a few more. */
bool pattern_set_read(pattern_set *set, size_t weight);

/* Reads one more record, which may be skipped, or else finds that the set is finished. */
bool pattern_set_read_one(pattern_set *set);
bool pattern_set_seal(pattern_set *set);

/* Leaves an unsealed batch, and all later ones, only the patterns of one shard. The set must not
 * keep records. */
void pattern_set_deal(pattern_set *set, shard part);

size_t pattern_set_weight(const pattern_set *set);
size_t pattern_set_length(const pattern_set *set, size_t i);

/* Empty for a pattern from an archive, unless the set shows letters. */
span pattern_set_letters(const pattern_set *set, size_t i);

/* Empty unless the set keeps records and the pattern came from FASTQ. */
span pattern_set_qualities(const pattern_set *set, size_t i);

/* Whether a pattern of this length would match everywhere, and so is not searched for. */
bool pattern_set_skips(const pattern_set *set, size_t length);

/* Exchanges the batches in hand. Each set goes on reading where it was. */
void pattern_set_swap_batches(pattern_set *a, pattern_set *b);

/* Empties the batch for the next patterns. */
void pattern_set_clear(pattern_set *set);
void pattern_set_free(pattern_set *set);

#endif
