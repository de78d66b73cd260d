/* The archive loader, also past its checksum. Whatever opens is a valid grammar of some shape, and
 * must be searched and copied as its letters would be. */
#include <stdlib.h>
#include <string.h>

#include "../library/answers.h"
#include "../library/handles.h"
#include "core/grammar/archive_format.h"
#include "fuzz.h"
#include "simd/isa.h"
#include "simd/kernels.h"

#define MOST_TEXTS 4
#define MOST_EXPANDED ((uint64_t)1 << 13)

static uint64_t take_varint(input *in)
{
    uint64_t number = 0;
    for (unsigned shift = 0, more = 1; more && shift < 64; shift += 7) {
        const uint64_t byte = take_number(in, 255);
        number |= (byte & 127) << shift;
        more = byte >= 128;
    }
    return number;
}

/* Makes the size, the count of letters and the checksum fit the rest. */
static void seal(string file)
{
    archive_header *const h = (archive_header *)file.letters;
    input body = {file.letters + sizeof *h, file.length - sizeof *h};
    h->size = file.length;
    h->leaf_letters = 0;
    for (uint64_t i = 0; i < h->symbols && body.size > 0; i++) {
        const uint64_t first = take_varint(&body), length = first / 4;
        if (first % 4 >= SYMBOL_PAIR) take_varint(&body);
        if (first % 4 >= SYMBOL_PAIR) continue;
        h->leaf_letters += length;
        take_bytes(&body, first % 4 == SYMBOL_BASES ? (length + 3) / 4 : length);
    }
    h->checksum =
        fastest_kernels()->checksum(file.letters + CHECKED_FROM, file.length - CHECKED_FROM);
}

static string head_of(const dulse_string *s)
{
    return letters_of((dulse_fragment){s, 0, min_size(dulse_string_length(s), MOST_EXPANDED)});
}

static void check_copy(const dulse_string *s, string head)
{
    dulse_strings *const collection = dulse_strings_new();
    dulse_string *const copy = copy_of(collection, s);
    const string copied = head_of(copy);
    REQUIRE(dulse_string_length(copy) == dulse_string_length(s));
    REQUIRE(memcmp(copied.letters, head.letters, head.length) == 0);
    free(copied.letters);
    dulse_string_free(copy);
    dulse_strings_free(collection);
}

static void check_archive(const dulse_archive *archive, input how)
{
    dulse_texts *const strings = dulse_texts_new(), *const plain = dulse_texts_new();
    string heads[MOST_TEXTS] = {{0}};
    bool giant = false;
    for (size_t i = 0; i < min_size(dulse_archive_count(archive), MOST_TEXTS); i++) {
        const dulse_string *s = NULL;
        const char *name = NULL;
        REQUIRE(dulse_archive_get(archive, i, &s, &name) == DULSE_OK);
        heads[i] = head_of(s);
        giant |= heads[i].length < dulse_string_length(s);
        check_copy(s, heads[i]);
        dulse_texts_add_string(strings, s, name);
        dulse_texts_add(plain, heads[i].letters, heads[i].length, name);
    }

    dulse_patterns *const patterns = dulse_patterns_new(DULSE_ALPHABET_BYTES);
    const size_t length = min_size(take_number(&how, 255), heads->length);
    dulse_patterns_add(patterns, heads->letters, length, take_number(&how, 3));
    question q = {.report = (dulse_report)take_number(&how, DULSE_REPORT_BEST_PER_TEXT),
                  .engine = (dulse_engine)take_number(&how, DULSE_ENGINE_SEAWEED),
                  .threads = 1,
                  .limits.always_covers = take_number(&how, 1),
                  .wanted = giant || take_number(&how, 1) ? WANTS_COUNTS : WANTS_ROWS};
    if (giant) q.report = DULSE_REPORT_ALL;
    const verdict got = put_question(patterns, strings, q);
    q.engine = DULSE_ENGINE_SCAN;
    const verdict wanted = put_question(patterns, plain, q);
    if (giant) /* a count may overflow */
        REQUIRE(got.status == DULSE_OK ? got.rows >= wanted.rows : got.status == DULSE_ERROR_LIMIT);
    else
        REQUIRE(got.status == DULSE_OK && got.digest == wanted.digest);

    for (size_t i = 0; i < MOST_TEXTS; i++)
        free(heads[i].letters);
    dulse_patterns_free(patterns);
    dulse_texts_free(strings);
    dulse_texts_free(plain);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    input in = {data, size};
    const bool seals = take_number(&in, 255) > 0;
    const input how = take_bytes(&in, 6);
    const string file = slice((string){(uint8_t *)in.bytes, in.size}, 0, in.size);
    if (seals && file.length >= sizeof(archive_header)) seal(file);
    dulse_archive *archive = NULL;
    const dulse_status status = dulse_archive_open(file_of(0, file.letters, file.length), &archive);
    REQUIRE(status == DULSE_OK || (status >= DULSE_ERROR_FORMAT && status <= DULSE_ERROR_DAMAGED));
    if (archive) check_archive(archive, how);
    dulse_archive_close(archive);
    free(file.letters);
    return 0;
}
