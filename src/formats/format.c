#include "formats/format.h"

#include <strings.h>

extern const row_format tsv_format, bed_format, paf_format, sam_format, pretty_format, fasta_format;

static const row_format *const formats[] = {&tsv_format, &bed_format,    &paf_format,
                                            &sam_format, &pretty_format, &fasta_format};

#define FORMAT_COUNT (sizeof formats / sizeof(const row_format *))

const dulse_format *dulse_format_describe(size_t number)
{
    return number < FORMAT_COUNT ? &formats[number]->about : NULL;
}

const row_format *format_named(const char *name)
{
    for (size_t i = 0; i < FORMAT_COUNT; i++)
        if (!name || strcmp(name, formats[i]->about.name) == 0) return formats[i];
    return NULL;
}

/* ---- Names ---- */

enum {
    HASH_DIGITS = 16
};

const name_rule any_name = {.if_empty = "*", .escape = "\\x"};

static char *put_hex(char *to, uint64_t number, int digits)
{
    while (digits-- > 0)
        *to++ = "0123456789ABCDEF"[number >> 4 * digits & 15];
    return to;
}

/* FNV-1a. */
static uint64_t hash_of(span name)
{
    uint64_t hash = 0xCBF29CE484222325;
    for (size_t i = 0; i < name.length; i++)
        hash = (hash ^ (uint8_t)name.text[i]) * 0x100000001B3;
    return hash;
}

static bool starts_badly(span name, const name_rule *rule)
{
    for (const char *const *start = rule->forbidden_starts; *start; start++) {
        const size_t length = strcspn(*start, "\t");
        if (((*start)[length] ? length == name.length : length <= name.length) &&
            (*name.text | 0x20) == (**start | 0x20) && strncasecmp(name.text, *start, length) == 0)
            return true;
    }
    return false;
}

static bool is_forbidden(uint8_t byte, const name_rule *rule)
{
    return byte > 0x7F ? rule->ascii_only : byte < ' ' || byte == 0x7F || rule->forbidden[byte];
}

char *put_name(char *to, span name, const name_rule *rule)
{
    if (name.length == 0) return put_string(to, rule->if_empty);
    char *at = to;
    for (size_t i = 0; i < name.length; i++) {
        const uint8_t byte = (uint8_t)name.text[i];
        if (is_forbidden(byte, rule) || (i == 0 && starts_badly(name, rule)))
            at = put_hex(put_string(at, rule->escape), byte, 2);
        else
            *at++ = name.text[i];
    }
    if (rule->longest == 0 || (size_t)(at - to) <= rule->longest) return at;

    /* The hash tells apart names that differ only in the part cut off. */
    at = to + rule->longest - HASH_DIGITS - 1;
    *at++ = '~';
    return put_hex(at, hash_of(name), HASH_DIGITS);
}

void check_name(const output *out, span name, span written)
{
    atomic_bool *const has_warned = &out->destination->has_changed_name;
    if (*has_warned ||
        (written.length == name.length && memcmp(written.text, name.text, name.length) == 0) ||
        atomic_exchange(has_warned, true))
        return;
    warning(&(diagnostics){.caller = out->log->caller}, NO_LINE,
            "the name '%.*s%s' is written as '%.*s%s', as the format's readers would not take it; "
            "others may be changed likewise",
            QUOTED(name), QUOTED(written));
}

char *put_checked_name(const output *out, char *to, span name, const name_rule *rule)
{
    char *const end = put_name(to, name, rule);
    const size_t length = (size_t)(end - to);
    if (length != name.length || length == rule->longest) check_name(out, name, (span){to, length});
    return end;
}

bool append_name(buffer *to, const char *name, const name_rule *rule)
{
    const span whole = {name, strlen(name)};
    if (!buffer_reserve(to, name_room(whole))) return false;
    char *end = rule ? put_name(buffer_end(to), whole, rule)
                     : put_escaped(buffer_end(to), name, whole.length);
    *end = '\0';
    buffer_set_end(to, end);
    return true;
}

/* ---- Letters ---- */

static char complement_in_case(char letter)
{
    if (!is_iupac_code(letter)) return letter;
    return (char)(complement(letter) | (letter & ('a' - 'A')));
}

void copy_along_strand(whole_text text, uint64_t from, size_t count, char strand, char *to)
{
    copy_letters_of(text, from, count, to);
    for (size_t low = 0, high = count; strand == '-' && low < high; low++) {
        const char last = to[--high];
        to[high] = complement_in_case(to[low]);
        to[low] = complement_in_case(last);
    }
}

/* ---- Rows ---- */

/* Beyond this many bytes of names, those that the rows ask for at random are not in the cache. */
#define CACHED_NAME_BYTES 16384

bool begin_rows(row_writer *w, text_view texts)
{
    const row_format *format = w->format;
    w->texts = texts;
    w->has_text = false; /* a number may now stand for another text */
    if (format->state_size > 0 && !w->state && !(w->state = calloc(1, format->state_size)))
        return fail_for_memory(w->out->log);
    return !format->begin_search || format->begin_search(w);
}

static inline dulse_status turn_to_text(row_writer *w, uint64_t number, const char *name)
{
    if (w->has_text && number == w->text_number) return DULSE_OK;
    w->has_text = true;
    w->text_number = number;
    w->text_name.size = 0;
    if (!append_name(&w->text_name, name, w->format->text_names)) return DULSE_ERROR_MEMORY;
    check_name(w->out, (span){name, strlen(name)}, (span){w->text_name.data, w->text_name.size});
    const unsigned needs = w->settings->needs;
    if (needs & NEEDS_TEXT_PATH) w->text_path = viewed_path(w->texts, number);
    if (!(needs & (NEEDS_TEXT_LENGTH | NEEDS_TEXT_LETTERS))) return DULSE_OK;
    return viewed_text(w->texts, number, needs & NEEDS_TEXT_LETTERS, &w->text);
}

static dulse_status write_hits(row_writer *w, const dulse_hit *hits, size_t count)
{
    for (size_t i = 0; w->patterns->names.text.size > CACHED_NAME_BYTES && i < count; i++)
        __builtin_prefetch(pattern_name(w, hits[i].pattern).text);
    for (size_t from = 0, to = 0; from < count; from = to) {
        if (hits[count - 1].text == hits[from].text) to = count; /* they come in order of text */
        while (to < count && hits[to].text == hits[from].text)
            to++;
        const dulse_status status = turn_to_text(w, hits[from].text, hits[from].text_name);
        if (status != DULSE_OK) return status;
        if (!w->format->write_hits(w, hits + from, to - from)) return DULSE_ERROR_OUTPUT;
    }
    return DULSE_OK;
}

dulse_status write_rows(void *writer, const dulse_rows *rows)
{
    row_writer *w = writer;
    dulse_status status = write_hits(w, rows->hits, rows->hit_count);
    for (size_t i = 0; i < rows->range_count && status == DULSE_OK; i++) {
        status = turn_to_text(w, rows->ranges[i].text, rows->ranges[i].text_name);
        if (status == DULSE_OK && !w->format->write_range(w, &rows->ranges[i]))
            status = DULSE_ERROR_OUTPUT;
    }
    if (status == DULSE_OK && is_terminal(w->out) && !output_flush(w->out))
        return DULSE_ERROR_OUTPUT;
    return status;
}

bool end_rows(row_writer *w)
{
    return !w->format->end_search || w->format->end_search(w);
}

void row_writer_free(row_writer *w)
{
    if (w->state && w->format->release) w->format->release(w->state);
    free(w->state);
    buffer_free(&w->text_name);
    buffer_free(&w->letters);
}
