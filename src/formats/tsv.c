/* Tab-separated values, under a line of headings. */
#include "formats/columns.h"

/* Room for all of a row but its names and CIGAR. */
#define FIXED_ROW_BYTES (4 * (size_t)NUMBER_BYTES)

static bool write_header(output *out, header_facts facts)
{
    static const char *const headings[] = {
        [ROWS_OF_HITS] = "pattern\ttext\tstrand\tstart\tend\tcost\tcigar",
        [ROWS_OF_RANGES] = "pattern\ttext\tstrand\tfirst\tstep\tcount",
        [ROWS_OF_COUNTS] = "pattern\tcount"};
    return output_write(out, headings[facts.rows]) && write_column_headings(out, facts.settings) &&
           output_write(out, "\n");
}

/* Makes room for a whole row, and writes the pattern's name. Returns where to go on, or NULL. */
static inline char *begin_row(row_writer *w, uint64_t pattern, size_t extra_bytes)
{
    const span name = pattern_name(w, pattern);
    char *at = output_room(w->out, name.length + FIXED_ROW_BYTES + extra_bytes);
    return at ? put_padded(at, name.text, name.length) : NULL;
}

/* The same, with the text's name and the strand. */
static inline char *begin_row_in_text(row_writer *w, uint64_t pattern, char strand,
                                      size_t extra_bytes)
{
    char *at = begin_row(w, pattern, w->text_name.size + 2 + extra_bytes);
    if (!at) return NULL;
    *at++ = '\t';
    at = put_text_name(at, w);
    *at++ = '\t';
    *at++ = strand;
    return at;
}

/* The same, with all the columns that every hit has. */
static inline __attribute__((always_inline)) char *begin_hit(row_writer *w, const dulse_hit *hit,
                                                             size_t extra_bytes)
{
    const size_t cigar_length = strlen(hit->cigar);
    char *at = begin_row_in_text(w, hit->pattern, hit->strand, cigar_length + extra_bytes);
    if (!at) return NULL;
    at = put_column(at, hit->start);
    at = put_column(at, hit->end);
    at = put_column(at, hit->cost);
    *at++ = '\t';
    return put_bytes(at, hit->cigar, cigar_length);
}

static bool write_hits_with_columns(row_writer *w, const dulse_hit *hits, size_t count)
{
    for (const dulse_hit *hit = hits; hit < hits + count; hit++) {
        size_t bytes = 0;
        char *at = prepare_columns(w, hit, &bytes) ? begin_hit(w, hit, bytes) : NULL;
        if (!at) return false;
        end_line(w->out, put_extra_columns(at, w, hit));
    }
    return true;
}

static bool write_hits(row_writer *w, const dulse_hit *hits, size_t count)
{
    if (w->settings->column_count > 0) return write_hits_with_columns(w, hits, count);
    for (const dulse_hit *hit = hits; hit < hits + count; hit++) {
        char *at = begin_hit(w, hit, 0);
        if (!at) return false;
        end_line(w->out, at);
    }
    return true;
}

static bool write_range(row_writer *w, const dulse_range *range)
{
    char *at = begin_row_in_text(w, range->pattern, range->strand, 0);
    if (!at) return false;
    at = put_column(at, range->first);
    at = put_column(at, range->step);
    return end_line(w->out, put_column(at, range->count));
}

static bool write_counts(row_writer *w, const uint64_t *counts)
{
    for (size_t i = 0; i < w->patterns->count; i++) {
        char *at = begin_row(w, i, 0);
        if (!at) return false;
        end_line(w->out, put_column(at, counts[i]));
    }
    return true;
}

const row_format tsv_format = {{"tsv", "tab-separated columns under a header"},
                               write_hits,
                               write_range,
                               write_counts,
                               .takes = TAKES_COLUMNS,
                               .write_header = write_header};
