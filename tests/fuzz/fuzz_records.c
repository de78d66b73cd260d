/* FASTA and FASTQ. The records must not depend on the instruction set or on where reads and pieces
 * end, must be those of a naive parser where the file is tidy, and must survive `dulse filter`. */
#include <stdlib.h>
#include <string.h>

#include "io/records/text_files.h"
#include "io/records/whole_records.h"
#include "readings.h"

/* Each record is noted as its name, a NUL, its letters and a line feed. */
static void read_records(reading *r, const char *path, read_settings settings, size_t capacity)
{
    begin_reading(r);
    text_files files = {&path, 1, .settings = settings, .log = &r->log,
                        .checks = {.has_warned_of_kind = true, .has_warned_of_gaps = true}};
    char *const letters = malloc(capacity);
    for (bool in_text = false; r->content.size < MOST_CONTENT;) {
        dulse_piece piece = {.letters = letters, .capacity = capacity};
        REQUIRE((text_files_read(&files, &piece) != DULSE_OK) == has_failed(&r->log));
        if (has_failed(&r->log) || piece.kind == DULSE_PIECE_NONE) break;
        if (!in_text) note(r, piece.name, strlen(piece.name) + 1);
        note(r, letters, piece.length);
        in_text = piece.kind == DULSE_PIECE_MORE;
        if (!in_text) note(r, "\n", 1);
    }
    free(letters);
    text_files_close(&files);
}

/* The bytes that `dulse filter` would write if it kept every record. */
static void read_whole_records(reading *r, const char *path, read_settings settings, size_t batch)
{
    begin_reading(r);
    record_source source = record_source_of(&path, 1, settings, &r->log);
    record_list list = {0};
    while (!source.ended) {
        record_list_clear(&list);
        while (list.count < batch && record_source_read(&source, &list)) {
        }
        record_source_pause(&source, &list);
        for (size_t i = 0; i < list.count; i++) {
            const whole_record *const record = record_list_at(&list, i);
            note(r, buffer_at(&list.bytes, record->bytes_start),
                 record->bytes_end - record->bytes_start);
        }
    }
    record_source_close(&source);
    record_list_free(&list);
}

static input take_line(input *in)
{
    const uint8_t *const end = memchr(in->bytes, '\n', in->size);
    const input line = take_bytes(in, end ? (size_t)(end - in->bytes) : in->size);
    take_bytes(in, 1);
    return line;
}

static bool is_within(input line, int lowest, int highest)
{
    for (size_t i = 0; i < line.size; i++)
        if (line.bytes[i] < lowest || line.bytes[i] > highest) return false;
    return line.size > 0;
}

/* False unless it is FASTA, or FASTQ of four lines a record, with nothing but letters in either. */
static bool parse_tidy_file(reading *r, input in)
{
    begin_reading(r);
    const int mark = in.size > 0 ? *in.bytes : '>';
    while (in.size > 0) {
        input header = take_line(&in), letters = {0};
        if (!is_within(header, '0', 'z') || *take_bytes(&header, 1).bytes != mark ||
            !is_within(header, 'a', 'z'))
            return false;
        note(r, header.bytes, header.size);
        note(r, "", 1);
        while (in.size > 0 && *in.bytes != mark && (mark == '>' || letters.size == 0)) {
            letters = take_line(&in);
            if (!is_within(letters, 'A', 'Z')) return false;
            note(r, letters.bytes, letters.size);
        }
        note(r, "\n", 1);
        if (mark == '>') continue;
        const input plus = take_line(&in), qualities = take_line(&in);
        if (mark != '@' || plus.size != 1 || *plus.bytes != '+' || qualities.size != letters.size ||
            !is_within(qualities, '!', '~'))
            return false;
    }
    return true;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static reading first, other, kept;
    input in = {data, size};
    const dulse_alphabet alphabet = (dulse_alphabet)take_number(&in, DULSE_ALPHABET_BYTES);
    const read_settings usual = read_settings_for(alphabet, DULSE_ISA_AUTO),
                        drawn = read_settings_for(alphabet, take_isa(&in));
    const size_t longest_read = take_number(&in, 255), capacity = 1 + take_number(&in, 255);
    const char *const path = file_of(0, in.bytes, in.size);

    trickle(0);
    read_records(&first, path, usual, 4096);
    if (parse_tidy_file(&other, in))
        REQUIRE(!has_failed(&first.log) && have_same_content(&first, &other));
    buffer_free(&other.content);

    trickle(longest_read);
    read_records(&other, path, drawn, capacity);
    require_same_result(&first, &other);

    if (is_complete(&first)) {
        read_whole_records(&kept, path, drawn, 1 + capacity % 3);
        REQUIRE(!has_failed(&kept.log));
        trickle(0);
        read_records(&other, file_of(1, kept.content.data, kept.content.size), usual, 4096);
        /* With NULs, which only `bytes` allows, the output may look like UTF-16. */
        REQUIRE(memchr(kept.content.data, 0, kept.content.size) ||
                (has_failed(&other.log) ? strstr(other.log.message, "does not read") != NULL
                                        : have_same_content(&first, &other)));
        buffer_free(&other.content);
        buffer_free(&kept.content);
    }
    buffer_free(&first.content);
    return 0;
}
