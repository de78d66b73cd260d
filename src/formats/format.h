/* One interface to the formats of a search's output. A format is a file of this folder that defines
 * a row_format, and a line in the table of format.c.
 *
 * The functions return false if writing must stop, as those of io/output/output.h do. */
#ifndef DULSE_FORMATS_FORMAT_H
#define DULSE_FORMATS_FORMAT_H

#include "base/fields.h"
#include "io/output/output.h"
#include "io/patterns/pattern_batch.h"
#include "io/records/text_set.h"

/* How names are made fit for a field. Control characters are forbidden under every rule. */
typedef struct name_rule {
    const char *if_empty;
    const char *escape; /* stands before the two hex digits of a forbidden byte */
    size_t longest;     /* or 0 */
    bool ascii_only;
    bool forbidden[128];
    /* In any case. One that ends with a tab is a whole name. The list ends with NULL. */
    const char *forbidden_starts[8];
} name_rule;

/* What a format must know, beyond the rows and the names. The job reads its input to suit. */
typedef enum format_need {
    NEEDS_TEXT_LENGTH = 1,     /* of the text of each hit, in `text` */
    NEEDS_TEXT_LETTERS = 2,    /* and its letters too */
    NEEDS_ALL_TEXTS = 4,       /* held, for the header */
    NEEDS_PATTERN_LETTERS = 8, /* even of those in archives */
    NEEDS_PATTERN_RECORDS =
        16, /* qualities, skipped patterns, and all a pattern's hits in one search */
    NEEDS_NUCLEOTIDES = 32,
    NEEDS_TEXT_PATH = 64 /* of the file of each hit, in `text_path` */
} format_need;

/* The options of a search that only some formats take. */
typedef enum format_option {
    TAKES_COLUMNS = 1,
    TAKES_FLANK = 2,
    TAKES_READ_GROUP = 4,
    TAKES_MATES = 8
} format_option;

enum {
    COLUMN_KINDS = 5
};

typedef struct extra_column extra_column;

/* How one job writes its rows. */
typedef struct row_settings {
    unsigned needs; /* those of the format and of the columns */
    const extra_column *columns[COLUMN_KINDS];
    size_t column_count;
    uint64_t flank;
    buffer read_group; /* its line of the header, as a C string; or empty */
    span read_group_id;
    bool has_mates;      /* the patterns are first and second mates in turn */
    uint64_t max_length; /* of a proper pair */
    bool is_gapless;     /* no hit has a gap, so each is a site of its own */
} row_settings;

typedef enum row_kind {
    ROWS_OF_HITS,
    ROWS_OF_RANGES,
    ROWS_OF_COUNTS
} row_kind;

typedef struct header_facts {
    row_kind rows;
    const text_set *texts;
    const char *const *command; /* words up to a NULL; or NULL */
    const row_settings *settings;
} header_facts;

typedef struct row_writer row_writer;

/* All but the first two may be left out. A format can show the kinds of row that it can write. */
typedef struct row_format {
    dulse_format about;
    bool (*write_hits)(row_writer *w, const dulse_hit *hits, size_t count); /* all in one text */
    bool (*write_range)(row_writer *w, const dulse_range *range);
    bool (*write_counts)(row_writer *w, const uint64_t *counts); /* one for each pattern */
    unsigned needs;                                              /* of format_need */
    unsigned takes;                                              /* of format_option */
    const name_rule *text_names; /* by default, only control characters are escaped */
    bool (*write_header)(output *out, header_facts facts);
    /* For a format that gathers the rows of each search. */
    size_t state_size; /* the writer provides the state, zeroed */
    bool (*begin_search)(row_writer *w);
    bool (*end_search)(row_writer *w);
    void (*release)(void *state);
} row_format;

/* NULL if there is none of this name. Given NULL, the default. */
const row_format *format_named(const char *name);

/* ---- Writing the rows of searches ---- */

