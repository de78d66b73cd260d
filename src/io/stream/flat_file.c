/* GenBank and EMBL flat files as FASTA. GenPept and UniProt have the same two layouts.
 *
 * A record is a first line (LOCUS or ID) that states its length, lines of annotation under
 * keywords, the sequence in numbered lines (after ORIGIN or SQ), and "//". */
#include <inttypes.h>
#include <stdlib.h>

#include "io/stream/encoding.h"
#include "io/stream/translation.h"

enum {
    MOST_LINE_BYTES = 4096, /* that are kept of a line of annotation, and of a description */
    WORD_BYTES = 256
};

#define UNSTATED UINT64_MAX

typedef enum part {
    BETWEEN_RECORDS,
    IN_PREFACE, /* with which the files of a GenBank release open */
    IN_ANNOTATION,
    IN_SEQUENCE,
    IN_CONTIG /* a list of other records, which may follow ORIGIN */
} part;

typedef char word[WORD_BYTES];

typedef struct flat_record {
    uint64_t line;
    word locus, accession, version, name;
    uint64_t stated_length, length;
    bool length_touches_locus;
    bool in_definition;
} flat_record;

typedef struct flat_file {
    part part;
    flat_record record;
    buffer description;
    char line[MOST_LINE_BYTES];
    uint64_t records;
    uint64_t empty_count, first_empty_line; /* of the records that lack their sequence */
    word first_empty;
} flat_file;

/* ---- Words ---- */

static const char *past_blanks(const char *at)
{
    while (is_blank(*at))
        at++;
    return at;
}

/* Copies the next word, which a semicolon ends too, and returns what follows. */
static const char *take_word(const char *at, word to)
{
    size_t length = 0;
    for (at = past_blanks(at); (uint8_t)*at > ' ' && *at != ';'; at++)
        if (length + 1 < WORD_BYTES) to[length++] = *at;
    to[length] = '\0';
    return at + (*at && !is_line_end(*at));
}

/* What follows the keyword, or NULL if the line does not start with it. */
static const char *after(const char *line, const char *keyword)
{
    const size_t length = strlen(keyword);
    if (strncmp(line, keyword, length) != 0 || (uint8_t)line[length] > ' ') return NULL;
    return past_blanks(line + length);
}

static bool is_number(const char *text)
{
    return *text && text[strspn(text, "0123456789")] == '\0';
}

static bool is_among(const char *text, const char *const *words)
{
    while (*words && strcmp(text, *words) != 0)
        words++;
    return *words != NULL;
}

/* What editors and annotators write where a record has no accession. */
static bool is_placeholder(const char *text)
{
    static const char *const words[] = {"", ".", "XXX", "unknown", "Unknown", "<unknown", NULL};
    return is_among(text, words);
}

/* Finds the word before "bp" or "aa" in a record's first line. Returns its number from 1, or 0. */
static size_t find_length(const char *at, word found)
{
    static const char *const units[] = {"bp", "aa", "BP", "BP.", "AA", "AA.", NULL};
    word next;
    found[0] = '\0';
    for (size_t count = 0; *at && !is_line_end(*at);) {
        at = take_word(at, next);
        if (count > 0 && is_among(next, units) && strchr("0123456789", found[strlen(found) - 1]))
            return count;
        if (!*next) continue;
        memcpy(found, next, WORD_BYTES);
        count++;
    }
    return 0;
}

/* ---- Telling the formats ---- */

static bool is_release_title(const char *line)
{
    const char *title = strstr(line, "  Genetic Sequence Data Bank");
    return title && title < line + strcspn(line, "\r\n");
}

/* A table may be headed LOCUS or ID too, so the line must state a length or the next one have a
 * keyword. */
static bool starts_flat_file(const uint8_t *head, size_t length, const char *keyword,
                             const char *const *next_keywords)
{
    char text[HEAD_BYTES + 1] = {0};
    memcpy(text, head, length);
    const char *line = text + strspn(text, " \t\r\n");
    const char *rest = after(line, keyword);
    if (!rest) return strcmp(keyword, "LOCUS") == 0 && is_release_title(line);
    word found;
    if (line[strlen(keyword)] == ' ' && find_length(rest, found) > 0) return true;
    rest += strcspn(rest, "\r\n");
    take_word(rest + strspn(rest, "\r\n"), found);
    return is_among(found, next_keywords);
}

static bool is_genbank(const uint8_t *head, size_t length)
{
    static const char *const keywords[] = {"DEFINITION", "ACCESSION", "FEATURES", "ORIGIN", NULL};
    return starts_flat_file(head, length, "LOCUS", keywords);
}

static bool is_embl(const uint8_t *head, size_t length)
{
    static const char *const keywords[] = {"XX", "SQ", NULL};
    return starts_flat_file(head, length, "ID", keywords);
}

/* ---- Annotation ---- */

static bool reads_genbank(const translation *t)
{
    return t->format == &genbank_translator;
}

static const char *first_keyword(const translation *t)
{
    return reads_genbank(t) ? "LOCUS" : "ID";
}

