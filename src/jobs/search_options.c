/* Which options of a search go together, and how they have its rows written. */
#include "jobs/search.h"

#include <stdio.h>

#include "formats/columns.h"
#include "formats/sam_header.h"

#define DEFAULT_MAX_LENGTH 1000

static bool check_format(const search_job *s)
{
    diagnostics *log = &s->job->log;
    const row_format *format = s->format;
    const row_kind rows = s->header.rows;
    if ((rows == ROWS_OF_COUNTS && !format->write_counts) ||
        (rows == ROWS_OF_RANGES && !format->write_range)) {
        return fail_as(log, DULSE_ERROR_OUTPUT,
                       "--format %s shows hits, which %s does not give; use --format tsv",
                       format->about.name, rows == ROWS_OF_COUNTS ? "--count" : "--report ranges");
    }
    const dulse_alphabet alphabet = s->job->options.alphabet;
    return !(format->needs & NEEDS_NUCLEOTIDES) || is_nucleotide_alphabet(alphabet) ||
           fail_as(log, DULSE_ERROR_OUTPUT,
                   "--format %s holds only nucleotides; with --alphabet %s, use --format paf",
                   format->about.name, alphabet == DULSE_ALPHABET_TEXT ? "text" : "bytes");
}

static bool check_loci(dulse_job *job)
{
    const dulse_report report = job->search.report;
    return !(job->search.modes & DULSE_LOCI) ||
           (report != DULSE_REPORT_ALL && report != DULSE_REPORT_RANGES) ||
           REFUSE(job,
                  "--loci gives one row for each site, and --report %s gives every start; leave "
                  "out one of them",
                  report == DULSE_REPORT_ALL ? "all" : "ranges");
}

static const char *mates_option(const search_job *s)
{
    return s->options.mates == DULSE_MATES_PAIRED ? "--paired" : "--interleaved";
}

/* For an option that was given. */
static bool check_taken(const search_job *s, const char *option, format_option kind)
{
    if (s->format->takes & kind) return true;
    const row_format *taker = s->format;
    for (size_t i = 0; !(taker->takes & kind); i++)
        taker = format_named(dulse_format_describe(i)->name);
    return REFUSE(s->job, "%s is for --format %s, not %s", option, taker->about.name,
                  s->format->about.name);
}

static bool settle_columns(search_job *s)
{
    if (!s->options.with_columns) return true;
    if (s->header.rows != ROWS_OF_HITS) {
        return REFUSE(s->job, "--with adds columns to hits, which %s does not give",
                      s->header.rows == ROWS_OF_COUNTS ? "--count" : "--report ranges");
    }
    return check_taken(s, "--with", TAKES_COLUMNS) &&
           choose_columns(&s->settings, s->options.with_columns, &s->job->log);
}

static bool settle_read_group(search_job *s)
{
    return !s->options.read_group ||
           (check_taken(s, "--read-group", TAKES_READ_GROUP) &&
            choose_read_group(&s->settings, s->options.read_group, &s->job->log));
}

static bool check_mates(const search_job *s)
{
    dulse_job *job = s->job;
    const dulse_search_options *o = &s->options;
    if ((unsigned)o->mates > DULSE_MATES_INTERLEAVED)
        return REFUSE(job, "there is no such kind of mates");
    if (o->mates == DULSE_MATES_NONE) {
        return !(o->max_length || o->any_mate_names) ||
               REFUSE(job, "%s needs mates; add --paired or --interleaved",
                      o->max_length ? "--max-length" : "--any-mate-names");
    }
    if (!check_taken(s, mates_option(s), TAKES_MATES)) return false;
    if (job->search.modes & DULSE_PAIRS) {
        return REFUSE(job,
                      "%s looks for both mates in one text, and --pairs gives each pattern its "
                      "own; leave out one of them",
                      mates_option(s));
    }
    if (job->roles & ROLE(PATTERN))
        return REFUSE(job, "%s takes its reads from -f FILE, not from -p", mates_option(s));
    return o->mates != DULSE_MATES_PAIRED || COUNT_OF(job->patterns, pattern_source) == 2 ||
           REFUSE(job, "--paired takes two files, of first and second mates, each after its own "
                       "-f; for mates within one file, use --interleaved");
}

bool settle_output(search_job *s)
{
    dulse_job *job = s->job;
    const dulse_search_options *o = &s->options;
    s->settings = (row_settings){.needs = s->format->needs,
                                 .flank = o->flank,
                                 .has_mates = o->mates != DULSE_MATES_NONE,
                                 .max_length = o->max_length ? o->max_length : DEFAULT_MAX_LENGTH,
                                 .is_gapless = job->search.modes & DULSE_MISMATCHES};
    if (!check_format(s) || !check_loci(job) || !settle_columns(s) ||
        (o->flank && !check_taken(s, "--flank", TAKES_FLANK)) || !settle_read_group(s) ||
        !check_mates(s))
        return false;
    (void)snprintf(s->shown_by, sizeof s->shown_by, "--format %s", s->format->about.name);
    if (s->settings.needs & NEEDS_PATTERN_LETTERS)
        job->rules.shown_by = o->with_columns ? "--with" : s->shown_by;
    job->rules.keeps_records = s->settings.needs & NEEDS_PATTERN_RECORDS;
    return true;
}
