#include "cli/commands.h"

#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <unistd.h>

#include "base/buffer.h"
#include "base/fields.h"
#include "cli/messages.h"
#include "cli/progress.h"

static dulse_mates mates_of(const arguments *args)
{
    if (args->values[OPTION_PAIRED]) return DULSE_MATES_PAIRED;
    return args->values[OPTION_INTERLEAVED] ? DULSE_MATES_INTERLEAVED : DULSE_MATES_NONE;
}

/* ---- search ---- */

/* The command line as SAM's header records it. */
typedef struct command_record {
    const char **words;
    size_t count;
    char edits[NUMBER_BYTES];
    char *rate;
} command_record;

static void record(command_record *r, const char *option_word, const char *value)
{
    if (option_word) r->words[r->count++] = option_word;
    if (value) r->words[r->count++] = value;
}

/* Only what decides the rows is listed, in one spelling, so that the bytes are the same whatever
 * the threads, engine, instruction set or output file. False if memory runs out. */
static bool record_command(command_record *r, const arguments *args)
{
    static const struct {
        option_id id;
        const char *word;
    } deciding[] = {{OPTION_MISMATCHES, "--mismatches"},
                    {OPTION_GLOBAL, "--global"},
                    {OPTION_PAIRS, "--pairs"},
                    {OPTION_RAW, "--raw"},
                    {OPTION_ALPHABET, "--alphabet"},
                    {OPTION_STRAND, "--strand"},
                    {OPTION_REPORT, "--report"},
                    {OPTION_FORMAT, "--format"},
                    {OPTION_SEQUENCE_COLUMN, "--sequence-column"},
                    {OPTION_NAME_COLUMN, "--name-column"},
                    {OPTION_LOCI, "--loci"},
                    {OPTION_PAIRED, "--paired"},
                    {OPTION_INTERLEAVED, "--interleaved"},
                    {OPTION_ANY_MATE_NAMES, "--any-mate-names"},
                    {OPTION_MAX_LENGTH, "--max-length"},
                    {OPTION_READ_GROUP, "--read-group"}};
    const char *rate = args->job.error_rate, *point = rate ? strchr(rate, '.') : NULL;
    r->words = calloc(2 * (args->word_count + NUMBER_OF_OPTIONS), sizeof *r->words);
    if (!r->words || (rate && asprintf(&r->rate, "0%s", point ? point : ".") < 0)) {
        r->rate = NULL;
        return false;
    }
    *put_number(r->edits, args->job.edits) = '\0';

    const job_word *const end = args->words + args->word_count;
    record(r, "dulse", "search");
    for (const job_word *w = args->words; w < end; w++)
        if (w->role != DULSE_ROLE_INPUT)
            record(r, w->role == DULSE_ROLE_PATTERN ? "-p" : "-f", w->word);
    record(r, rate ? "-e" : "-k", rate ? r->rate : r->edits);
    for (size_t i = 0; i < sizeof deciding / sizeof *deciding; i++) {
        const char *value = args->values[deciding[i].id];
        if (value) record(r, deciding[i].word, *value ? value : NULL);
    }
    for (const job_word *w = args->words; w < end; w++)
        if (w->role == DULSE_ROLE_INPUT) record(r, NULL, w->word);
    return true;
}

static dulse_status search(dulse_job *job, const arguments *args)
{
    command_record line = {0};
    dulse_status status = DULSE_ERROR_MEMORY;
    if (record_command(&line, args)) {
        const dulse_search_options settings = {sizeof settings,
                                               args->values[OPTION_FORMAT],
                                               line.words,
                                               .count = args->values[OPTION_COUNT] != NULL,
                                               .with_columns = args->values[OPTION_WITH],
                                               .flank = args->flank,
                                               .read_group = args->values[OPTION_READ_GROUP],
                                               .mates = mates_of(args),
                                               .any_mate_names =
                                                   args->values[OPTION_ANY_MATE_NAMES] != NULL,
                                               .max_length = args->max_length};
        status = dulse_job_search(job, &settings);
    }
    free(line.words);
    free(line.rate);
    return status;
}

/* ---- filter ---- */

