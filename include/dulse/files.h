/* dulse on files: all that the command does, as the library libdulse-files.
 *
 * Make a job, give it its patterns and files, and run it:
 *
 *     dulse_job_options options = DULSE_JOB_OPTIONS_INIT;
 *     options.edits = 2;
 *     dulse_job *job = dulse_job_new(&options);
 *     dulse_job_add(job, DULSE_ROLE_PATTERN_FILE, "adapters.csv");
 *     dulse_job_add(job, DULSE_ROLE_INPUT, "reads.fq.gz");
 *     dulse_job_add(job, DULSE_ROLE_OUTPUT, "with_adapter.fq.gz");
 *     if (dulse_job_filter(job, NULL) != DULSE_OK) puts(dulse_job_result(job)->message);
 *     dulse_job_free(job);
 *
 * A job reads and writes the same bytes as the command of its name, which `man dulse` describes.
 * Its messages name the command's options. The path "-" is standard input or output. An output
 * file appears under its name only when the whole job has succeeded, and is compressed if that name
 * ends in .gz, .zst, .xz or .bz2.
 *
 * The library has no global state, never prints or exits, and installs no signal handler. So a
 * program whose output may be a pipe should ignore SIGPIPE. A job serves one thread at a time, and
 * any number of jobs may run at once.
 *
 * Later releases may add values to the end of an enum, and fields to the end of any struct. Start
 * each struct of options from its _INIT, which records the size that the caller was compiled with.
 * Zero is the default of every other field, and NULL stands for all the defaults. */
#ifndef DULSE_FILES_H
#define DULSE_FILES_H

#include <dulse/strings.h>

