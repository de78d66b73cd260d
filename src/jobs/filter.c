/* The filter job: which output each read goes to. */
#include <inttypes.h>

#include "jobs/read_filter.h"
#include "jobs/read_run.h"

#define FIRST_OPTIONS_SIZE (offsetof(dulse_filter_options, modes) + sizeof(uint64_t))

enum {
    KEPT,
    REST,
    MOST_OUTPUTS = 4,
    NOWHERE = -1
};

typedef struct filter_job {
    dulse_job *job;
    dulse_filter_options options;
    read_filter filter;
    int routes[2][2]; /* for the kept and the rest, and each mate: one of the outputs, or NOWHERE */
    size_t uncounted; /* of the patterns, until a batch has met them */
    skipped_patterns too_short;
} filter_job;

typedef struct filtered_batch {
    read_matches matches;
    uint64_t kept;
} filtered_batch;

/* ---- Batches ---- */

/* Neighbouring records that have yet to be copied, all at once, to one file. */
typedef struct byte_run {
    const char *start, *end;
} byte_run;

static bool copy_run(byte_run run, buffer *to)
{
    return !run.start || buffer_append(to, run.start, (size_t)(run.end - run.start));
}

static bool extend_run(byte_run *run, batch_read read, buffer *to)
{
    const char *start = buffer_at(&read.list->bytes, read.record->bytes_start);
    if (start != run->end) {
        if (!copy_run(*run, to)) return false;
        run->start = start;
    }
    run->end = buffer_at(&read.list->bytes, read.record->bytes_end);
    return true;
}

static bool is_kept(uint64_t modes, const uint8_t *has_hit, size_t mates)
{
    const bool first = has_hit[0], last = has_hit[mates - 1];
    const bool matches = modes & DULSE_FILTER_BOTH_MATES ? first && last : first || last;
    return modes & DULSE_FILTER_INVERT ? !matches : matches;
}

/* False if memory runs out. */
static bool route_reads(const filter_job *f, read_item *item)
{
    filtered_batch *state = item->state;
    const uint8_t *has_hit = state->matches.has_hit.data;
    const size_t mates = f->options.mates == DULSE_MATES_NONE ? 1 : 2;
    byte_run runs[MOST_OUTPUTS] = {{0}};
    state->kept = 0;
    for (size_t first = 0; first < read_count(&item->batch); first += mates) {
        const bool kept = is_kept(f->options.modes, has_hit + first, mates);
        const int *routes = f->routes[kept ? KEPT : REST];
        state->kept += kept ? mates : 0;
        for (size_t mate = 0; mate < mates && routes[0] != NOWHERE; mate++) {
            const int to = routes[mate];
            if (!extend_run(&runs[to], read_at(&item->batch, first + mate), &item->outputs[to]))
                return false;
        }
    }
    for (size_t i = 0; i < f->job->outputs.count; i++)
        if (!copy_run(runs[i], &item->outputs[i])) return false;
    return true;
}

static bool filter_batch(const void *context, read_item *item, size_t threads)
{
    const filter_job *f = context;
    filtered_batch *state = item->state;
    return match_reads(&f->filter, &item->batch, threads, &state->matches, &item->log) &&
           (route_reads(f, item) || fail_for_memory(&item->log));
}

static void count_batch(void *context, const read_item *item)
{
    filter_job *f = context;
    const filtered_batch *state = item->state;
    const read_matches *matches = &state->matches;
    count_search(f->job, &matches->call, f->uncounted + matches->searched,
                 !f->filter.has_reference);
    f->uncounted = 0;
    f->job->result.kept += state->kept;
    add_skipped(&f->too_short, matches->too_short);
    note_matches(&f->filter, matches);
}

static void release_batch(void *state)
{
    read_matches_free(&((filtered_batch *)state)->matches);
}

/* ---- The job ---- */

static bool check_options(dulse_job *job, const dulse_filter_options *options)
{
    const unsigned roles = job->roles;
    if ((unsigned)options->mates > DULSE_MATES_INTERLEAVED ||
        options->modes & ~(uint64_t)(DULSE_FILTER_INVERT | DULSE_FILTER_BOTH_MATES))
        return REFUSE(job, "there is no such kind of mates, or mode of filtering");
    if (job->search.report != DULSE_REPORT_HITS || job->search.modes & DULSE_PAIRS)
        return REFUSE(job, "filter takes no --report or --pairs");
    if (job->search.modes & DULSE_LOCI)
        return REFUSE(job, "filter takes no --loci, as a read has a site if it has any hit");
    if (roles & ROLE(REFERENCE) && roles & PATTERN_ROLES)
        return REFUSE(job, "--reference makes each read a pattern, so it cannot go with -p or -f");
    if (!(roles & (ROLE(REFERENCE) | PATTERN_ROLES)))
        return REFUSE(job, "nothing to filter by; give -p SEQ, -f FILE or --reference REF");
    if (options->mates == DULSE_MATES_PAIRED && COUNT_OF(job->inputs, const char *) != 2) {
        return REFUSE(job,
                      "--paired takes two files, of first and second mates; for mates within one "
                      "file, use --interleaved");
    }
    const char *for_mates = roles & ROLE(OUTPUT2)                      ? "-O (--output2)"
                            : roles & ROLE(REST2)                      ? "--rest2"
                            : options->modes & DULSE_FILTER_BOTH_MATES ? "--both-mates"
                            : options->any_mate_names                  ? "--any-mate-names"
                                                                       : NULL;
    if (for_mates && options->mates == DULSE_MATES_NONE)
        return REFUSE(job, "%s needs mates; add --paired or --interleaved", for_mates);
    if (roles & ROLE(REST2) && !(roles & ROLE(REST)))
        return REFUSE(job, "--rest2 takes second mates; add --rest FILE for the first");
    return true;
}

