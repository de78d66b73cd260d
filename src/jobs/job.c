#include "jobs/job.h"

#include "base/clock.h"
#include "base/sized.h"

/* The sizes of the first release. Smaller ones mean that the struct was not initialised. */
#define FIRST_JOB_OPTIONS_SIZE (offsetof(dulse_job_options, listener_context) + sizeof(void *))
#define FIRST_OPTIONS_SIZE (offsetof(dulse_options, watch_context) + sizeof(void *))

static const char *const role_names[ROLE_COUNT] = {
    "input", "-p", "-f", "-o", "-O", "--rest", "--rest2", "--reference", "--from-repair"};

/* ---- Making a job ---- */

bool take_options(dulse_job *job, void *copy, size_t size, const void *given, size_t first_size)
{
    return copy_sized(copy, size, given, first_size) ||
           REFUSE(job, "the options lack their size, or have one that this release does not know");
}

/* The digits after the point of a decimal number below 1, or NULL if the word is none. */
static const char *parse_fraction(const char *word)
{
    const char *point = word + strspn(word, "0");
    const char *fraction = *point == '.' ? point + 1 : point;
    const size_t length = *point == '.' ? strspn(fraction, "0123456789") : 0;
    return fraction[length] == '\0' && (point > word || length > 0) ? fraction : NULL;
}

static bool settle_search(dulse_job *job)
{
    dulse_options *search = &job->search;
    if (!take_options(job, search, sizeof *search, job->options.search, FIRST_OPTIONS_SIZE))
        return false;
    search->size = sizeof *search;
    job->options.search = search;
    if (search->counts || search->costs || search->texts_hit || search->patterns_hit ||
        search->progress || search->stats || search->failure)
        return REFUSE(job,
                      "the search of a job can give no summary, statistics, failure or progress");
    if ((unsigned)job->options.alphabet > DULSE_ALPHABET_BYTES ||
        !dulse_engine_describe(search->engine))
        return REFUSE(job, "there is no such alphabet or engine");
    return dulse_isa_available(search->isa) || fail_for_status(&job->log, DULSE_ERROR_ISA);
}

static bool check_column(dulse_job *job, const char *option, const char *value)
{
    return !value || value[strspn(value, "0")] != '\0' ||
           REFUSE(job, "%s takes a heading or a number from 1, not '%s'", option, value);
}

static bool settle_columns(dulse_job *job)
{
    const column_choice columns = {job->options.sequence_column, job->options.name_column};
    job->rules.columns = columns;
    if (columns.names && !columns.sequences && !is_nucleotide_alphabet(job->options.alphabet)) {
        return REFUSE(job, "under --alphabet text or bytes, a file is read as a table only with "
                           "--sequence-column; add that to --name-column");
    }
    return check_column(job, "--sequence-column", columns.sequences) &&
           check_column(job, "--name-column", columns.names);
}

static bool settle_options(dulse_job *job)
{
    const dulse_job_options *o = &job->options;
    if (!settle_search(job)) return false;
    job->rules = (pattern_rules){
        read_settings_for(o->alphabet, job->search.isa), dulse_engine_describe(job->search.engine),
        o->edits, .rate_digits = o->error_rate ? parse_fraction(o->error_rate) : NULL};
    if (o->error_rate && !job->rules.rate_digits) {
        return REFUSE(job,
                      "-e (--error-rate) takes a decimal below 1, such as 0.05 for 5%%, not '%s'",
                      o->error_rate);
    }
    if (o->error_rate && o->edits > 0)
        return REFUSE(job, "give either edits or an error rate, not both");
    if (!settle_columns(job)) return false;
    job->shard = (shard){(uint32_t)o->shard, (uint32_t)o->shard_count};
    return (o->shard < max_size(o->shard_count, 1) && o->shard_count <= UINT32_MAX) ||
           REFUSE(job, "a shard must be below their count, and that below 2^32");
}

dulse_job *dulse_job_new(const dulse_job_options *options)
{
    dulse_job *job = calloc(1, sizeof *job);
    if (!job) return NULL;
    log_init(&job->log, &job->options);
    job->stats.size = sizeof job->stats;
    job->progress = &job->own_progress;
    if (take_options(job, &job->options, sizeof job->options, options, FIRST_JOB_OPTIONS_SIZE))
        settle_options(job);
    return job;
}

static bool add_word(dulse_job *job, dulse_role role, const char *word)
{
    if ((unsigned)role >= ROLE_COUNT || !word)
        return REFUSE(job, "a role is unknown, or its word NULL");
    if (job->has_begun) return REFUSE(job, "the job has begun, and takes no more");
    job->roles |= 1U << role;
    if (role == DULSE_ROLE_INPUT)
        return buffer_append(&job->inputs, (const void *)&word, sizeof word) ||
               fail_for_memory(&job->log);
    if (1U << role & PATTERN_ROLES) {
        const pattern_source source = {word, role == DULSE_ROLE_PATTERN_FILE};
        return buffer_append(&job->patterns, &source, sizeof source) || fail_for_memory(&job->log);
    }
    if (!*word) return REFUSE(job, "%s needs a file name", role_names[role]);
    if (job->paths[role]) return REFUSE(job, "%s is given twice", role_names[role]);
    job->paths[role] = word;
    return true;
}