#ifdef __cplusplus
extern "C" {
#endif

/* ---- Events ------------------------------------------------------------------------------- */

typedef enum dulse_event_kind {
    DULSE_EVENT_WARNING = 0, /* the job goes on; see `message` */
    DULSE_EVENT_EXPECT = 1,  /* it is going to read a file of so many `bytes` */
    DULSE_EVENT_READ = 2,    /* it has read so many more `bytes`, before any decompression */
    /* For those who draw a progress line. A terminal is in use from each BUSY until its FREE, which
     * may never come: by the job, by someone who types its input, or by the reader of its pipe. */
    DULSE_EVENT_TERMINAL_BUSY = 3,
    DULSE_EVENT_TERMINAL_FREE = 4,
    DULSE_EVENT_SORTED = 5, /* it has sorted so many per cent of an index; `bytes` has the number */
    DULSE_EVENT_SEARCHED = 6 /* likewise of the searches so far, if those do not wait for input */
} dulse_event_kind;

#define DULSE_UNKNOWN_SIZE UINT64_MAX /* of a pipe */

typedef struct dulse_event {
    dulse_event_kind kind;
    const char *message; /* as that of a dulse_result, but only until the listener returns */
    uint64_t bytes;
} dulse_event;

/* Called from the job's threads, possibly at once. It must pass over kinds that it does not know.
 */
typedef void (*dulse_listener)(void *context, const dulse_event *event);

/* ---- Making a job ------------------------------------------------------------------------- */

typedef struct dulse_job dulse_job;

typedef struct dulse_job_options {
    size_t size;
    dulse_alphabet alphabet;
    int raw;        /* nonzero: each input is one text, named by its path */
    uint64_t edits; /* the k of every pattern */
    /* In place of that: a decimal below 1 such as "0.05", for k = floor(rate * length). It is text
     * so that the product is exact. */
    const char *error_rate;
    /* How to search. It may ask for no summary, statistics or failure, which are the job's to give.
     * Its watch is also called while files are read and written. Its explainer hears of every
     * search that the job makes, possibly of several at once. */
    const dulse_options *search;
    uint64_t shard, shard_count; /* does part `shard`, from 0, of so many; 0 parts are as 1 */
    dulse_listener listener;
    void *listener_context;
    /* Which columns of the tables among the pattern files hold the sequences and the names: each a
     * heading, or a number from 1 such as "2". NULL leaves it to the job. */
    const char *sequence_column, *name_column;
} dulse_job_options;

/* clang-format off */
#define DULSE_JOB_OPTIONS_INIT {.size = sizeof(dulse_job_options)}
/* clang-format on */

/* Returns NULL if memory runs out. The structs are copied, and all strings, here and below, are
 * borrowed until the job is freed.
 *
 * A job keeps its first failure, even one in these options, and every later call returns it. So it
 * is enough to check the last call. A NULL job counts as having failed for want of memory. */
DULSE_API dulse_job *dulse_job_new(const dulse_job_options *options);

/* The first three may be given any number of times, and their order is kept. */
typedef enum dulse_role {
    DULSE_ROLE_INPUT = 0,        /* a file of texts or reads */
    DULSE_ROLE_PATTERN = 1,      /* a pattern itself, as -p takes it */
    DULSE_ROLE_PATTERN_FILE = 2, /* as -f takes it */
    DULSE_ROLE_OUTPUT = 3,
    DULSE_ROLE_OUTPUT2 = 4,   /* for second mates, which otherwise follow their first ones */
    DULSE_ROLE_REST = 5,      /* for the reads that a filter drops */
    DULSE_ROLE_REST2 = 6,     /* for their second mates */
    DULSE_ROLE_REFERENCE = 7, /* a file in which to search for each read, in place of patterns */
    DULSE_ROLE_GRAMMAR = 8    /* NAME, for the RePair grammar in NAME.R and NAME.C */
} dulse_role;

/* Opens nothing yet. */
DULSE_API dulse_status dulse_job_add(dulse_job *job, dulse_role role, const char *word);

DULSE_API void dulse_job_free(dulse_job *job);

/* ---- Running it --------------------------------------------------------------------------- */

/* A job runs once, through one of the next six functions. Beside those of dulse_search, they return
 *
 *     DULSE_ERROR_ARGUMENT  a role is missing, or a role or option is not for this job
 *     DULSE_ERROR_FILE      a file cannot be opened, read or written
 *     DULSE_ERROR_INPUT     an input is malformed, or of a kind that is not read
 *     DULSE_ERROR_OUTPUT    the outputs cannot hold what is asked for
 *     DULSE_STOPPED         every output is a pipe whose reader has left */

typedef struct dulse_format {
    const char *name; /* such as "sam" */
    const char *summary;
} dulse_format;

/* The formats of a search's output, from 0, which is the default. NULL past the last. */
DULSE_API const dulse_format *dulse_format_describe(size_t number);

typedef enum dulse_mates {
    DULSE_MATES_NONE = 0,
    DULSE_MATES_PAIRED = 1,     /* there are two files, of first and of second mates */
    DULSE_MATES_INTERLEAVED = 2 /* each second mate follows its first */
} dulse_mates;

typedef struct dulse_search_options {
    size_t size;
    const char *format;         /* its name */
    const char *const *command; /* words up to a NULL, for formats that record a command line */
    uint64_t count;             /* nonzero: in place of the rows, how many each pattern has */
    const char *with_columns;   /* for "tsv": more columns, as in "match,aligned,file" */
    uint64_t flank;             /* for "fasta": so many more letters on each side of a hit */

    /* The rest is for "sam". */
    const char *read_group;  /* a line for the header, as in "@RG\tID:a\tSM:b" */
    dulse_mates mates;       /* among the pattern files */
    uint64_t any_mate_names; /* nonzero: mates go by their order alone, whatever their names */
    uint64_t max_length;     /* of the fragment of a proper pair; 0 means 1,000 */
} dulse_search_options;

/* clang-format off */
#define DULSE_SEARCH_OPTIONS_INIT {.size = sizeof(dulse_search_options)}
/* clang-format on */

/* Searches the inputs for the patterns, and writes the rows to the output. */
DULSE_API dulse_status dulse_job_search(dulse_job *job, const dulse_search_options *options);

typedef enum dulse_filter_mode {
    DULSE_FILTER_INVERT = 1,    /* keeps the reads that have no hit */
    DULSE_FILTER_BOTH_MATES = 2 /* mates have a hit only if both do */
} dulse_filter_mode;

typedef struct dulse_filter_options {
    size_t size;
    dulse_mates mates; /* they are kept or dropped together */
    uint64_t modes;    /* of dulse_filter_mode, combined with | */
    uint64_t
        any_mate_names; /* nonzero: mates go by their order alone, and their names may differ */
} dulse_filter_options;

/* clang-format off */
#define DULSE_FILTER_OPTIONS_INIT {.size = sizeof(dulse_filter_options)}
/* clang-format on */

/* Copies the reads that hold a pattern, or that occur in the reference, to the output, byte for
 * byte. */
DULSE_API dulse_status dulse_job_filter(dulse_job *job, const dulse_filter_options *options);

/* Write the index of the inputs, or the archive of the inputs or of the grammar. The output must be
 * a regular file. */
DULSE_API dulse_status dulse_job_index(dulse_job *job);
DULSE_API dulse_status dulse_job_compress(dulse_job *job);

/* Writes the inputs, which are archives, as FASTA; or under `raw`, their letters alone. */
DULSE_API dulse_status dulse_job_decompress(dulse_job *job);

typedef struct dulse_pattern {
    const char *name;           /* as rows show it: its letters, if it has none */
    const void *letters;        /* without spaces and notation such as 5'- */
    const dulse_string *string; /* from an archive, in place of the letters */
    size_t length;
    uint64_t k;
} dulse_pattern;

/* The pattern lasts until it returns. Any status but DULSE_OK ends the job, which returns it. */
typedef dulse_status (*dulse_pattern_sink)(void *context, const dulse_pattern *pattern);

/* Passes on, in order and on the caller's thread, the patterns that a search would use. */
DULSE_API dulse_status dulse_job_read_patterns(dulse_job *job, dulse_pattern_sink sink,
                                               void *context);

/* In place of running a job: adds the texts of a file to a batch, for dulse_search. The batch
 * borrows the job, which may lend any number of files to it. Unless the file is an index or an
 * archive it is read during the search, and so serves just one; if reading fails, the job's result
 * says why. */
DULSE_API dulse_status dulse_texts_add_file(dulse_texts *texts, dulse_job *job, const char *path);

/* For a signal handler or any thread, before the process dies: removes the unfinished outputs of a
 * search, filter or decompress job, which then cannot finish. Only some file systems, such as NFS,
 * would otherwise keep them, under hidden names. */
DULSE_API void dulse_job_abandon(dulse_job *job);

/* ---- Its result --------------------------------------------------------------------------- */

/* Only the library makes one. */
typedef struct dulse_result {
    dulse_status status;
    int error_number; /* under DULSE_ERROR_FILE, the errno; else 0 */
    /* The file, the line, the cause and the cure; "" under DULSE_OK. It may quote any bytes. */
    const char *message;

    const dulse_stats *stats; /* of all the job's searches together */
    uint64_t patterns;        /* searched for */
    uint64_t records, kept;   /* the reads that a filter met, and kept */
    double wall_seconds, search_seconds;
    /* The time in steps that more threads do not shorten. The last two overlap the search. */
    double setup_seconds, reading_seconds, writing_seconds;
} dulse_result;

/* Never NULL. It lasts until the job is freed, and is brought up to date by each call. */
DULSE_API const dulse_result *dulse_job_result(dulse_job *job);

#ifdef __cplusplus
}
#endif

#endif
