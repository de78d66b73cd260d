/* SAM, after the SAMv1 specification. Hits come in order of text, and SAM wants them by pattern, so
 * those of a search are gathered before any is written. */
#include "formats/placement.h"
#include "formats/sam_header.h"

enum {
    FLAG_PAIRED = 1,
    FLAG_PROPER_PAIR = 2,
    FLAG_UNMAPPED = 4,
    FLAG_MATE_UNMAPPED = 8,
    FLAG_REVERSE = 16,
    FLAG_MATE_REVERSE = 32,
    FLAG_FIRST_MATE = 64,
    FLAG_SECOND_MATE = 128,
    FLAG_SECONDARY = 256
};

static const name_rule query_names = {.if_empty = "*",
                                      .escape = "\\x",
                                      .longest = 254,
                                      .ascii_only = true,
                                      .forbidden = {[' '] = true, ['@'] = true}};

/* ---- Gathering ---- */

typedef struct gathered_hits {
    buffer hits;       /* of read_hit */
    buffer patterns;   /* of each hit, as a uint32_t */
    buffer strings;    /* the hits' reference names and CIGARs */
    buffer text_names; /* for each text with a hit, where its name is among those, as a size_t */
    uint64_t last_text;
    buffer lists; /* for each pattern searched, its first hit or NULL */
    buffer room;
} gathered_hits;

static bool begin_gathering(row_writer *w)
{
    gathered_hits *g = w->state;
    g->hits.size = g->patterns.size = g->strings.size = g->text_names.size = 0;
    return true;
}

static bool gather_text(gathered_hits *g, const row_writer *w)
{
    if (g->text_names.size > 0 && g->last_text == w->text_number) return true;
    g->last_text = w->text_number;
    return buffer_append(&g->text_names, &g->strings.size, sizeof g->strings.size) &&
           buffer_append(&g->strings, w->text_name.data, w->text_name.size + 1);
}

/* The header has refused texts whose positions would not fit. */
static bool gather_hits(row_writer *w, const dulse_hit *hits, size_t count)
{
    gathered_hits *g = w->state;
    if (!gather_text(g, w)) return fail_for_memory(w->out->log);
    for (const dulse_hit *hit = hits; hit < hits + count; hit++) {
        const uint32_t pattern = (uint32_t)hit->pattern;
        const read_hit kept = {.cigar = g->strings.size,
                               .text = (uint32_t)(COUNT_OF(g->text_names, size_t) - 1),
                               .start = (uint32_t)hit->start,
                               .end = (uint32_t)hit->end,
                               .cost = hit->cost & INT32_MAX,
                               .reverse = hit->strand == '-'};
        if (!buffer_append(&g->strings, hit->cigar, strlen(hit->cigar) + 1) ||
            !buffer_append(&g->hits, &kept, sizeof kept) ||
            !buffer_append(&g->patterns, &pattern, sizeof pattern))
            return fail_for_memory(w->out->log);
    }
    return true;
}

/* Now that they no longer move. Returns the list of each pattern searched, or NULL. */
static read_hit **link_hits(gathered_hits *g, size_t searched)
{
    if (!buffer_reserve(&g->lists, searched * sizeof(read_hit *))) return NULL;
    read_hit **lists = (read_hit **)g->lists.data, *hits = g->hits.data;
    const uint32_t *patterns = g->patterns.data;
    for (size_t i = 0; i < searched; i++)
        lists[i] = NULL;
    for (size_t i = COUNT_OF(g->hits, read_hit); i-- > 0;) {
        hits[i].next = lists[patterns[i]];
        lists[patterns[i]] = &hits[i];
    }
    return lists;
}

/* ---- Records ---- */

typedef struct sam_read {
    size_t pattern;
    const placement *own, *mate; /* the second is NULL for a single read */
} sam_read;

/* Of the text of a hit, which may be NULL. */
static const char *reference_of(const gathered_hits *g, const read_hit *hit)
{
    return hit ? buffer_at(&g->strings, ((const size_t *)g->text_names.data)[hit->text]) : "*";
}

static uint64_t position_of(const read_hit *hit)
{
    return hit ? (uint64_t)hit->start + 1 : 0;
}

static unsigned flag_of(sam_read read, const read_hit *hit)
{
    const bool is_primary = hit == read.own->primary;
    unsigned flag = is_primary ? 0U : FLAG_SECONDARY;
    flag |= !hit ? FLAG_UNMAPPED : hit->reverse ? FLAG_REVERSE : 0U;
    if (!read.mate) return flag;
    const read_hit *mate = read.mate->primary;
    flag |= FLAG_PAIRED | (read.pattern % 2 == 0 ? FLAG_FIRST_MATE : FLAG_SECOND_MATE);
    flag |= !mate ? FLAG_MATE_UNMAPPED : mate->reverse ? FLAG_MATE_REVERSE : 0U;
    return flag | (is_primary && read.own->is_proper ? FLAG_PROPER_PAIR : 0U);
}

/* The hit that gives a read's primary record its place. One that is unmapped lies with its mate. */
static const read_hit *place_of(const placement *own, const placement *mate)
{
    return own->primary || !mate ? own->primary : mate->primary;
}

