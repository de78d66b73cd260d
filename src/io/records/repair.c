#include "io/records/repair.h"

#include <inttypes.h>
#include <sys/stat.h>

#include "io/stream/input.h"

enum {
    WORD_BYTES = sizeof(uint32_t),
    RULE_BYTES = 2 * WORD_BYTES
};

typedef struct grammar {
    repair_paths paths;
    uint32_t alphabet_size;
    const uint32_t *pairs, *sequence;
    size_t rule_count, sequence_length;
} grammar;

/* Nothing is decompressed, since any number could pass for the mark of a codec. */
static bool read_words(const char *path, size_t item_bytes, buffer *words, diagnostics *log)
{
    stream *s = file_open(path, log);
    if (!s) return false;
    struct stat about;
    if (stat(path, &about) == 0 && (uint64_t)about.st_size / item_bytes > UINT32_MAX)
        fail(log, NO_LINE, "it has 2^32 symbols or more, which is more than dulse takes");
    for (; !has_failed(log) && stream_want(s, 1); s->next = s->end)
        if (!buffer_append(words, s->next, stream_unread(s))) fail_for_memory(log);
    stream_close(s);
    for (size_t at = 0; at + WORD_BYTES <= words->size; at += WORD_BYTES) {
        const uint8_t *b = (const uint8_t *)words->data + at;
        const uint32_t word =
            b[0] | (uint32_t)b[1] << 8 | (uint32_t)b[2] << 16 | (uint32_t)b[3] << 24;
        memcpy(buffer_at(words, at), &word, sizeof word);
    }
    return !has_failed(log);
}

static bool read_rules(grammar *g, buffer *words, diagnostics *log)
{
    if (!read_words(g->paths.rules, RULE_BYTES, words, log)) return false;
    if (words->size % RULE_BYTES != WORD_BYTES) {
        return fail(log, NO_LINE,
                    "its %zu bytes are not 4 and then 8 for each rule; it is cut off, or not in "
                    "the format of eXtended RePair and BigRePair",
                    words->size);
    }
    g->alphabet_size = *(const uint32_t *)words->data;
    g->pairs = (const uint32_t *)words->data + 1;
    g->rule_count = words->size / RULE_BYTES;
    return true;
}

static bool read_sequence(grammar *g, buffer *words, diagnostics *log)
{
    if (!read_words(g->paths.sequence, WORD_BYTES, words, log)) return false;
    if (words->size % WORD_BYTES != 0) {
        return fail(log, NO_LINE, "its %zu bytes are not 4 for each symbol; it is cut off",
                    words->size);
    }
    g->sequence = (const uint32_t *)words->data;
    g->sequence_length = words->size / WORD_BYTES;
    return g->sequence_length > 0 || g->rule_count == 0 ||
           fail(log, NO_LINE, "it is empty, although there are rules; it is cut off");
}

static bool fail_for_symbol(const grammar *g, uint64_t symbol, diagnostics *log)
{
    log->file = g->paths.sequence;
    for (size_t i = 0; i < 2 * g->rule_count; i++)
        if (g->pairs[i] == symbol) log->file = g->paths.rules;
    if (symbol < g->alphabet_size) {
        return fail(log, NO_LINE,
                    "symbol %" PRIu64 " is a letter but no byte value; dulse reads only grammars "
                    "of bytes, not of integers",
                    symbol);
    }
    return fail(log, NO_LINE,
                "symbol %" PRIu64 " is not defined, as there are only %" PRIu64
                " symbols; %s may be cut off or in another format",
                symbol, (uint64_t)g->alphabet_size + g->rule_count, g->paths.rules);
}

static bool fail_for_grammar(const grammar *g, dulse_status status, uint64_t culprit,
                             diagnostics *log)
{
    log->file = status == DULSE_ERROR_LIMIT ? g->paths.sequence : g->paths.rules;
    switch (status) {
    case DULSE_ERROR_SYMBOL: return fail_for_symbol(g, culprit, log);
    case DULSE_ERROR_CYCLE:
        return fail(log, NO_LINE, "the rules form a cycle: symbol %" PRIu64 " is part of itself",
                    culprit);
    case DULSE_ERROR_LIMIT:
        return fail(log, NO_LINE,
                    "the text has more than 2^62 letters, or its grammar 2^32 symbols, which is "
                    "the most that dulse takes");
    default: return fail_for_status(log, status);
    }
}

static dulse_string *string_of(const grammar *g, diagnostics *log)
{
    dulse_strings *collection = dulse_strings_new();
    dulse_string *string = NULL;
    uint64_t culprit = 0;
    const dulse_status status =
        collection ? dulse_string_from_rules(collection, g->alphabet_size, g->pairs, g->rule_count,
                                             g->sequence, g->sequence_length, &string, &culprit)
                   : DULSE_ERROR_MEMORY;
    if (status != DULSE_OK) fail_for_grammar(g, status, culprit, log);
    dulse_strings_free(collection);
    return string;
}

dulse_string *repair_read(repair_paths paths, diagnostics *log)
{
    grammar g = {.paths = paths};
    buffer rules = {0}, sequence = {0};
    dulse_string *string = read_rules(&g, &rules, log) && read_sequence(&g, &sequence, log)
                               ? string_of(&g, log)
                               : NULL;
    buffer_free(&rules);
    buffer_free(&sequence);
    return string;
}
