#include "formats/columns.h"

struct extra_column {
    const char *name;
    const char *headings;
    unsigned needs;
    char *(*put)(char *to, const row_writer *w, const dulse_hit *hit);
};

static char *put_match(char *to, const row_writer *w, const dulse_hit *hit)
{
    return put_escaped(to, w->letters.data, hit->end - hit->start);
}

/* Takes the last run off the part of a CIGAR before *end, which is not empty. */
static cigar_run take_last_run(const char *cigar, const char **end)
{
    const char *run = *end - 1;
    while (run > cigar && run[-1] >= '0' && run[-1] <= '9')
        run--;
    *end = run;
    return take_run(&run);
}

/* One side of the alignment, which has no letters for one operation. The letters run along the
 * hit's strand, and the CIGAR along the text. */
static char *put_side(char *to, const char *letters, const dulse_hit *hit, char gap)
{
    for (const char *first = hit->cigar, *end = first + strlen(first); first < end;) {
        const cigar_run run = hit->strand == '+' ? take_run(&first) : take_last_run(first, &end);
        if (run.operation == gap) {
            memset(to, '-', run.length);
            to += run.length;
        } else {
            to = put_escaped(to, letters, run.length);
            letters += run.length;
        }
    }
    return to;
}

static char *put_aligned(char *to, const row_writer *w, const dulse_hit *hit)
{
    to = put_side(to, span_at(&w->patterns->letters, (size_t)hit->pattern).text, hit, 'D');
    *to++ = '\t';
    return put_side(to, w->letters.data, hit, 'I');
}

static char *put_substitutions(char *to, const row_writer *w, const dulse_hit *hit)
{
    (void)w;
    return put_number(to, count_operation(hit->cigar, 'X'));
}

static char *put_gaps(char *to, const row_writer *w, const dulse_hit *hit)
{
    (void)w;
    return put_number(to, hit->cost - count_operation(hit->cigar, 'X'));
}

static char *put_file(char *to, const row_writer *w, const dulse_hit *hit)
{
    (void)hit;
    return put_escaped(to, w->text_path, strlen(w->text_path));
}

/* A match shows no letter of its pattern, but is as long, and so has the same limit. */
#define NEEDS_LETTERS (NEEDS_TEXT_LETTERS | NEEDS_PATTERN_LETTERS)

static const extra_column kinds[COLUMN_KINDS] = {
    {"match", "match", NEEDS_LETTERS, put_match},
    {"aligned", "aligned_pattern\taligned_match", NEEDS_LETTERS, put_aligned},
    {"substitutions", "substitutions", 0, put_substitutions},
    {"gaps", "gaps", 0, put_gaps},
    {"file", "file", NEEDS_TEXT_PATH, put_file}};

static bool add_column(row_settings *settings, span name, diagnostics *log)
{
    const extra_column *kind = kinds;
    while (kind < kinds + COLUMN_KINDS && !spells(name, kind->name))
        kind++;
    if (kind == kinds + COLUMN_KINDS) {
        return fail_as(log, DULSE_ERROR_ARGUMENT,
                       "--with takes match, aligned, substitutions, gaps or file, with commas "
                       "between them, not '%.*s%s'",
                       QUOTED(name));
    }
    for (size_t i = 0; i < settings->column_count; i++) {
        if (settings->columns[i] == kind)
            return fail_as(log, DULSE_ERROR_ARGUMENT, "--with names %s twice", kind->name);
    }
    settings->columns[settings->column_count++] = kind;
    settings->needs |= kind->needs;
    return true;
}

bool choose_columns(row_settings *settings, const char *list, diagnostics *log)
{
    for (;; list++) {
        const span name = {list, strcspn(list, ",")};
        if (!add_column(settings, span_trim(name), log)) return false;
        list += name.length;
        if (!*list) return true;
    }
}

bool write_column_headings(output *out, const row_settings *settings)
{
    bool ok = true;
    for (size_t i = 0; ok && i < settings->column_count; i++)
        ok = output_write(out, "\t") && output_write(out, settings->columns[i]->headings);
    return ok;
}

bool prepare_columns(row_writer *w, const dulse_hit *hit, size_t *bytes)
{
    const unsigned needs = w->settings->needs;
    *bytes = COLUMN_KINDS * (size_t)NUMBER_BYTES;
    if (needs & NEEDS_TEXT_PATH) *bytes += ESCAPE_BYTES * strlen(w->text_path);
    if (!(needs & NEEDS_TEXT_LETTERS)) return true;

    /* The match and the two sides of the alignment are each no wider than this. */
    const size_t length = hit->end - hit->start, width = length + hit->cost;
    *bytes += 3 * width * ESCAPE_BYTES;
    if (!buffer_reserve(&w->letters, length)) return fail_for_memory(w->out->log);
    copy_along_strand(w->text, hit->start, length, hit->strand, w->letters.data);
    return true;
}

char *put_extra_columns(char *to, const row_writer *w, const dulse_hit *hit)
{
    for (size_t i = 0; i < w->settings->column_count; i++) {
        *to++ = '\t';
        to = w->settings->columns[i]->put(to, w, hit);
    }
    return to;
}
