#include "cli/formats/sam.h"

#include "cli/formats/alignment.h"
#include "cli/formats/lines.h"
#include "cli/formats/sam_header.h"

enum {
    FLAG_UNMAPPED = 4,
    FLAG_REVERSE = 16,
    FLAG_SECONDARY = 256,
    QUALITY_PER_EDIT = 20,
    HIGHEST_QUALITY = 60
};

static const name_rule query_names = {.if_empty = "*",
                                      .escape = "\\x",
                                      .longest = 254,
                                      .ascii_only = true,
                                      .forbidden = {[' '] = true, ['@'] = true}};

/* Hits are numbered from 1, so that 0 ends a list. */
typedef struct sam_hit {
    size_t next;             /* of the same pattern */
    size_t text_name, cigar; /* among the strings */
    uint32_t start;          /* the header has refused longer texts */
    uint32_t cost : 31;
    uint32_t reverse : 1;
} sam_hit;

typedef struct chain {
    size_t first, last;
} chain;

/* What a pattern's hits say together. */
typedef struct verdict {
    const sam_hit *primary;
    uint32_t quality;
    size_t hit_count;
} verdict;

static sam_hit *hit_at(const sam_writer *w, size_t number)
{
    return number ? (sam_hit *)w->hits.data + number - 1 : NULL;
}

bool sam_begin(sam_writer *w)
{
    const size_t bytes = w->patterns->searched * sizeof(chain);
    w->hits.size = w->strings.size = 0;
    if (!buffer_reserve(&w->chains, bytes)) return fail_for_memory(w->out->log);
    memset(w->chains.data, 0, bytes);
    return true;
}

static bool gather_hit(sam_writer *w, const dulse_hit *hit)
{
    if (w->hits.size == 0 || hit->text != w->text) {
        w->text = hit->text;
        w->text_name = w->strings.size;
        if (!append_name(&w->strings, hit->text_name, &sam_reference_names) ||
            !buffer_append(&w->strings, "", 1))
            return false;
    }
    const sam_hit kept = {.text_name = w->text_name,
                          .cigar = w->strings.size,
                          .start = (uint32_t)hit->start,
                          .cost = hit->cost & INT32_MAX,
                          .reverse = hit->strand == '-'};
    if (!buffer_append(&w->strings, hit->cigar, strlen(hit->cigar) + 1) ||
        !buffer_append(&w->hits, &kept, sizeof kept))
        return false;

    const size_t number = w->hits.size / sizeof kept;
    chain *list = (chain *)w->chains.data + hit->pattern;
    *(list->last ? &hit_at(w, list->last)->next : &list->first) = number;
    list->last = number;
    return true;
}

dulse_status sam_gather(void *writer, const dulse_rows *rows)
{
    for (size_t i = 0; i < rows->hit_count; i++) {
        if (!gather_hit(writer, &rows->hits[i])) return DULSE_ERROR_MEMORY;
    }
    return DULSE_OK;
}

/* The primary hit is the first of the lowest cost. Its quality is its lead over the runner-up. */
static verdict judge(const sam_writer *w, const sam_hit *first)
{
    verdict v = {first, HIGHEST_QUALITY, 1};
    uint32_t lead = HIGHEST_QUALITY / QUALITY_PER_EDIT;
    for (const sam_hit *hit = hit_at(w, first->next); hit; hit = hit_at(w, hit->next)) {
        const uint32_t cost = hit->cost, lowest = v.primary->cost;
        if (cost < lowest) {
            lead = lowest - cost;
            v.primary = hit;
        } else if (cost - lowest < lead) {
            lead = cost - lowest;
        }
        v.hit_count++;
    }
    if (lead < HIGHEST_QUALITY / QUALITY_PER_EDIT) v.quality = QUALITY_PER_EDIT * lead;
    return v;
}

/* Writes the columns from RNEXT to QUAL. */
static char *put_sequence(char *at, const sam_writer *w, size_t pattern, bool reverse)
{
    const span letters = pattern_set_letters(w->patterns, pattern);
    const span qualities = pattern_set_qualities(w->patterns, pattern);
    at = put_string(at, letters.length ? "\t*\t0\t0\t" : "\t*\t0\t0\t*");
    if (reverse) {
        for (size_t i = letters.length; i-- > 0;)
            *at++ = complement(letters.text[i]);
    } else {
        /* Complementing twice gives upper case, and T for the U that BAM cannot store. */
        for (size_t i = 0; i < letters.length; i++)
            *at++ = complement(complement(letters.text[i]));
    }
    at = put_string(at, qualities.length ? "\t" : "\t*");
    if (!reverse) return put_bytes(at, qualities.text, qualities.length);
    for (size_t i = qualities.length; i-- > 0;)
        *at++ = qualities.text[i];
    return at;
}

/* Makes room for a record, and writes its QNAME and FLAG. Returns where to go on, or NULL. */
static char *begin_record(sam_writer *w, size_t pattern, unsigned flag, size_t extra_bytes)
{
    const span name = name_list_at(&w->patterns->names, pattern);
    const size_t length = pattern_set_letters(w->patterns, pattern).length;
    char *at = begin_line(w->out, name_room(name) + 2 * length + extra_bytes);
    return at ? put_column(put_name(at, name, &query_names), flag) : NULL;
}

static bool write_unmapped(sam_writer *w, size_t pattern)
{
    char *at = begin_record(w, pattern, FLAG_UNMAPPED, 0);
    return at && end_line(w->out, put_sequence(put_string(at, "\t*\t0\t0\t*"), w, pattern, false));
}

static bool write_hit(sam_writer *w, size_t pattern, const sam_hit *hit, const verdict *v)
{
    const char *text_name = buffer_at(&w->strings, hit->text_name);
    const char *cigar = buffer_at(&w->strings, hit->cigar);
    const bool primary = hit == v->primary;
    const unsigned flag = (hit->reverse ? FLAG_REVERSE : 0U) | (primary ? 0U : FLAG_SECONDARY);
    char *at = begin_record(w, pattern, flag, strlen(text_name) + strlen(cigar));
    if (!at) return false;
    at = put_string(put_string(at, "\t"), text_name);
    at = put_column(at, (uint64_t)hit->start + 1);
    at = put_column(at, primary ? v->quality : 0);
    at = put_string(put_string(at, "\t"), cigar);
    at = put_sequence(at, w, pattern, hit->reverse);
    at = put_number(put_string(at, "\tNM:i:"), hit->cost);
    return end_line(w->out, put_number(put_string(at, "\tNH:i:"), v->hit_count));
}

static bool write_mapped(sam_writer *w, size_t pattern, const sam_hit *first)
{
    const verdict v = judge(w, first);
    bool ok = write_hit(w, pattern, v.primary, &v);
    for (const sam_hit *hit = first; ok && hit; hit = hit_at(w, hit->next))
        ok = hit == v.primary || write_hit(w, pattern, hit, &v);
    return ok;
}

bool sam_write_records(sam_writer *w)
{
    const chain *next_chain = w->chains.data;
    bool ok = true;
    for (size_t i = 0; ok && i < w->patterns->count; i++) {
        const size_t length = pattern_set_letters(w->patterns, i).length;
        const size_t first = pattern_set_skips(w->patterns, length) ? 0 : next_chain++->first;
        ok = first ? write_mapped(w, i, hit_at(w, first)) : write_unmapped(w, i);
    }
    return ok;
}

void sam_release(sam_writer *w)
{
    buffer_free(&w->hits);
    buffer_free(&w->chains);
    buffer_free(&w->strings);
}
