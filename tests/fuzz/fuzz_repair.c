/* The RePair importer, against a naive expansion of the rules. */
#include <string.h>

#include "io/records/repair.h"
#include "readings.h"

#define MOST_EXPANDED ((size_t)1 << 14)
#define DEEPEST 2000

static uint32_t word_at(const buffer *words, size_t i)
{
    uint32_t word;
    memcpy(&word, buffer_at(words, i * sizeof word), sizeof word);
    return word;
}

/* False if the symbol is not defined, or leads deeper than any grammar here can without a cycle. */
// NOLINTNEXTLINE(misc-no-recursion): at most DEEPEST deep
static bool expand(const buffer *rules, uint32_t symbol, size_t depth, reading *text)
{
    if (text->content.size == MOST_EXPANDED) return true;
    if (symbol < word_at(rules, 0)) {
        note(text, &(uint8_t){(uint8_t)symbol}, 1);
        return symbol < 256;
    }
    const size_t rule = symbol - word_at(rules, 0);
    return depth < DEEPEST && rule < rules->size / 8 &&
           expand(rules, word_at(rules, 1 + 2 * rule), depth + 1, text) &&
           expand(rules, word_at(rules, 2 + 2 * rule), depth + 1, text);
}

/* Random words are nearly all undefined symbols, so a byte may stand for a letter or a recent one.
 */
static void take_symbols(input in, size_t alphabet_size, size_t rule_count, buffer *words)
{
    for (size_t i = 0; i < in.size; i++) {
        const size_t defined = alphabet_size + (rule_count ? rule_count : i / 2);
        const uint32_t symbol =
            in.bytes[i] < 64 ? in.bytes[i] % 4U + 'A' : (uint32_t)(defined + 66 - in.bytes[i]);
        REQUIRE(buffer_append(words, &symbol, sizeof symbol));
    }
}

static void check_string(const dulse_string *string, const buffer *rules, const buffer *sequence)
{
    static reading wanted;
    static char got[MOST_EXPANDED];
    begin_reading(&wanted);
    for (size_t i = 0; i < sequence->size / 4; i++)
        REQUIRE(expand(rules, word_at(sequence, i), 0, &wanted));
    const size_t count = wanted.content.size;
    REQUIRE(count == MOST_EXPANDED || count == dulse_string_length(string));
    REQUIRE(dulse_fragment_read((dulse_fragment){string, 0, count}, got) == DULSE_OK);
    REQUIRE(memcmp(got, wanted.content.data, count) == 0);
    buffer_free(&wanted.content);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static reading import;
    input in = {data, size};
    const bool as_they_are = take_number(&in, 1);
    const size_t sequence_bytes = take_number(&in, 255);
    const input of_sequence = take_bytes(&in, sequence_bytes), of_rules = take_bytes(&in, DEEPEST);
    buffer rules = {0}, sequence = {0};
    if (as_they_are) {
        REQUIRE(buffer_append(&rules, of_rules.bytes, of_rules.size));
        REQUIRE(buffer_append(&sequence, of_sequence.bytes, of_sequence.size));
    } else {
        REQUIRE(buffer_append(&rules, &(uint32_t){256}, sizeof(uint32_t)));
        take_symbols(of_rules, 256, 0, &rules);
        take_symbols(of_sequence, 256, of_rules.size / 2, &sequence);
    }

    begin_reading(&import);
    const repair_paths paths = {file_of(0, rules.data, rules.size),
                                file_of(1, sequence.data, sequence.size)};
    dulse_string *const string = repair_read(paths, &import.log);
    REQUIRE(!string == has_failed(&import.log));
    if (string) check_string(string, &rules, &sequence);
    dulse_string_free(string);
    buffer_free(&import.content);
    buffer_free(&rules);
    buffer_free(&sequence);
    return 0;
}
