/* PAF, as the manual of minimap2 defines it. The pattern is the query, and is aligned whole. */
#include "formats/format.h"

enum {
    NO_MAPPING_QUALITY = 255
};

static bool write_hits(row_writer *w, const dulse_hit *hits, size_t count)
{
    for (const dulse_hit *hit = hits; hit < hits + count; hit++) {
        const span name = pattern_name(w, hit->pattern);
        const size_t length = pattern_length(w->patterns, (size_t)hit->pattern);
        const uint64_t matches = count_operation(hit->cigar, '=');
        char *at = begin_line(w->out, name.length + w->text_name.size + strlen(hit->cigar));
        if (!at) return false;
        at = put_padded(at, name.text, name.length);
        at = put_column(at, length);
        at = put_column(at, 0);
        at = put_column(at, length);
        at = put_string(at, hit->strand == '+' ? "\t+\t" : "\t-\t");
        at = put_text_name(at, w);
        at = put_column(at, w->text.length);
        at = put_column(at, hit->start);
        at = put_column(at, hit->end);
        at = put_column(at, matches);
        at = put_column(at,
                        matches + hit->cost); /* every other column of the alignment is an edit */
        at = put_column(at, NO_MAPPING_QUALITY);
        at = put_number(put_string(at, "\tNM:i:"), hit->cost);
        end_line(w->out, put_string(put_string(at, "\tcg:Z:"), hit->cigar));
    }
    return true;
}

const row_format paf_format = {{"paf", "PAF, with the pattern as its query"},
                               write_hits,
                               .needs = NEEDS_TEXT_LENGTH,
                               .text_names = &any_name};
