/* The letters of each hit and its flanks, named and cut as by `bedtools getfasta -s`. */
#include "formats/format.h"
#include "formats/text_writer.h"

enum {
    BLOCK_LETTERS = 32 * 1024 /* the flanks in an archive may be longer than memory */
};

static const name_rule record_names = {
    .if_empty = "unnamed", .escape = "\\x", .forbidden = {[' '] = true}};

static bool write_heading(row_writer *w, const dulse_hit *hit, uint64_t from, uint64_t to)
{
    const span name = pattern_name(w, hit->pattern);
    char *at = begin_line(w->out, name.length + w->text_name.size);
    if (!at) return false;
    at = put_text_name(put_string(at, ">"), w);
    at = put_number(put_string(at, ":"), from);
    at = put_number(put_string(at, "-"), to);
    at = put_string(at, hit->strand == '+' ? "(+) pattern=" : "(-) pattern=");
    at = put_bytes(at, name.text, name.length);
    return end_line(w->out, put_number(put_string(at, " cost="), hit->cost));
}

static bool write_letters(row_writer *w, char strand, uint64_t from, uint64_t to)
{
    for (uint64_t done = 0; done < to - from; done += BLOCK_LETTERS) {
        const size_t count = min_size(to - from - done, BLOCK_LETTERS);
        char *at = output_room(w->out, count);
        if (!at) return false;
        copy_along_strand(w->text, strand == '+' ? from + done : to - done - count, count, strand,
                          at);
        const size_t fit = count_fasta_letters((const uint8_t *)at, count, done == 0);
        if (fit < count) {
            return fail_as(w->out->log, DULSE_ERROR_OUTPUT,
                           "a hit in '%.200s' has byte 0x%02X, which FASTA cannot hold; use "
                           "--format tsv --with match",
                           w->text.name, (uint8_t)at[fit]);
        }
        buffer_set_end(&w->out->pending, at + count);
    }
    return output_write(w->out, "\n");
}

static bool write_hits(row_writer *w, const dulse_hit *hits, size_t count)
{
    const uint64_t flank = w->settings->flank;
    bool ok = true;
    for (const dulse_hit *hit = hits; ok && hit < hits + count; hit++) {
        const uint64_t from = floor_sub(hit->start, flank);
        const uint64_t to = hit->end + min_size(flank, w->text.length - hit->end);
        ok = write_heading(w, hit, from, to) && write_letters(w, hit->strand, from, to);
    }
    return ok;
}

const row_format fasta_format = {{"fasta", "the letters that matched"},
                                 write_hits,
                                 .needs = NEEDS_TEXT_LETTERS,
                                 .takes = TAKES_FLANK,
                                 .text_names = &record_names};