/* Keeps the line's start, and stops before its end so that the stream is still at its number. */
static bool read_line(translation *t)
{
    flat_file *file = t->state;
    size_t length = 0;
    for (int byte; (byte = stream_peek(t->in)) != STREAM_END && !is_line_end(byte); t->in->next++) {
        if (byte == 0)
            return fail(t->log, t->in->line, "found a NUL byte; the file is binary or damaged");
        if (length + 1 < MOST_LINE_BYTES) file->line[length++] = (char)byte;
    }
    while (length > 0 && is_blank(file->line[length - 1]))
        length--;
    file->line[length] = '\0';
    return true;
}

static void begin_record(translation *t, const char *rest)
{
    flat_file *file = t->state;
    flat_record *r = &file->record;
    *r = (flat_record){.line = t->in->line, .stated_length = UNSTATED};
    file->part = IN_ANNOTATION;
    file->description.size = 0;
    file->records++;

    word length;
    const size_t place = find_length(rest, length);
    if (place > 0 && is_number(length)) r->stated_length = strtoull(length, NULL, 10);
    r->length_touches_locus = place == 1 && !is_number(length);
    if (place != 1 || r->length_touches_locus) rest = take_word(rest, r->locus);
    rest = after(past_blanks(rest), "SV");
    if (rest) take_word(rest, r->version);
}

/* Prokka lets a long name run into the length. The source feature tells where they part. */
static void part_locus_from_length(flat_record *r, const char *location)
{
    if (strncmp(location, "1..", 3) != 0 || !is_number(location + 3)) return;
    const char *length = location + 3;
    char *tail = r->locus + floor_sub(strlen(r->locus), strlen(length));
    if (strcmp(tail, length) != 0) return;
    *tail = '\0';
    r->stated_length = strtoull(length, NULL, 10);
    r->length_touches_locus = false;
}

static bool describe(translation *t, const char *text)
{
    buffer *description = &((flat_file *)t->state)->description;
    if (!*text || description->size > MOST_LINE_BYTES) return true;
    return (buffer_append(description, " ", 1) && buffer_append(description, text, strlen(text))) ||
           fail_for_memory(t->log);
}

static bool note_genbank_line(translation *t, flat_record *r, const char *line)
{
    const char *rest = after(line, "DEFINITION");
    r->in_definition = rest || (r->in_definition && is_blank(*line));
    if (r->in_definition) return describe(t, rest ? rest : past_blanks(line));
    if ((rest = after(line, "ACCESSION"))) take_word(rest, r->accession);
    if ((rest = after(line, "VERSION"))) take_word(rest, r->version);
    if (r->length_touches_locus && (rest = after(past_blanks(line), "source")))
        part_locus_from_length(r, rest);
    return true;
}

static bool note_embl_line(translation *t, flat_record *r, const char *line)
{
    const char *rest = after(line, "DE");
    if (rest) return describe(t, rest);
    if ((rest = after(line, "SV"))) take_word(rest, r->version);
    if ((rest = after(line, "AC *"))) {
        take_word(rest + (*rest == '_'), r->locus); /* a submitter's name for it */
    } else if ((rest = after(line, "AC")) && !*r->accession) {
        take_word(rest, r->accession);
    }
    return true;
}

/* The name that the record has in the databases' FASTA: its accession and version, or else as much
 * as it has. */
static void choose_name(flat_record *r)
{
    const bool has_own_line = !is_placeholder(r->version) && !is_number(r->version);
    const char *stem = has_own_line                   ? r->version
                       : is_placeholder(r->accession) ? r->locus
                                                      : r->accession;
    const size_t length = strlen(stem), digits = strlen(r->version);
    memcpy(r->name, stem, length + 1);
    if (is_number(r->version) && length + 1 + digits < WORD_BYTES) {
        r->name[length] = '.';
        memcpy(r->name + length + 1, r->version, digits + 1);
    }
}

static bool write_header(translation *t)
{
    flat_file *file = t->state;
    flat_record *r = &file->record;
    buffer *description = &file->description;
    choose_name(r);
    if (description->size > 0 && buffer_end(description)[-1] == '.') description->size--;
    /* Without a name, the description's first word would pass for one. */
    if (description->size == 1 || !*r->name) description->size = 0;
    file->part = IN_SEQUENCE;
    return translation_note_line(t, r->line) && translation_write(t, ">", 1) &&
           translation_write(t, r->name, strlen(r->name)) &&
           translation_write(t, description->data, description->size) &&
           translation_write(t, "\n", 1);
}

/* ---- The ends of records ---- */

static bool fail_as_cut_off(translation *t)
{
    flat_record *r = &((flat_file *)t->state)->record;
    choose_name(r);
    return fail(t->log, r->line, "record '%s' is cut off before the '//' that ends it", r->name);
}