static bool check_not_stored(text_files reads)
{
    diagnostics *log = reads.log;
    for (size_t i = 0; i < reads.path_count; i++) {
        const stored_kind kind = stored_kind_of(reads.paths[i]);
        if (kind == NOT_STORED) continue;
        log->file = input_name(reads.paths[i]);
        if (kind == STORED_ARCHIVE) {
            return fail(log, NO_LINE,
                        "this is an archive; to filter its records, pipe them from 'dulse "
                        "decompress', and to filter reads by it, give it as --reference");
        }
        return fail(log, NO_LINE,
                    "this is an index, which has no records to write; to filter reads by it, give "
                    "it as --reference");
    }
    return true;
}

static bool open_outputs(filter_job *f)
{
    static const dulse_role roles[2][2] = {[KEPT] = {DULSE_ROLE_OUTPUT, DULSE_ROLE_OUTPUT2},
                                           [REST] = {DULSE_ROLE_REST, DULSE_ROLE_REST2}};
    const char *paths[MOST_OUTPUTS];
    int count = 0;
    for (size_t side = KEPT; side <= REST; side++) {
        int route = NOWHERE; /* second mates follow the first, unless they have a file */
        for (size_t mate = 0; mate < 2; mate++) {
            const char *path = f->job->paths[roles[side][mate]];
            if (path) paths[route = count++] = path;
            f->routes[side][mate] = route;
        }
    }
    return output_files_open(&f->job->outputs, paths, (size_t)count, &f->job->log);
}

static bool filter_reads(filter_job *f)
{
    const unsigned roles = f->job->roles;
    const char *parting_option = !(roles & ROLE(OUTPUT2))                       ? "-O"
                                 : roles & ROLE(REST) && !(roles & ROLE(REST2)) ? "--rest2"
                                                                                : NULL;
    const read_worker worker = {.batching = {f->options.mates, f->filter.batch_weight,
                                             f->job->shard, .keeps_names = f->filter.has_reference,
                                             .takes_any_names = f->options.any_mate_names != 0,
                                             .parting_option = parting_option},
                                .context = f,
                                .state_size = sizeof(filtered_batch),
                                .work = filter_batch,
                                .count = count_batch,
                                .release = release_batch};
    f->uncounted = f->filter.patterns.count;
    return run_on_reads(f->job, &worker);
}

static void warn_of_short_reads(const filter_job *f)
{
    const skipped_patterns found = f->too_short;
    if (found.count == 0) return;
    f->job->log.file = found.first_file;
    warning(&f->job->log, found.first_line,
            "%" PRIu64 " %s no more letters than edits allowed, and so %s as having no hit",
            found.count, found.count > 1 ? "reads (this is the first) have" : "read has",
            found.count > 1 ? "count" : "counts");
}

static bool run_filter(dulse_job *job, const dulse_filter_options *given)
{
    filter_job f = {job, .options = DULSE_FILTER_OPTIONS_INIT};
    job->rules.hides_names = true;
    const bool ok = take_options(job, &f.options, sizeof f.options, given, FIRST_OPTIONS_SIZE) &&
                    check_options(job, &f.options) && check_matching(job) &&
                    check_engine_alphabet(job) && check_not_stored(input_files(job, &job->log)) &&
                    check_files(job) && open_outputs(&f) && read_filter_open(&f.filter, job) &&
                    filter_reads(&f);
    if (ok) warn_of_short_reads(&f);
    if (ok) advise_on_reads(&f.filter);
    read_filter_free(&f.filter);
    return ok;
}

dulse_status dulse_job_filter(dulse_job *job, const dulse_filter_options *options)
{
    const job_kind kind = {"filter", ROLE(INPUT) | PATTERN_ROLES | ROLE(REFERENCE) | OUTPUT_ROLES,
                           .takes_shard = true};
    return job_end(job, job_begin(job, kind) && run_filter(job, options));
}
