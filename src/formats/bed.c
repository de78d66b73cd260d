/* BED6, after the BEDv1 specification. The score is the cost. */
#include "formats/format.h"

enum {
    LONGEST_NAME = 255,
    HIGHEST_SCORE = 1000
};

/* BEDv1 allows only word characters here, but NC_001416.1 must stay as its FASTA file has it.
 * Readers pass over lines with the forbidden starts, as comments or headers. */
static const name_rule chromosome_names = {
    .if_empty = "unnamed",
    .escape = "\\x",
    .longest = LONGEST_NAME,
    .ascii_only = true,
    .forbidden = {[' '] = true},
    .forbidden_starts = {"#", ">", "!", "track", "browser", "visibility", "chrom\t"}};

static const name_rule feature_names = {
    .if_empty = ".", .escape = "\\x", .longest = LONGEST_NAME, .ascii_only = true};

static bool write_hits(row_writer *w, const dulse_hit *hits, size_t count)
{
    for (const dulse_hit *hit = hits; hit < hits + count; hit++) {
        const span name = pattern_name(w, hit->pattern);
        char *at = begin_line(w->out, w->text_name.size + name_room(name));
        if (!at) return false;
        at = put_text_name(at, w);
        at = put_column(at, hit->start);
        at = put_column(at, hit->end);
        *at++ = '\t';
        at = put_checked_name(w->out, at, name, &feature_names);
        at = put_column(at, hit->cost < HIGHEST_SCORE ? hit->cost : HIGHEST_SCORE);
        *at++ = '\t';
        *at++ = hit->strand;
        end_line(w->out, at);
    }
    return true;
}

const row_format bed_format = {
    {"bed", "BED6, with the cost as its score"}, write_hits, .text_names = &chromosome_names};