static bool end_record(translation *t)
{
    flat_file *file = t->state;
    const flat_record *r = &file->record;
    file->part = BETWEEN_RECORDS;
    if (r->length == 0) {
        if (r->stated_length != 0 && file->empty_count++ == 0) {
            file->first_empty_line = r->line;
            memcpy(file->first_empty, r->name, WORD_BYTES);
        }
        return true;
    }
    if (r->stated_length != UNSTATED && r->stated_length != r->length) {
        return fail(t->log, r->line,
                    "record '%s' has %" PRIu64 " letters, but its %s line says %" PRIu64
                    "; the file is damaged, or was edited and needs that number corrected",
                    r->name, r->length, first_keyword(t), r->stated_length);
    }
    return r->length % FASTA_LINE_LETTERS == 0 || translation_write(t, "\n", 1);
}

static bool end_file(translation *t)
{
    const flat_file *file = t->state;
    if (file->part == IN_PREFACE) return fail(t->log, NO_LINE, "it is cut off before a record");
    if (file->part != BETWEEN_RECORDS) return fail_as_cut_off(t);
    if (file->empty_count > 0) {
        warning(t->log, file->first_empty_line,
                "record '%s' has no sequence (records without one: %" PRIu64 " of %" PRIu64
                "); download the full records, or FASTA",
                file->first_empty, file->empty_count, file->records);
    }
    return false;
}

/* ---- Lines ---- */

static bool read_between_records(translation *t)
{
    flat_file *file = t->state;
    const char *line = past_blanks(file->line);
    if (strncmp(line, UTF8_BYTE_ORDER_MARK, 3) == 0) line += 3; /* of a joined file */
    const char *rest = after(line, first_keyword(t));
    if (is_release_title(line)) file->part = IN_PREFACE;
    if (rest) begin_record(t, rest);
    if (file->part != BETWEEN_RECORDS || !*line || strcmp(line, "//") == 0) return true;
    return fail(t->log, t->in->line,
                "expected the %s line that starts a record of %s; give other formats as separate "
                "files",
                first_keyword(t), t->format->name);
}

static bool read_annotation(translation *t)
{
    flat_file *file = t->state;
    const char *line = file->line;
    if (after(line, first_keyword(t))) return fail_as_cut_off(t);
    const bool is_end = strcmp(line, "//") == 0;
    if (file->part == IN_CONTIG) return !is_end || end_record(t);
    if (is_end) return write_header(t) && end_record(t);
    if (after(line, reads_genbank(t) ? "ORIGIN" : "SQ")) return write_header(t);
    return (reads_genbank(t) ? note_genbank_line : note_embl_line)(t, &file->record, line);
}

static bool is_sequence_letter(int byte)
{
    return ((byte | 0x20) >= 'a' && (byte | 0x20) <= 'z') || byte == '*' || byte == '-' ||
           byte == '.';
}

/* Takes what is at hand of a line, which may be of any length. */
static bool copy_letters(translation *t)
{
    flat_record *r = &((flat_file *)t->state)->record;
    stream *s = t->in;
    uint8_t *to = buffer_room(&t->out, 2 * stream_unread(s));
    if (!to) return fail_for_memory(t->log);
    const uint8_t *at = s->next;
    size_t column = r->length % FASTA_LINE_LETTERS, count = 0;
    for (;; at++) {
        if (is_sequence_letter(*at)) {
            *to++ = *at;
            count++;
            if (++column < FASTA_LINE_LETTERS) continue;
            *to++ = '\n';
            column = 0;
        } else if (!is_blank(*at) && (*at < '0' || *at > '9')) {
            break;
        }
    }
    r->length += count;
    buffer_set_end(&t->out, (const char *)to);
    s->next = at;
    if (at == s->end || is_line_end(*at)) return true;
    if (*at == '/') {
        if (stream_skip(s, "//")) return end_record(t);
        if (stream_unread(s) == 1) return fail_as_cut_off(t);
    }
    return fail(t->log, s->line,
                "record '%s': byte 0x%02X is no letter of a sequence; the record is damaged or "
                "lacks the '//' that ends it",
                r->name, *s->next);
}

static bool read_sequence(translation *t)
{
    stream *s = t->in;
    if (is_line_end(s->next[-1]) && *s->next >= 'A') {
        stream_want(s, sizeof "CONTIG");
        const char *line = (const char *)s->next;
        if (after(line, first_keyword(t))) return fail_as_cut_off(t);
        if (after(line, "CONTIG")) {
            ((flat_file *)t->state)->part = IN_CONTIG;
            return true;
        }
    }
    return copy_letters(t);
}

static bool step(translation *t)
{
    const flat_file *file = t->state;
    const int byte = stream_peek(t->in);
    if (byte == STREAM_END) return end_file(t);
    if (is_line_end(byte)) {
        skip_byte(t->in);
        return true;
    }
    if (file->part == IN_SEQUENCE) return read_sequence(t);
    if (!read_line(t)) return false;
    return file->part < IN_ANNOTATION ? read_between_records(t) : read_annotation(t);
}

static void release(void *state)
{
    buffer_free(&((flat_file *)state)->description);
}

const translator genbank_translator = {"GenBank", is_genbank, sizeof(flat_file), step, release};
const translator embl_translator = {"EMBL", is_embl, sizeof(flat_file), step, release};