dulse_status dulse_job_add(dulse_job *job, dulse_role role, const char *word)
{
    if (!job) return DULSE_ERROR_MEMORY;
    if (!has_failed(&job->log)) add_word(job, role, word);
    return job->log.status;
}

/* ---- Running it ---- */

/* One that was given to choose a column, or NULL. */
static const char *column_option(const dulse_job *job)
{
    if (job->options.sequence_column) return "--sequence-column";
    return job->options.name_column ? "--name-column" : NULL;
}

/* An option that was given and is not for this kind of job, or NULL. */
static const char *stray_option(const dulse_job *job, job_kind kind)
{
    const unsigned strays = job->roles & ~kind.roles;
    const dulse_options *search = &job->search;
    if (strays) return role_names[__builtin_ctz(strays)];
    if (job->options.raw && !kind.takes_raw) return "--raw";
    if (job->shard.count > 1 && !kind.takes_shard) return "--shard";
    if (kind.roles & PATTERN_ROLES) return NULL;
    if (column_option(job)) return column_option(job);
    if (job->options.edits || job->options.error_rate) return "-k or -e";
    return search->report || search->strands || search->engine || search->modes
               ? "--report, --strand, --engine or mode of searching"
               : NULL;
}

bool job_begin(dulse_job *job, job_kind kind)
{
    if (!job || has_failed(&job->log)) return false;
    if (job->has_begun) return REFUSE(job, "a job can run only once");
    job->has_begun = true;
    job->start = seconds_now();
    const char *stray = stray_option(job, kind);
    if (stray) return REFUSE(job, "%s takes no %s", kind.name, stray);
    if (kind.roles & ROLE(INPUT) && !(job->roles & (ROLE(INPUT) | ROLE(GRAMMAR))))
        return REFUSE(job, "%s needs an input", kind.name);
    return !(kind.roles & ~job->roles & ROLE(OUTPUT)) ||
           REFUSE(job, "%s needs an output", kind.name);
}

dulse_status job_end(dulse_job *job, bool ok)
{
    if (!job) return DULSE_ERROR_MEMORY;
    if (!ok)
        fail_for_status(&job->log, DULSE_ERROR_OUTPUT); /* which call_search leaves to a sink */
    output_files_close(&job->outputs);
    job->log.file = NULL;
    if (ok) {
        job->result.wall_seconds = seconds_now() - job->start;
        job->result.setup_seconds = job->result.wall_seconds - job->shared_seconds;
    }
    return job->log.status;
}

text_files files_at(const dulse_job *job, const char *const *paths, size_t count, diagnostics *log)
{
    return text_files_of(paths, count, job->options.raw, job->rules.reading, log);
}

text_files input_files(const dulse_job *job, diagnostics *log)
{
    return files_at(job, job->inputs.data, COUNT_OF(job->inputs, const char *), log);
}

void dulse_job_abandon(dulse_job *job)
{
    if (job) output_files_abandon(&job->outputs);
}

const dulse_result *dulse_job_result(dulse_job *job)
{
    static const dulse_stats none = DULSE_STATS_INIT;
    static const dulse_result no_job = {DULSE_ERROR_MEMORY, .message = "out of memory",
                                        .stats = &none};
    if (!job) return &no_job;
    job->result.status = job->log.status;
    job->result.error_number = job->log.error_number;
    job->result.message = job->log.message;
    job->result.stats = &job->stats;
    return &job->result;
}

void dulse_job_free(dulse_job *job)
{
    if (!job) return;
    while (job->lent) {
        lent_file *file = job->lent;
        job->lent = file->next;
        text_set_free(&file->texts);
        free(file);
    }
    buffer_free(&job->inputs);
    buffer_free(&job->patterns);
    free(job);
}

/* ---- Searching ---- */

bool check_matching(dulse_job *job)
{
    if (!(job->roles & (PATTERN_ROLES | ROLE(REFERENCE))))
        return REFUSE(job, "no pattern; give one with -p SEQ, or a file of them with -f FILE");
    if (column_option(job) && !(job->roles & ROLE(PATTERN_FILE)))
        return REFUSE(job, "%s is for a table of patterns; give one with -f FILE",
                      column_option(job));
    const dulse_strands strands = job->search.strands;
    return is_nucleotide_alphabet(job->options.alphabet) ||
           (strands != DULSE_STRANDS_BOTH && strands != DULSE_STRANDS_REVERSE) ||
           REFUSE(
               job,
               "--strand %s needs --alphabet dna or iupac, as only they have a reverse complement",
               strands == DULSE_STRANDS_BOTH ? "both" : "reverse");
}

bool check_engine_alphabet(dulse_job *job)
{
    const dulse_engine_info *engine = job->rules.engine;
    return engine->serves_ambiguity_codes || job->options.alphabet != DULSE_ALPHABET_IUPAC ||
           fail_as(&job->log, DULSE_ERROR_ENGINE,
                   "--engine %s cannot serve --alphabet iupac; " ENGINE_CURE, engine->name);
}