static dulse_status filter(dulse_job *job, const arguments *args)
{
    const char *const *given = args->values;
    dulse_filter_options settings = DULSE_FILTER_OPTIONS_INIT;
    settings.mates = mates_of(args);
    settings.modes = (given[OPTION_INVERT] ? DULSE_FILTER_INVERT : 0U) |
                     (given[OPTION_BOTH_MATES] ? DULSE_FILTER_BOTH_MATES : 0U);
    settings.any_mate_names = given[OPTION_ANY_MATE_NAMES] != NULL;
    return dulse_job_filter(job, &settings);
}

/* ---- Tidying up when a signal ends the process ---- */

static const int fatal_signals[] = {SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXCPU};

/* Global, for the handler's sake. */
static dulse_job *_Atomic running;
static atomic_bool is_dying;

static void tidy(void)
{
    dulse_job_abandon(running);
    progress_erase();
}

/* Dies of the same signal, so that the parent learns the cause. */
static void tidy_and_die(int number)
{
    if (atomic_exchange(&is_dying, true)) return;
    tidy();
    (void)signal(number, SIG_DFL);
    (void)raise(number);
}

static void install_handlers(void)
{
    (void)atexit(tidy); /* the OpenMP runtime exits when it cannot start a thread */
    for (size_t i = 0; i < sizeof fatal_signals / sizeof *fatal_signals; i++) {
        struct sigaction action;
        sigaction(fatal_signals[i], NULL, &action);
        if (action.sa_handler == SIG_IGN) continue; /* as under nohup */
        action.sa_handler = tidy_and_die;
        sigaction(fatal_signals[i], &action, NULL);
    }
}

/* From now on such a signal, or an exit, abandons this job and erases the progress line. Give NULL
 * before the job is freed. */
static void tidy_on_signals(dulse_job *job)
{
    running = job;
    while (is_dying)
        pause(); /* another thread is ending the process, and may still be using the last job */
}

/* ---- All of them ---- */

static dulse_status run_job(command_id id, dulse_job *job, const arguments *args)
{
    switch (id) {
    case COMMAND_SEARCH: return search(job, args);
    case COMMAND_FILTER: return filter(job, args);
    case COMMAND_INDEX: return dulse_job_index(job);
    case COMMAND_COMPRESS: return dulse_job_compress(job);
    case COMMAND_DECOMPRESS: return dulse_job_decompress(job);
    }
    return DULSE_ERROR_ARGUMENT;
}

/* The options that name one file. */
static const struct {
    option_id id;
    dulse_role role;
} file_options[] = {
    {OPTION_OUTPUT, DULSE_ROLE_OUTPUT},       {OPTION_OUTPUT2, DULSE_ROLE_OUTPUT2},
    {OPTION_REST, DULSE_ROLE_REST},           {OPTION_REST2, DULSE_ROLE_REST2},
    {OPTION_REFERENCE, DULSE_ROLE_REFERENCE}, {OPTION_FROM_REPAIR, DULSE_ROLE_GRAMMAR}};

/* A failure stays with the job until it is run. */
static dulse_job *make_job(arguments *args)
{
    args->job.listener = show_event;
    dulse_job *job = dulse_job_new(&args->job);
    for (size_t i = 0; i < args->word_count; i++)
        (void)dulse_job_add(job, args->words[i].role, args->words[i].word);
    for (size_t i = 0; i < sizeof file_options / sizeof *file_options; i++) {
        const char *path = args->values[file_options[i].id];
        if (path) (void)dulse_job_add(job, file_options[i].role, path);
    }
    return job;
}

dulse_status run_command(const command *c, arguments *args)
{
    dulse_job *job = make_job(args);
    install_handlers();
    tidy_on_signals(job);
    progress_start(c->name);
    const dulse_status status = run_job(c->id, job, args);
    progress_stop();
    tidy_on_signals(NULL);

    const dulse_result *result = dulse_job_result(job);
    if (status == DULSE_OK && args->values[OPTION_STATS])
        print_stats(result, c->id == COMMAND_FILTER);
    if (status != DULSE_OK && status != DULSE_STOPPED)
        print_error("%s", *result->message ? result->message : dulse_status_message(status));
    dulse_job_free(job);
    return status;
}
