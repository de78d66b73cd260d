/* Kernels take the usual bytes in bulk and stop at any other, which is then classified here. */
#include "io/records/records.h"

#include <inttypes.h>

#include "io/stream/encoding.h"
#include "io/stream/translation.h"

/* What a byte among the sequence lines turns out to be. */
typedef enum meaning {
    MEANS_LETTER,
    MEANS_NOTHING, /* and has been consumed */
    MEANS_END,     /* of the record's letters */
    MEANS_FAILURE
} meaning;

static const char *name_of(const record_reader *r)
{
    return r->name.data;
}

/* Reads a header line, from its mark on, and keeps the first word. */
static bool read_name(record_reader *r, buffer *name)
{
    stream *s = r->in;
    s->next++;
    skip_blanks(s);
    name->size = 0;
    do {
        const uint8_t *start = s->next;
        while (*s->next > ' ' || (*s->next != 0 && !is_blank(*s->next) && !is_line_end(*s->next)))
            s->next++;
        if (!buffer_append_text(name, start, (size_t)(s->next - start)))
            return fail_for_memory(s->log);
        if (name->size > MOST_NAME_BYTES) {
            return fail(
                s->log, s->line,
                "the name '%.40s...' has over 2^24 bytes; have the file's line ends been lost?",
                buffer_at(name, 0));
        }
    } while (s->next == s->end && stream_refill(s));
    return finish_line(s, &r->settings, NULL);
}

int skip_to_header(record_reader *r, bool hash_is_comment)
{
    stream *s = r->in;
    for (;;) {
        const int byte = skip_blanks(s);
        if (is_line_end(byte) || byte == ';' || (byte == '#' && hash_is_comment)) {
            if (!finish_line(s, &r->settings, NULL)) return STREAM_END;
        } else if (byte != 0xEF || !stream_skip(s, UTF8_BYTE_ORDER_MARK)) {
            return byte;
        }
    }
}

/* As `samtools view` writes it: the second, fourth and fifth fields are numbers, and the sixth is a
 * CIGAR. */
static bool is_headless_sam(stream *s)
{
    stream_want(s, HEAD_BYTES);
    const char *at = (const char *)s->next;
    for (int field = 1; field <= 6; field++) {
        const size_t length = field == 1 || field == 3
                                  ? strcspn(at, "\t\r\n")
                                  : strspn(at, field == 6 ? "0123456789MIDNSHP=X*" : "0123456789");
        if (field == 6) return length > 0 && strcspn(at, "MS=*") < length;
        if (length == 0 || at[length] != '\t') break;
        at += length + 1;
    }
    return false;
}

static bool fail_for_format(stream *s)
{
    if (is_headless_sam(s)) {
        return fail(s->log, s->line,
                    "this is SAM without its header, which dulse does not read; give the BAM "
                    "file, or use 'samtools fastq' in place of 'samtools view'");
    }
    return fail(s->log, s->line,
                "this is neither FASTA nor FASTQ, whose records start with '>' or '@', nor BAM, "
                "2bit, GenBank or EMBL; put a line such as '>name' above a bare sequence, or "
                "use 'dulse search --raw' to search the file as it is, line ends and all");
}

static bool begin_record(record_reader *r, int mark)
{
    stream *s = r->in;
    if (r->format == FORMAT_UNKNOWN) {
        if (mark != '>' && mark != '@') return fail_for_format(s);
        if (!buffer_reserve(&r->name, LINES_NAME_ROOM)) return fail_for_memory(s->log);
        r->format = mark == '>' ? FORMAT_FASTA : FORMAT_FASTQ;
    } else if (r->format == FORMAT_FASTQ && mark != '@') {
        return fail(s->log, s->line,
                    "expected a FASTQ header, starting with '@', after record '%.200s'; %s",
                    name_of(r),
                    mark == '>' ? "give FASTA and FASTQ as separate files"
                                : "its quality and sequence may differ in length");
    }
    r->in_record = true;
    r->line_has_letters = false;
    r->header_line = take_record_line(s);
    r->length = 0;
    return read_name(r, &r->name);
}

static meaning refuse(const record_reader *r, const char *cause)
{
    fail(r->in->log, r->in->line, "record '%.200s': %s", name_of(r), cause);
    return MEANS_FAILURE;
}

