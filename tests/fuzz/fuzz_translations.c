/* 2bit, GenBank, EMBL and BAM. What they become must not depend on where reads end, and must be
 * valid FASTA or FASTQ. A 2bit or flat file that is made here comes back whole; or if it was cut,
 * with an error. */
#include <stdio.h>

#include "io/records/records.h"
#include "io/stream/input.h"
#include "io/stream/translation.h"
#include "readings.h"

enum {
    MOST_LETTERS = 255,
    MOST_BLOCKS = 3
};

/* False if the file is in none of these formats. */
static bool read_translation(reading *r, const void *bytes, size_t size)
{
    begin_reading(r);
    stream *const s = open_text_file(file_of(0, bytes, size), &r->log);
    const bool is_translated = s && s->translation;
    for (; s && is_complete(r) && stream_want(s, 1); s->next = s->end)
        note(r, s->next, stream_unread(s));
    stream_close(s);
    return is_translated;
}

static void require_valid_records(const buffer *content)
{
    static reading r;
    begin_reading(&r);
    stream *const s = file_open(file_of(1, content->data, content->size), &r.log);
    record_reader records =
        record_reader_of(s, read_settings_for(DULSE_ALPHABET_DNA, DULSE_ISA_AUTO));
    char letters[1024];
    dulse_piece piece = {.letters = letters, .capacity = sizeof letters};
    do
        REQUIRE(records_read(&records, &piece));
    while (piece.kind != DULSE_PIECE_NONE);
    records_release(&records);
    stream_close(s);
    buffer_free(&r.content);
}

static void check_any_bytes(input in, size_t longest_read)
{
    static reading first, other;
    trickle(0);
    const bool is_translated = read_translation(&first, in.bytes, in.size);
    if (is_translated && is_complete(&first)) require_valid_records(&first.content);
    trickle(longest_read);
    REQUIRE(read_translation(&other, in.bytes, in.size) == is_translated || !is_complete(&first));
    require_same_result(&first, &other);
    buffer_free(&first.content);
}

static void note_text(reading *file, const char *text)
{
    note(file, text, strlen(text));
}

static void note_number(reading *file, uint64_t number, size_t size, bool is_big_endian)
{
    for (size_t i = 0; i < size; i++)
        note(file, &(uint8_t){(uint8_t)(number >> 8 * (is_big_endian ? size - 1 - i : i))}, 1);
}

/* The blocks are in any order, and may overlap. */
static void note_blocks(reading *file, input *in, char *letters, bool masks, bool is_big_endian)
{
    const size_t length = strlen(letters), count = take_number(in, MOST_BLOCKS);
    size_t starts[MOST_BLOCKS];
    note_number(file, count, 4, is_big_endian);
    for (size_t i = 0; i < count; i++) {
        starts[i] = take_number(in, length);
        note_number(file, starts[i], 4, is_big_endian);
    }
    for (size_t i = 0; i < count; i++) {
        const size_t size = take_number(in, length - starts[i]);
        note_number(file, size, 4, is_big_endian);
        for (char *at = letters + starts[i]; at < letters + starts[i] + size; at++)
            *at = (char)(masks ? *at | 0x20 : 'N');
    }
}

static void make_two_bit(reading *file, input *in, char *letters)
{
    const bool is_big_endian = take_number(in, 1);
    const size_t version = take_number(in, 1), length = strlen(letters);
    uint8_t packed[MOST_LETTERS] = {0};
    for (size_t i = 0; i < length; i++)
        packed[i / 4] |= (uint8_t)(strcspn("TCAG", (char[]){letters[i], 0}) << (6 - i % 4 * 2));
    const uint64_t header[] = {0x1A412743, version, 1, 0};
    for (size_t i = 0; i < 4; i++)
        note_number(file, header[i], 4, is_big_endian);
    note_text(file, "\1r");
    note_number(file, file->content.size + 4 + 4 * version, 4 + 4 * version, is_big_endian);
    note_number(file, length, 4, is_big_endian);
    note_blocks(file, in, letters, false, is_big_endian);
    note_blocks(file, in, letters, true, is_big_endian);
    note_number(file, 0, 4, is_big_endian);
    note(file, packed, (length + 3) / 4);
}

static void make_flat_file(reading *file, input *in, const char *letters)
{
    static const char *const spacings[] = {"", "", " ", "\n 61 ", " 60\r\n  ", "\r", "\n\n"};
    const bool is_embl = take_number(in, 1);
    char head[64];
    (void)snprintf(head, sizeof head,
                   is_embl ? "ID   r; %zu BP.\nSQ\n " : "LOCUS r %zu bp\nORIGIN\n ",
                   strlen(letters));
    note_text(file, head);
    for (; *letters; letters++) {
        note(file, letters, 1);
        note_text(file, spacings[take_number(in, sizeof spacings / sizeof *spacings - 1)]);
    }
    note_text(file, "\n//");
}

static void check_round_trip(input in, size_t longest_read)
{
    static reading file, expected, got;
    const bool is_two_bit = take_number(&in, 1);
    const size_t cut = take_number(&in, 1) * take_number(&in, UINT16_MAX);
    const size_t length = take_number(&in, MOST_LETTERS);
    char letters[MOST_LETTERS + 1] = {0};
    for (size_t i = 0; i < length; i++)
        letters[i] = "ACGT"[take_number(&in, 3)];
    begin_reading(&file);
    if (is_two_bit)
        make_two_bit(&file, &in, letters);
    else
        make_flat_file(&file, &in, letters);

    begin_reading(&expected);
    note_text(&expected, ">r\n");
    for (size_t i = 0; i < length; i += FASTA_LINE_LETTERS) {
        note(&expected, letters + i, min_size(length - i, FASTA_LINE_LETTERS));
        note_text(&expected, "\n");
    }
    trickle(longest_read);
    const size_t size = file.content.size - cut % file.content.size;
    const bool is_read = read_translation(&got, file.content.data, size) && !has_failed(&got.log);
    REQUIRE(is_read == (size == file.content.size));
    REQUIRE(!is_read || (have_same_content(&got, &expected) && got.warnings == 0));
    buffer_free(&file.content);
    buffer_free(&expected.content);
    buffer_free(&got.content);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    input in = {data, size};
    const bool round_trip = take_number(&in, 1);
    const size_t longest_read = take_number(&in, 255);
    (round_trip ? check_round_trip : check_any_bytes)(in, longest_read);
    return 0;
}
