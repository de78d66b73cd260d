/* The index loader. The input is a list of changes to one of a few sound files, whose sections are
 * too far apart for a fuzzer to find. A changed file is refused or gives the sound one's rows. One
 * whose checksums were then made valid may give other rows, but must do no harm. */
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "../library/answers.h"
#include "../library/problem.h"
#include "core/index/index.h"
#include "core/input/index_write.h"
#include "fuzz.h"

#define SAMPLES 5
#define INDEX_BLOCK_BYTES ((size_t)1 << BLOCK_BITS)
#define PATTERN_AT 40

typedef struct sample {
    string file, text;
    dulse_alphabet alphabet;
    index_layout layout;
} sample;

static sample make_sample(size_t number)
{
    rng r = {number};
    const string unit = random_string(&r, 150, number == 1 ? "ACGTACGTNR" : "ACGT"),
                 repeat = repeated(unit, 900);
    sample s = {.text = mutated(&r, repeat, 9, "ACGT"), .alphabet = (dulse_alphabet)(number % 4)};
    dulse_texts *const texts = dulse_texts_new();
    dulse_texts_add(texts, s.text.letters, s.text.length, "first");
    dulse_texts_add(texts, NULL, 0, NULL);
    dulse_texts_add(texts, unit.letters, unit.length, "last");
    const char *const path = "sample.index";
    const index_tuning layout = {.wide_ranks = number % 2, .every_suffix = number >= 4};
    const dulse_index_options options = {sizeof options, s.alphabet, .threads = 1};
    dulse_index *index = NULL;
    REQUIRE(dulse_index_build_tuned(texts, path, &options, layout) == DULSE_OK);
    REQUIRE(dulse_index_open(path, &index) == DULSE_OK && unlink(path) == 0);
    s.layout = index->layout;
    s.file = slice((string){(uint8_t *)index->file, s.layout.end}, 0, s.layout.end);
    dulse_index_close(index);
    dulse_texts_free(texts);
    free(unit.letters);
    free(repeat.letters);
    return s;
}

/* Writes some bytes, or copies others of the same section, near the start of a section. */
static void change(string file, index_layout l, input *in)
{
    const size_t starts[] = {0, l.records, l.names, l.letters, l.prefixes, l.suffixes, l.checksums};
    const size_t used[] = {sizeof(index_header), 64, 16, 1100, 4096, 8192, l.end - l.checksums};
    const size_t section = take_number(in, LENGTH_OF(starts) - 1);
    const size_t at = min_size(starts[section] + take_number(in, used[section] - 1), l.end);
    const size_t count = min_size(1 + take_number(in, 63), l.end - at);
    const input source = count > 8 ? (input){file.letters + at - min_size(at, count / 4 * 4), count}
                                   : take_bytes(in, count);
    memmove(file.letters + at, source.bytes, source.size);
}

static void seal(string file, index_layout l)
{
    const kernels *const k = fastest_kernels();
    index_header *const h = (index_header *)file.letters;
    h->checksum = 0;
    h->checksum = k->checksum(file.letters, sizeof *h);
    for (uint32_t block = 0; block < l.checksums / INDEX_BLOCK_BYTES; block++)
        ((uint32_t *)(file.letters + l.checksums))[block] =
            k->checksum(file.letters + block * INDEX_BLOCK_BYTES, INDEX_BLOCK_BYTES) ^ block;
}

/* As a whole, or as fragments, for which the pillar engine builds its tables. */
static verdict search_file(const sample *s, string file, input how)
{
    const size_t length = take_number(&how, 255), k = take_number(&how, 19);
    const bool in_fragments = take_number(&how, 1);
    const question q = {.engine = (dulse_engine)take_number(&how, s->alphabet == 1 ? 2 : 5),
                        .threads = 1,
                        .limits = {.table_price = 1, .cuts_by_counts = take_number(&how, 1)}};
    dulse_index *index = NULL;
    dulse_texts *const texts = dulse_texts_new();
    dulse_patterns *const patterns = dulse_patterns_new(s->alphabet);
    verdict v = {.status = dulse_index_open(file_of(0, file.letters, file.length), &index)};
    if (v.status == DULSE_OK && in_fragments) {
        v.status = dulse_texts_add_fragment(texts, index, 0, 0, s->text.length);
        if (v.status == DULSE_OK)
            v.status =
                dulse_patterns_add_fragment(patterns, index, 0, PATTERN_AT, PATTERN_AT + length, k);
    } else if (v.status == DULSE_OK) {
        dulse_texts_add_index(texts, index);
        dulse_patterns_add(patterns, s->text.letters + PATTERN_AT, length, k);
    }
    if (v.status == DULSE_OK) v = put_question(patterns, texts, q);
    for (uint64_t i = 0; i < min_size(dulse_index_count(index), 8); i++) {
        const void *letters = NULL;
        size_t count = 0;
        if (dulse_index_get(index, i, &letters, &count, NULL) == DULSE_OK)
            free(slice((string){(uint8_t *)letters, count}, 0, count).letters);
    }
    dulse_patterns_free(patterns);
    dulse_texts_free(texts);
    dulse_index_close(index);
    return v;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static sample samples[SAMPLES];
    input in = {data, size};
    const size_t number = take_number(&in, SAMPLES - 1);
    if (!samples[number].file.letters) samples[number] = make_sample(number);
    const sample *const s = &samples[number];
    const bool seals = take_number(&in, 3) > 0;
    const input how = take_bytes(&in, 5);

    const string file = slice(s->file, 0, s->file.length);
    while (in.size > 0)
        change(file, s->layout, &in);
    if (seals) seal(file, s->layout);
    const verdict got = search_file(s, file, how);
    if (!seals && got.status == DULSE_OK)
        REQUIRE(got.digest == search_file(s, s->file, how).digest);
    if (!seals && got.status != DULSE_OK)
        REQUIRE(got.status >= DULSE_ERROR_FORMAT && got.status <= DULSE_ERROR_DAMAGED);
    free(file.letters);
    return 0;
}