/* For a byte that has only blanks before it on its line. */
static meaning classify_line_start(record_reader *r, int byte)
{
    const bool fastq = r->format == FORMAT_FASTQ;
    if (byte == (fastq ? '+' : '>')) return MEANS_END;
    if (is_comment_mark(byte)) {
        return finish_line(r->in, &r->settings, NULL) ? MEANS_NOTHING : MEANS_FAILURE;
    }
    if (byte == 0xEF && stream_skip(r->in, UTF8_BYTE_ORDER_MARK)) return MEANS_NOTHING;
    if (fastq && (byte == '@' || byte == '>')) {
        return refuse(r, "the next header comes before its '+' line and quality");
    }
    if (byte == '@' && is_nucleotide_alphabet(r->settings.alphabet)) {
        return refuse(r, "a FASTQ header among FASTA; give the two as separate files");
    }
    return MEANS_LETTER;
}

static meaning classify_byte(record_reader *r)
{
    stream *s = r->in;
    const int byte = stream_peek(s);
    if (byte == STREAM_END) return MEANS_END;
    if (is_blank(byte) || is_line_end(byte)) {
        if (is_line_end(byte)) r->line_has_letters = false;
        skip_byte(s);
        return MEANS_NOTHING;
    }
    if (byte < ' ' && r->settings.alphabet != DULSE_ALPHABET_BYTES) {
        return refuse(r, "a control byte in the sequence; the file is binary or damaged");
    }
    if (byte >= 0x80 && is_nucleotide_alphabet(r->settings.alphabet)) {
        stream_want(s, 3);
        const size_t length = byte == 0xA0 ? 1 : invisible_length((const char *)s->next);
        s->next += length;
        return length > 0 ? MEANS_NOTHING : MEANS_LETTER;
    }
    if (!r->line_has_letters) return classify_line_start(r, byte);
    if (byte == '>' || (byte == '@' && is_nucleotide_alphabet(r->settings.alphabet))) {
        return refuse(r, byte == '>'
                             ? "'>' inside a sequence line; were files joined without a newline?"
                             : "'@' inside a sequence line; were files joined without a newline?");
    }
    return MEANS_LETTER;
}

static void copy_usual_letters(record_reader *r, dulse_piece *piece)
{
    stream *s = r->in;
    const uint8_t *start = s->next;
    const letter_run run = r->settings.kernels->copy_letters(
        start, (uint8_t *)piece->letters + piece->length, piece->capacity - piece->length);
    s->next += run.bytes;
    s->line += run.lines;
    piece->length += run.letters;

    const uint8_t *last = s->next;
    while (last > start && is_blank(last[-1]))
        last--;
    if (last > start) r->line_has_letters = !is_line_end(last[-1]);
}

/* Reads until the letters end or, which gives MEANS_LETTER, the next one does not fit. */
static meaning read_letters(record_reader *r, dulse_piece *piece)
{
    for (;;) {
        copy_usual_letters(r, piece);
        const meaning found = classify_byte(r);
        if (found == MEANS_NOTHING) continue;
        if (found != MEANS_LETTER || piece->length == piece->capacity) return found;
        ((uint8_t *)piece->letters)[piece->length++] = *r->in->next++;
        r->line_has_letters = true;
    }
}

/* Consumes qualities up to the first other byte, and returns their number. */
static uint64_t read_run(stream *s, const line_kernels *kernels, buffer *kept)
{
    uint64_t count = 0;
    do {
        const size_t length = kernels->quality_length(s->next);
        if (kept && !buffer_append(kept, s->next, length)) fail_for_memory(s->log);
        s->next += length;
        count += length;
    } while (s->next == s->end && stream_refill(s));
    return count;
}

static bool fail_for_length(stream *s, uint64_t line, const char *name, uint64_t letters,
                            uint64_t qualities)
{
    const bool cut_off = qualities < letters && stream_peek(s) == STREAM_END;
    return fail(s->log, line,
                "record '%.200s'%s: quality and sequence differ in length (%" PRIu64
                " qualities, %" PRIu64 " letters)",
                name, cut_off ? " is cut off" : "", qualities, letters);
}