/* From one 5' end to the other, as samtools fixmate has it. */
static char *put_template_length(char *at, sam_read read, const read_hit *hit)
{
    const read_hit *mate = read.mate ? read.mate->primary : NULL;
    if (!hit || !mate || hit != read.own->primary || hit->text != mate->text)
        return put_string(at, "\t0");
    const uint32_t from = five_prime_end(hit), to = five_prime_end(mate);
    return from <= to ? put_column(at, to - from) : put_number(put_string(at, "\t-"), from - to);
}

/* Writes SEQ and QUAL. */
static char *put_sequence(char *at, const row_writer *w, size_t pattern, bool reverse)
{
    const span letters = span_at(&w->patterns->letters, pattern);
    const span qualities = pattern_qualities(w->patterns, pattern);
    at = put_string(at, letters.length ? "\t" : "\t*");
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

static char *put_tags(char *at, const row_writer *w, sam_read read, const read_hit *hit)
{
    if (hit) {
        at = put_number(put_string(at, "\tNM:i:"), hit->cost);
        at = put_number(put_string(at, "\tNH:i:"), read.own->hit_count);
    }
    const span group = w->settings->read_group_id;
    return group.length > 0 ? put_bytes(put_string(at, "\tRG:Z:"), group.text, group.length) : at;
}

/* Without a hit, the record is unmapped. */
static bool write_record(row_writer *w, sam_read read, const read_hit *hit)
{
    const gathered_hits *g = w->state;
    const read_hit *place = hit ? hit : place_of(read.own, read.mate);
    const read_hit *next = read.mate ? place_of(read.mate, read.own) : NULL;
    const char *reference = reference_of(g, place);
    const char *next_reference =
        next && place && next->text == place->text ? "=" : reference_of(g, next);
    const char *cigar = hit ? buffer_at(&g->strings, hit->cigar) : "*";
    const span name = pattern_name(w, read.pattern);
    char *at = begin_line(w->out, name_room(name) + strlen(reference) + strlen(cigar) +
                                      strlen(next_reference) + 2 * read.own->length +
                                      w->settings->read_group_id.length);
    if (!at) return false;
    at = put_checked_name(w->out, at, name, &query_names);
    at = put_column(at, flag_of(read, hit));
    at = put_string(put_string(at, "\t"), reference);
    at = put_column(at, position_of(place));
    at = put_column(at, hit == read.own->primary ? read.own->quality : 0);
    at = put_string(put_string(at, "\t"), cigar);
    at = put_string(put_string(at, "\t"), next_reference);
    at = put_column(at, position_of(next));
    at = put_template_length(at, read, hit);
    at = put_sequence(at, w, read.pattern, hit && hit->reverse);
    return end_line(w->out, put_tags(at, w, read, hit));
}

static bool write_read(row_writer *w, sam_read read)
{
    bool ok = write_record(w, read, read.own->primary);
    for (const read_hit *hit = read.own->hits; ok && hit; hit = hit->next)
        ok = hit == read.own->primary || write_record(w, read, hit);
    return ok;
}

/* Takes the pattern's list of hits, unless it was skipped and so has none. */
static placement take_hits(const row_writer *w, size_t pattern, read_hit ***lists)
{
    const size_t length = span_at(&w->patterns->letters, pattern).length;
    read_hit *hits = matches_everywhere(w->patterns->rules, length) ? NULL : *(*lists)++;
    return (placement){hits, length, .is_gapless = w->settings->is_gapless};
}

static bool write_single_read(row_writer *w, size_t pattern, read_hit ***lists)
{
    placement own = take_hits(w, pattern, lists);
    place_read(&own);
    return write_read(w, (sam_read){pattern, &own, NULL});
}

static bool write_mates(row_writer *w, size_t first, read_hit ***lists)
{
    placement mates[2];
    mates[0] = take_hits(w, first, lists);
    mates[1] = take_hits(w, first + 1, lists);
    if (!place_mates(mates, w->settings->max_length, &((gathered_hits *)w->state)->room))
        return fail_for_memory(w->out->log);
    return write_read(w, (sam_read){first, &mates[0], &mates[1]}) &&
           write_read(w, (sam_read){first + 1, &mates[1], &mates[0]});
}

/* Writes at least one record for every pattern of the batch. */
static bool write_records(row_writer *w)
{
    read_hit **lists = link_hits(w->state, w->patterns->searched);
    if (!lists) return fail_for_memory(w->out->log);
    const bool has_mates = w->settings->has_mates;
    bool ok = true;
    for (size_t i = 0; ok && i < w->patterns->count; i += has_mates ? 2 : 1)
        ok = has_mates ? write_mates(w, i, &lists) : write_single_read(w, i, &lists);
    return ok;
}

static void release(void *state)
{
    gathered_hits *g = state;
    buffer_free(&g->hits);
    buffer_free(&g->patterns);
    buffer_free(&g->strings);
    buffer_free(&g->text_names);
    buffer_free(&g->lists);
    buffer_free(&g->room);
}

const row_format sam_format = {
    {"sam", "SAM, with the patterns as reads"},
    gather_hits,
    .needs = NEEDS_ALL_TEXTS | NEEDS_PATTERN_LETTERS | NEEDS_PATTERN_RECORDS | NEEDS_NUCLEOTIDES,
    .takes = TAKES_READ_GROUP | TAKES_MATES,
    .text_names = &sam_reference_names,
    .write_header = write_sam_header,
    .state_size = sizeof(gathered_hits),
    .begin_search = begin_gathering,
    .end_search = write_records,
    .release = release,
};