struct row_writer {
    const row_format *format;
    const row_settings *settings;
    output *out;
    const pattern_batch *patterns;
    void *state;

    text_view texts;
    /* The text of the rows in hand. */
    bool has_text;
    uint64_t text_number;
    buffer text_name;      /* fit for the format, and padded for put_padded */
    whole_text text;       /* as far as the format needs it */
    const char *text_path; /* likewise */
    buffer letters;        /* for the format to use */
};

static inline row_writer row_writer_of(const row_format *format, const row_settings *settings,
                                       output *out, const pattern_batch *patterns)
{
    return (row_writer){format, settings, out, .patterns = patterns};
}

/* Around each search, for the sealed batch of patterns in these texts. */
bool begin_rows(row_writer *w, text_view texts);
bool end_rows(row_writer *w);

/* A dulse_sink. After DULSE_ERROR_OUTPUT, a log has the cause. */
dulse_status write_rows(void *writer, const dulse_rows *rows);

void row_writer_free(row_writer *w);

/* ---- For the formats ---- */

static inline span pattern_name(const row_writer *w, uint64_t pattern)
{
    return span_at(&w->patterns->names, (size_t)pattern);
}

static inline char *put_text_name(char *to, const row_writer *w)
{
    return put_padded(to, w->text_name.data, w->text_name.size);
}

/* Forbids nothing more. An empty name is '*'. */
extern const name_rule any_name;

/* The room that put_name needs. */
static inline size_t name_room(span name)
{
    return ESCAPE_BYTES * name.length + PADDING_BYTES;
}

/* Writes as the functions of base/fields.h do. */
char *put_name(char *to, span name, const name_rule *rule);

/* Warns, once a job, if a name is written as something else. */
void check_name(const output *out, span name, span written);

/* Both of those. */
char *put_checked_name(const output *out, char *to, span name, const name_rule *rule);

/* As put_name, at the end of a buffer, with a NUL. False if memory runs out. */
bool append_name(buffer *to, const char *name, const name_rule *rule);

enum {
    FIXED_LINE_BYTES = 16 * NUMBER_BYTES /* for the numbers, tabs and tags of any format */
};

/* Whole lines are built in the output's buffer, so that the output never stops within one. Takes
 * the room for names, letters and CIGAR. Returns where to write, or NULL to stop. */
static inline char *begin_line(output *out, size_t bytes)
{
    return output_room(out, FIXED_LINE_BYTES + bytes);
}

/* Returns true. */
static inline bool end_line(output *out, char *at)
{
    *at++ = '\n';
    buffer_set_end(&out->pending, at);
    return true;
}

typedef struct cigar_run {
    uint64_t length;
    char operation; /* one of =XID */
} cigar_run;

/* Takes the first run off a CIGAR that is not empty. */
static inline cigar_run take_run(const char **cigar)
{
    uint64_t length = 0;
    for (; **cigar >= '0' && **cigar <= '9'; ++*cigar)
        length = 10 * length + (uint64_t)(**cigar - '0');
    return (cigar_run){length, *(*cigar)++};
}

/* The sum of its runs of one operation. */
static inline uint64_t count_operation(const char *cigar, char operation)
{
    uint64_t count = 0;
    while (*cigar) {
        const cigar_run run = take_run(&cigar);
        if (run.operation == operation) count += run.length;
    }
    return count;
}

/* Of an IUPAC code in either case. The result is in upper case, and never U. */
static inline char complement(char code)
{
    /*       ABCDEFGHIJKLMNOPQRSTUVWXYZ */
    return "?TVGH??CD??M?KN???YSAABW?R??????"[code & 31];
}

/* Copies the letters from..from + count - 1 of a text, or for strand '-' their reverse complement.
 * That keeps their case, and whatever is no IUPAC code. */
void copy_along_strand(whole_text text, uint64_t from, size_t count, char strand, char *to);

#endif
