/* SAM, after the SAMv1 specification. Hits come in order of text, and SAM wants them by pattern, so
 * those of a search are gathered before any is written. */
#include "formats/format.h"

/* ---- The header ---- */

/* The backslash is among the forbidden, so escapes are written as in a URL. */
/* clang-format off */
static const name_rule reference_names = {
    .if_empty = "unnamed",
    .escape = "%",
    .ascii_only = true,
    .forbidden = {[' '] = true, ['\\'] = true, [','] = true, ['"'] = true, ['`'] = true,
                  ['\''] = true, ['('] = true, [')'] = true, ['['] = true, [']'] = true,
                  ['{'] = true, ['}'] = true, ['<'] = true, ['>'] = true},
    .forbidden_starts = {"*", "="}};
/* clang-format on */

static const name_rule command_words = {
    .if_empty = "", .escape = "\\x", .ascii_only = true, .forbidden = {[' '] = true}};

/* The texts that get an @SQ line. */
typedef struct references {
    buffer names;   /* each followed by a NUL */
    buffer lengths; /* a size_t for each */
    size_t count;
} references;

static bool list_source(references *list, const output *out, const text_set *texts,
                        const text_source *source)
{
    for (uint64_t i = 0; i < held_count(source); i++) {
        whole_text text;
        const dulse_status status = held_text(source, i, false, &text);
        if (status != DULSE_OK) return text_set_fail(texts, status, texts->log);
        /* SAM has no length 0. No hit is lost, since k is less than a pattern's length. */
        if (text.length == 0) continue;
        if (text.length > INT32_MAX) {
            texts->log->file = source_file_name(source);
            return fail_as(texts->log, DULSE_ERROR_OUTPUT,
                           "text '%.200s' has %zu letters, and SAM allows %d; use --format paf",
                           text.name, text.length, INT32_MAX);
        }
        list->count++;
        const size_t at = list->names.size;
        if (!append_name(&list->names, text.name, &reference_names) ||
            !buffer_append(&list->names, "", 1) ||
            !buffer_append(&list->lengths, &text.length, sizeof text.length))
            return fail_for_memory(texts->log);
        check_name(out, (span){text.name, strlen(text.name)},
                   (span){buffer_at(&list->names, at), list->names.size - at - 1});
    }
    return true;
}