static const char *need_for_letters(dulse_cause cause)
{
    switch (cause) {
    case DULSE_CAUSE_MODES: return "--mismatches, --global and --pairs need; leave them out";
    case DULSE_CAUSE_ENGINE: return "the engines scan and seed need; use --engine auto";
    case DULSE_CAUSE_AMBIGUITY:
        return "ambiguity codes need, in a pattern or under --alphabet iupac in a text; --alphabet "
               "text takes them literally";
    default: return NULL;
    }
}

/* Some things are refused only once the search has seen the strings of an archive. */
static bool fail_for_search(const dulse_job *job, const search_call *call, dulse_status status,
                            dulse_failure failure, diagnostics *log)
{
    log->file = NULL;
    if (status == DULSE_ERROR_ENGINE) {
        return fail_as(log, status,
                       "a pattern in an archive has an ambiguity code, which --engine %s cannot "
                       "serve; " ENGINE_CURE,
                       job->rules.engine->name);
    }
    if (failure.cause == DULSE_CAUSE_COUNT)
        return fail_as(log, status,
                       "a count would reach 2^64; search fewer texts at a time, or one strand");
    const char *need = need_for_letters(failure.cause);
    if (!need || !call->batch || failure.pattern >= call->batch->count)
        return text_set_fail(call->text_set, status, log);
    const span name = span_at(&call->batch->names, (size_t)failure.pattern);
    return fail_as(log, status,
                   "pattern '%.*s%s' has over 2^28 letters and cannot be expanded, which %s",
                   QUOTED(name), need);
}

#define MILLION 1000000

typedef struct call_progress {
    const dulse_job *job;
    const diagnostics *log;
    uint64_t done;
} call_progress;

static dulse_status announce_progress(void *context, double share)
{
    call_progress *own = context;
    struct search_progress *all = own->job->progress;
    const uint64_t added = floor_sub((uint64_t)(share * MILLION), own->done);
    own->done += added;
    const uint64_t done = atomic_fetch_add(&all->done, added) + added;
    announce(own->log, DULSE_EVENT_SEARCHED, done / (MILLION / 100) / all->begun);
    return DULSE_OK;
}

bool call_search(const dulse_job *job, search_call *call, diagnostics *log)
{
    dulse_failure failure = DULSE_FAILURE_INIT;
    dulse_options options = call->options;
    call->stats = (dulse_stats)DULSE_STATS_INIT;
    options.stats = &call->stats;
    options.failure = &failure;
    call_progress own = {job, log, 0};
    options.progress = job->options.listener ? announce_progress : NULL;
    options.progress_context = &own;
    job->progress->begun++;
    const double start = seconds_now();
    const dulse_status status =
        dulse_search(call->patterns, call->texts, &options, call->sink, call->sink_context);
    call->seconds = seconds_now() - start;
    atomic_fetch_add(&job->progress->done, MILLION - own.done);
    if (status == DULSE_OK) return true;
    if (status == DULSE_ERROR_OUTPUT && call->sink) return false;
    return fail_for_search(job, call, status, failure, log);
}

void count_search(dulse_job *job, const search_call *call, size_t new_patterns, bool new_texts)
{
    dulse_stats *sum = &job->stats, found = call->stats;
    if (!new_texts) sum->text_letters = 0;
    if (new_patterns == 0) memset(found.patterns_by_engine, 0, sizeof found.patterns_by_engine);
    sum->isa = found.isa;
    if (found.threads > sum->threads) sum->threads = found.threads;
    /* Every field from here on is an amount in 64 bits. */
    for (size_t at = offsetof(dulse_stats, text_letters); at < sizeof found; at += sizeof(uint64_t))
        *(uint64_t *)((char *)sum + at) += *(const uint64_t *)((const char *)&found + at);
    job->result.patterns += new_patterns;
    job->result.search_seconds += call->seconds;
}

/* In bytes: what the batches in hand may weigh together, so that memory does not grow with the
 * cores. Where that leaves fewer batches than threads, each is searched on several. */
#define WEIGHT_IN_HAND ((size_t)128 << 20)

size_t job_run_ordered(dulse_job *job, ordered_run *run, size_t batch_weight,
                       void (*release)(void *context, void *item))
{
    const size_t threads = job->search.threads ? job->search.threads : dulse_default_threads();
    run->threads = min_size(threads, MOST_THREADS);
    /* It takes two batches for reading to overlap searching. */
    run->item_count = min_size(run->threads, max_size(WEIGHT_IN_HAND / batch_weight, 2));
    run->items = calloc(run->item_count, run->item_size);
    const double start = seconds_now();
    const size_t side_by_side = run->items ? dulse_run_ordered(run) : 0;
    job->shared_seconds = seconds_now() - start;
    for (size_t i = 0; run->items && i < run->item_count; i++)
        release(run->context, (char *)run->items + i * run->item_size);
    free(run->items);
    if (job->stats.threads < side_by_side) job->stats.threads = (uint32_t)side_by_side;
    if (side_by_side == 0) fail_for_memory(&job->log);
    return side_by_side;
}