/* Consumes the quality lines, and checks that they hold one quality for each of the letters. They
 * may be wrapped and may start with '@', so only their length tells where they end. */
static bool read_qualities(stream *s, const read_settings *settings, const char *name,
                           uint64_t letters, buffer *kept)
{
    const uint64_t first_line = s->line;
    uint64_t count = 0;
    while (count < letters && skip_blanks(s) != STREAM_END) {
        const bool could_be_header = *s->next == '@' && s->line > first_line;
        const uint64_t on_line = read_run(s, settings->kernels, kept);
        const int stop = stream_peek(s);
        const int after_blanks = skip_blanks(s);
        const bool ends_well = is_line_end(after_blanks) || after_blanks == STREAM_END;
        /* Too few qualities show as a next header that does not fit. */
        if (could_be_header && (!ends_well || count + on_line > letters)) break;
        if (!ends_well) {
            return fail(s->log, s->line,
                        "record '%.200s': byte 0x%02X is no quality; they run from '!' to '~'",
                        name, (unsigned)stop);
        }
        count += on_line;
        if (!finish_line(s, settings, NULL)) return false;
    }
    if (count != letters) return fail_for_length(s, first_line, name, letters, count);
    return !has_failed(s->log);
}

/* Checks what follows the letters of a FASTQ record. */
static bool finish_fastq_record(record_reader *r)
{
    stream *s = r->in;
    if (stream_peek(s) == STREAM_END) {
        return fail(s->log, r->header_line, "record '%.200s' is cut off before its quality",
                    name_of(r));
    }
    const uint64_t line = s->line;
    if (!read_name(r, &r->repeated_name)) return false;
    /* A file that ends within this line is better described as cut off, below. */
    if (r->repeated_name.size > 0 && strcmp(buffer_at(&r->repeated_name, 0), name_of(r)) != 0 &&
        (r->length == 0 || stream_peek(s) != STREAM_END)) {
        return fail(s->log, line, "record '%.200s': its '+' line names another record, '%.200s'",
                    name_of(r), buffer_at(&r->repeated_name, 0));
    }
    return read_qualities(s, &r->settings, name_of(r), r->length, r->qualities);
}

static bool take_whole_fastq_record(record_reader *r, dulse_piece *piece)
{
    stream *s = r->in;
    letter_run run;
    if (!r->settings.kernels->take_fastq_record(s->next, piece->letters, piece->capacity,
                                                r->name.data, &run)) {
        return false;
    }
    r->header_line = take_record_line(s);
    s->next += run.bytes;
    s->line += run.lines;
    piece->length = run.letters;
    piece->kind = DULSE_PIECE_LAST;
    piece->name = name_of(r);
    return true;
}

/* Those of a record taken whole are the line just consumed. */
static bool keep_last_qualities(record_reader *r, size_t count)
{
    const uint8_t *end = r->in->next - (r->in->next[-2] == '\r' ? 2 : 1);
    return buffer_append(r->qualities, end - count, count) || fail_for_memory(r->in->log);
}

bool records_read(record_reader *r, dulse_piece *piece)
{
    const diagnostics *log = r->in->log;
    piece->length = 0;
    if (!r->in_record) {
        if (r->format == FORMAT_FASTQ && take_whole_fastq_record(r, piece))
            return !r->qualities || keep_last_qualities(r, piece->length);
        /* After a FASTQ record, '#' is more likely a surplus quality than a comment. */
        const int mark = skip_to_header(r, r->format != FORMAT_FASTQ);
        if (mark == STREAM_END) {
            piece->kind = DULSE_PIECE_NONE;
            return !has_failed(log);
        }
        if (!begin_record(r, mark)) return false;
    }
    piece->name = name_of(r);
    r->in_record = read_letters(r, piece) == MEANS_LETTER;
    r->length += piece->length;
    piece->kind = r->in_record ? DULSE_PIECE_MORE : DULSE_PIECE_LAST;
    if (has_failed(log)) return false;
    return r->in_record || r->format == FORMAT_FASTA || finish_fastq_record(r);
}

void records_release(record_reader *r)
{
    buffer_free(&r->name);
    buffer_free(&r->repeated_name);
}