static int compare_names(const void *a, const void *b)
{
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

/* Renaming a text would cut it off from its FASTA file without anyone noticing. */
static bool check_distinct(const references *list, diagnostics *log)
{
    const char **sorted = calloc(list->count + 1, sizeof *sorted);
    if (!sorted) return fail_for_memory(log);
    const char *name = list->names.data;
    for (size_t i = 0; i < list->count; i++, name += strlen(name) + 1)
        sorted[i] = name;
    qsort(sorted, list->count, sizeof *sorted, compare_names);
    for (size_t i = 1; i < list->count && !has_failed(log); i++) {
        if (strcmp(sorted[i - 1], sorted[i]) != 0) continue;
        fail_as(log, DULSE_ERROR_OUTPUT,
                "two texts are named '%.200s', which SAM does not allow; rename one, or use "
                "--format paf",
                sorted[i]);
    }
    free(sorted);
    return !has_failed(log);
}

static bool write_references(output *out, const references *list)
{
    const char *name = list->names.data;
    for (size_t i = 0; i < list->count; i++, name += strlen(name) + 1) {
        char *at = begin_line(out, strlen(name));
        if (!at) return false;
        at = put_string(put_string(put_string(at, "@SQ\tSN:"), name), "\tLN:");
        end_line(out, put_number(at, ((const size_t *)list->lengths.data)[i]));
    }
    return true;
}

static bool write_program(output *out, const char *const *command)
{
    buffer line = {0};
    bool ok = true;
    for (size_t i = 0; ok && command && command[i]; i++) {
        const char *joint = i == 0 ? "\tCL:" : " ";
        ok = buffer_append(&line, joint, strlen(joint)) &&
             append_name(&line, command[i], &command_words);
    }
    ok = ((ok && buffer_append_text(&line, "\n", 1)) || fail_for_memory(out->log)) &&
         output_write(out, "@PG\tID:dulse\tPN:dulse\tVN:" DULSE_VERSION) &&
         output_write(out, line.data);
    buffer_free(&line);
    return ok;
}

/* If SAM cannot list the texts, their log says why and nothing is written. */
static bool write_header(output *out, header_facts facts)
{
    const text_set *texts = facts.texts;
    references list = {0};
    bool ok = true;
    texts->log->file = texts->source_count == 1 ? source_file_name(texts->sources) : NULL;
    for (size_t i = 0; ok && i < texts->source_count; i++)
        ok = list_source(&list, out, texts, &texts->sources[i]);
    ok = ok && check_distinct(&list, texts->log) &&
         output_write(out, "@HD\tVN:1.6\tSO:unsorted\tGO:query\n") &&
         write_references(out, &list) && write_program(out, facts.command);
    buffer_free(&list.names);
    buffer_free(&list.lengths);
    return ok;
}

/* ---- The records ---- */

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
typedef struct hit_summary {
    const sam_hit *primary;
    uint32_t quality;
    size_t hit_count;
} hit_summary;

typedef struct gathered_hits {
    buffer hits;
    buffer chains;  /* for each pattern searched, the ends of a linked list of its hits */
    buffer strings; /* the hits' reference names and CIGARs */
} gathered_hits;

static sam_hit *hit_at(const row_writer *w, size_t number)
{
    return number ? (sam_hit *)((gathered_hits *)w->state)->hits.data + number - 1 : NULL;
}

static bool begin_gathering(row_writer *w)
{
    gathered_hits *g = w->state;
    const size_t bytes = w->patterns->searched * sizeof(chain);
    g->hits.size = g->strings.size = 0;
    if (!buffer_reserve(&g->chains, bytes)) return fail_for_memory(w->out->log);
    memset(g->chains.data, 0, bytes);
    return true;
}

static bool gather_hits(row_writer *w, const dulse_hit *hits, size_t count)
{
    gathered_hits *g = w->state;
    const size_t text_name = g->strings.size;
    if (!buffer_append(&g->strings, w->text_name.data, w->text_name.size + 1))
        return fail_for_memory(w->out->log);
    for (const dulse_hit *hit = hits; hit < hits + count; hit++) {
        const sam_hit kept = {.text_name = text_name,
                              .cigar = g->strings.size,
                              .start = (uint32_t)hit->start,
                              .cost = hit->cost & INT32_MAX,
                              .reverse = hit->strand == '-'};
        if (!buffer_append(&g->strings, hit->cigar, strlen(hit->cigar) + 1) ||
            !buffer_append(&g->hits, &kept, sizeof kept))
            return fail_for_memory(w->out->log);

        const size_t number = COUNT_OF(g->hits, sam_hit);
        chain *list = (chain *)g->chains.data + hit->pattern;
        *(list->last ? &hit_at(w, list->last)->next : &list->first) = number;
        list->last = number;
    }
    return true;
}

/* The primary hit is the first of the lowest cost. Its quality is its lead over the second best. */
static hit_summary summarize(const row_writer *w, const sam_hit *first)
{
    hit_summary all = {first, HIGHEST_QUALITY, 1};
    uint32_t lead = HIGHEST_QUALITY / QUALITY_PER_EDIT;
    for (const sam_hit *hit = hit_at(w, first->next); hit; hit = hit_at(w, hit->next)) {
        const uint32_t cost = hit->cost, lowest = all.primary->cost;
        if (cost < lowest) {
            lead = lowest - cost;
            all.primary = hit;
        } else if (cost - lowest < lead) {
            lead = cost - lowest;
        }
        all.hit_count++;
    }
    if (lead < HIGHEST_QUALITY / QUALITY_PER_EDIT) all.quality = QUALITY_PER_EDIT * lead;
    return all;
}

/* Writes the columns from RNEXT to QUAL. */
static char *put_sequence(char *at, const row_writer *w, size_t pattern, bool reverse)
{
    const span letters = span_at(&w->patterns->letters, pattern);
    const span qualities = pattern_qualities(w->patterns, pattern);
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
static char *begin_record(row_writer *w, size_t pattern, unsigned flag, size_t extra_bytes)
{
    const span name = pattern_name(w, pattern);
    const size_t length = span_at(&w->patterns->letters, pattern).length;
    char *at = begin_line(w->out, name_room(name) + 2 * length + extra_bytes);
    return at ? put_column(put_checked_name(w->out, at, name, &query_names), flag) : NULL;
}

static bool write_unmapped(row_writer *w, size_t pattern)
{
    char *at = begin_record(w, pattern, FLAG_UNMAPPED, 0);
    return at && end_line(w->out, put_sequence(put_string(at, "\t*\t0\t0\t*"), w, pattern, false));
}

static bool write_hit(row_writer *w, size_t pattern, const sam_hit *hit, const hit_summary *all)
{
    const gathered_hits *g = w->state;
    const char *text_name = buffer_at(&g->strings, hit->text_name);
    const char *cigar = buffer_at(&g->strings, hit->cigar);
    const bool primary = hit == all->primary;
    const unsigned flag = (hit->reverse ? FLAG_REVERSE : 0U) | (primary ? 0U : FLAG_SECONDARY);
    char *at = begin_record(w, pattern, flag, strlen(text_name) + strlen(cigar));
    if (!at) return false;
    at = put_string(put_string(at, "\t"), text_name);
    at = put_column(at, (uint64_t)hit->start + 1);
    at = put_column(at, primary ? all->quality : 0);
    at = put_string(put_string(at, "\t"), cigar);
    at = put_sequence(at, w, pattern, hit->reverse);
    at = put_number(put_string(at, "\tNM:i:"), hit->cost);
    return end_line(w->out, put_number(put_string(at, "\tNH:i:"), all->hit_count));
}

static bool write_mapped(row_writer *w, size_t pattern, const sam_hit *first)
{
    const hit_summary all = summarize(w, first);
    bool ok = write_hit(w, pattern, all.primary, &all);
    for (const sam_hit *hit = first; ok && hit; hit = hit_at(w, hit->next))
        ok = hit == all.primary || write_hit(w, pattern, hit, &all);
    return ok;
}

/* Writes at least one record for every pattern of the batch. */
static bool write_records(row_writer *w)
{
    const chain *next_chain = ((const gathered_hits *)w->state)->chains.data;
    bool ok = true;
    for (size_t i = 0; ok && i < w->patterns->count; i++) {
        const size_t length = span_at(&w->patterns->letters, i).length;
        const size_t first =
            matches_everywhere(w->patterns->rules, length) ? 0 : next_chain++->first;
        ok = first ? write_mapped(w, i, hit_at(w, first)) : write_unmapped(w, i);
    }
    return ok;
}

static void release(void *state)
{
    gathered_hits *g = state;
    buffer_free(&g->hits);
    buffer_free(&g->chains);
    buffer_free(&g->strings);
}

const row_format sam_format = {
    {"sam", "SAM, with the patterns as reads"},
    gather_hits,
    .needs = NEEDS_ALL_TEXTS | NEEDS_PATTERN_LETTERS | NEEDS_PATTERN_RECORDS | NEEDS_NUCLEOTIDES,
    .text_names = &reference_names,
    .write_header = write_header,
    .state_size = sizeof(gathered_hits),
    .begin_search = begin_gathering,
    .end_search = write_records,
    .release = release,
};
