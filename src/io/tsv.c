#include "io/tsv.h"

#include "io/output/fields.h"

/* Room for all of a row but its names and CIGAR. */
#define FIXED_BYTES (4 * (size_t)NUMBER_BYTES)

#define CACHED_NAME_BYTES 16384

bool tsv_write_header(tsv_writer *w, dulse_report report)
{
    return output_write(w->out, report == DULSE_REPORT_RANGES
                                    ? "pattern\ttext\tstrand\tfirst\tstep\tcount\n"
                                    : "pattern\ttext\tstrand\tstart\tend\tcost\tcigar\n");
}

bool tsv_write_counts_header(tsv_writer *w)
{
    return output_write(w->out, "pattern\tcount\n");
}

void tsv_forget_text(tsv_writer *w)
{
    w->text_field.size = 0;
}

static bool set_text(tsv_writer *w, uint64_t text, const char *name)
{
    buffer *field = &w->text_field;
    const size_t length = strlen(name);
    field->size = 0;
    if (!buffer_reserve(field, ESCAPE_BYTES * length + PADDING_BYTES)) {
        return fail_for_memory(w->out->log);
    }
    *buffer_at(field, 0) = '\t';
    char *end = put_escaped(buffer_at(field, 1), name, length);
    *end++ = '\t';
    buffer_set_end(field, end);
    w->text = text;
    return true;
}

/* Makes room for a whole row, so that the output never stops within one, and writes the pattern's
 * name. Returns where to go on, or NULL. */
static inline char *begin_row(tsv_writer *w, uint64_t pattern, size_t extra_bytes)
{
    const span name = name_list_at(w->pattern_names, (size_t)pattern);
    if (!output_reserve(w->out, name.length + FIXED_BYTES + extra_bytes)) return NULL;
    return put_padded(buffer_end(&w->out->pending), name.text, name.length);
}

/* The same, with the text's name and the strand. */
static inline char *begin_row_in_text(tsv_writer *w, uint64_t pattern, uint64_t text,
                                      const char *text_name, char strand, size_t extra_bytes)
{
    const bool same_text = text == w->text && w->text_field.size > 0;
    if (!same_text && !set_text(w, text, text_name)) return NULL;
    char *at = begin_row(w, pattern, w->text_field.size + extra_bytes);
    if (!at) return NULL;
    at = put_padded(at, w->text_field.data, w->text_field.size);
    *at++ = strand;
    return at;
}

static inline bool end_row(tsv_writer *w, char *at)
{
    *at++ = '\n';
    buffer_set_end(&w->out->pending, at);
    return true;
}

static bool write_hit(tsv_writer *w, const dulse_hit *hit)
{
    const size_t cigar_length = strlen(hit->cigar);
    char *at =
        begin_row_in_text(w, hit->pattern, hit->text, hit->text_name, hit->strand, cigar_length);
    if (!at) return false;
    at = put_column(at, hit->start);
    at = put_column(at, hit->end);
    at = put_column(at, hit->cost);
    *at++ = '\t';
    return end_row(w, put_bytes(at, hit->cigar, cigar_length));
}

static bool write_range(tsv_writer *w, const dulse_range *range)
{
    char *at =
        begin_row_in_text(w, range->pattern, range->text, range->text_name, range->strand, 0);
    if (!at) return false;
    at = put_column(at, range->first);
    at = put_column(at, range->step);
    return end_row(w, put_column(at, range->count));
}

dulse_status tsv_write_rows(void *writer, const dulse_rows *rows)
{
    tsv_writer *w = writer;
    bool ok = true;
    /* Rows name the patterns of a large batch at random. */
    for (size_t i = 0; w->pattern_names->text.size > CACHED_NAME_BYTES && i < rows->hit_count; i++)
        __builtin_prefetch(name_list_at(w->pattern_names, (size_t)rows->hits[i].pattern).text);
    for (size_t i = 0; ok && i < rows->hit_count; i++)
        ok = write_hit(w, &rows->hits[i]);
    for (size_t i = 0; ok && i < rows->range_count; i++)
        ok = write_range(w, &rows->ranges[i]);
    if (ok && w->out->is_terminal) ok = output_flush(w->out);
    return ok ? DULSE_OK : DULSE_ERROR_OUTPUT;
}

bool tsv_write_counts(tsv_writer *w, const uint64_t *counts, size_t pattern_count)
{
    for (size_t i = 0; i < pattern_count; i++) {
        char *at = begin_row(w, i, 0);
        if (!at) return false;
        end_row(w, put_column(at, counts[i]));
    }
    return true;
}

void tsv_release(tsv_writer *w)
{
    buffer_free(&w->text_field);
}
