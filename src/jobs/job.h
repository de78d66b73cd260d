/* What all jobs share: the handle, the checks before work begins, and the calls of dulse_search. */
#ifndef DULSE_JOBS_JOB_H
#define DULSE_JOBS_JOB_H

#include "base/ordered_run.h"
#include "io/output/output_files.h"
#include "io/patterns/pattern_reader.h"
#include "io/records/text_set.h"

#define ROLE_COUNT (DULSE_ROLE_GRAMMAR + 1)
#define ROLE(name) (1U << DULSE_ROLE_##name)
#define PATTERN_ROLES (ROLE(PATTERN) | ROLE(PATTERN_FILE))
#define OUTPUT_ROLES (ROLE(OUTPUT) | ROLE(OUTPUT2) | ROLE(REST) | ROLE(REST2))

/* One of dulse_texts_add_file. */
typedef struct lent_file {
    const char *path;
    text_set texts;
    struct lent_file *next;
} lent_file;

struct dulse_job {
    dulse_job_options options;
    dulse_options search;
    pattern_rules rules;
    shard shard;

    unsigned roles;                /* those given */
    buffer inputs;                 /* their paths */
    buffer patterns;               /* of pattern_source */
    const char *paths[ROLE_COUNT]; /* for the other roles */

    bool has_begun;
    diagnostics log; /* for the outputs, and in the end for whatever failed */
    output_files outputs;
    lent_file *lent;

    dulse_result result;
    dulse_stats stats;
    double start;
    struct search_progress *progress; /* points to the next field, which constant jobs change */
    struct search_progress {
        _Atomic uint64_t begun, done; /* in searches, and in millionths of them */
    } own_progress;
    double shared_seconds; /* of the part of the run that threads share */
};

/* What a kind of job takes. Anything else is refused, never ignored. */
typedef struct job_kind {
    const char *name;
    unsigned roles;
    bool takes_raw, takes_shard;
} job_kind;

/* Around each public function that runs a job. They take NULL, and call for no other tidying. */
bool job_begin(dulse_job *job, job_kind kind);
dulse_status job_end(dulse_job *job, bool ok);

/* Fails for a mistake in the call. */
#define REFUSE(job, ...) fail_as(&(job)->log, DULSE_ERROR_ARGUMENT, __VA_ARGS__)

/* Copies a caller's struct of options over one that has the defaults. */
bool take_options(dulse_job *job, void *copy, size_t size, const void *given, size_t first_size);

/* The files at these paths, to be read as the job's options say; or its inputs. */
text_files files_at(const dulse_job *job, const char *const *paths, size_t count, diagnostics *log);
text_files input_files(const dulse_job *job, diagnostics *log);

/* That there is something to search for, on strands that the alphabet has. */
bool check_matching(dulse_job *job);
bool check_engine_alphabet(dulse_job *job);

/* Checks that every input can be read, that no pipe is named twice, and that each output is a
 * file of its own. Opens no FIFO, since that is felt at its other end. Announces the inputs. */
bool check_files(dulse_job *job);

/* ---- Searching ---- */

typedef struct search_call {
    const dulse_patterns *patterns;
    const dulse_texts *texts;
    dulse_options options;
    dulse_sink sink;
    void *sink_context;
    const pattern_batch *batch; /* for messages: those of the patterns, or NULL, and of the texts */
    const text_set *text_set;

    dulse_stats stats;
    double seconds;
} search_call;

/* Any number of threads may call it. A failure is logged, unless the sink has done so. */
bool call_search(const dulse_job *job, search_call *call, diagnostics *log);

/* Adds to the job's statistics, counting no pattern or text twice. */
void count_search(dulse_job *job, const search_call *call, size_t new_patterns, bool new_texts);

/* As dulse_run_ordered, with its time counted. It gives the run the job's threads, and as many
 * zeroed items as suit batches of this weight. In the end, `release` gets each item with the run's
 * context. */
size_t job_run_ordered(dulse_job *job, ordered_run *run, size_t batch_weight,
                       void (*release)(void *context, void *item));

#endif
