/* Compressed and dynamic strings, which dulse_search takes as they are.
 *
 * A collection keeps its strings as one grammar, in which equal parts are stored once:
 *
 *     dulse_strings *collection = dulse_strings_new();
 *     dulse_string *genome, *left, *right, *swapped;
 *     dulse_string_make(collection, letters, length, &genome);
 *     dulse_string_split(genome, 1000, &left, &right);
 *     dulse_string_concat(right, left, &swapped);
 *     dulse_texts_add_string(texts, swapped, "swapped");
 *
 * A string never changes, and is valid until it is itself freed. It has up to 2^62 letters; past
 * that, functions return DULSE_ERROR_LIMIT. Whatever fails sets its results to NULL. All functions
 * may be called from many threads at once, also on one collection and during a search.
 *
 * Times are for strings of N letters. They are expected times, over hashes that no input is likely
 * to defeat; answers never depend on a hash. */
#ifndef DULSE_STRINGS_H
#define DULSE_STRINGS_H

#include <dulse.h>

#ifdef __cplusplus
extern "C" {
#endif

#define DULSE_LONGEST_STRING (UINT64_C(1) << 62)

/* ---- Collections -------------------------------------------------------------------------- */

typedef struct dulse_strings dulse_strings;
typedef struct dulse_string dulse_string;

/* Returns NULL if memory runs out. */
DULSE_API dulse_strings *dulse_strings_new(void);

/* The bytes that the strings not yet freed take together. */
DULSE_API uint64_t dulse_strings_size(dulse_strings *collection);

/* Its strings stay valid, and it goes with the last of them. */
DULSE_API void dulse_strings_free(dulse_strings *collection);

/* A string of these letters, of which there may be none, in O(length). */
DULSE_API dulse_status dulse_string_make(dulse_strings *collection, const void *letters,
                                         size_t length, dulse_string **made);

/* In O(log N). Both are of one collection. */
DULSE_API dulse_status dulse_string_concat(const dulse_string *left, const dulse_string *right,
                                           dulse_string **made);

/* The first `at` letters and the rest, in O(log N). Either result may be NULL if it is not wanted.
 */
DULSE_API dulse_status dulse_string_split(const dulse_string *string, uint64_t at,
                                          dulse_string **left, dulse_string **right);

/* Brings a string from another collection, or from an archive, without expanding it. */
DULSE_API dulse_status dulse_string_copy(dulse_strings *collection, const dulse_string *string,
                                         dulse_string **made);

/* The string of a grammar as RePair writes it. Symbols below `alphabet_size` are byte values, and
 * rule i makes symbol alphabet_size + i the two symbols pairs[2i] and pairs[2i + 1]. The grammar
 * may have any depth, and its rules any order. On DULSE_ERROR_SYMBOL or DULSE_ERROR_CYCLE, *culprit
 * is set to the symbol at fault, unless it is NULL. */
DULSE_API dulse_status dulse_string_from_rules(dulse_strings *collection, uint32_t alphabet_size,
                                               const uint32_t *pairs, size_t rule_count,
                                               const uint32_t *sequence, size_t sequence_length,
                                               dulse_string **made, uint64_t *culprit);

/* Gives back the memory that no other string needs. */
DULSE_API void dulse_string_free(dulse_string *string);

/* ---- The PILLAR operations. Letters are compared as bytes. -------------------------------- */

/* The letters from..to - 1. This struct and the next will not grow. */
typedef struct dulse_fragment {
    const dulse_string *string;
    uint64_t from, to;
} dulse_fragment;

/* first, first + step, ... */
typedef struct dulse_progression {
    uint64_t first, step, count;
} dulse_progression;

DULSE_API uint64_t dulse_string_length(const dulse_string *string);

/* Copies the letters out, in O(their number + log N). */
DULSE_API dulse_status dulse_fragment_read(dulse_fragment fragment, void *letters);

/* The longest common prefix, and suffix, of two fragments of one collection, in O(log N). */
DULSE_API dulse_status dulse_fragment_lcp(dulse_fragment a, dulse_fragment b, uint64_t *length);
DULSE_API dulse_status dulse_fragment_lcs(dulse_fragment a, dulse_fragment b, uint64_t *length);

/* Where a pattern, which is not empty, occurs in a text of the same collection and at most twice
 * its length, in O(log^2 N). Positions count from the text's `from`. */
DULSE_API dulse_status dulse_fragment_ipm(dulse_fragment pattern, dulse_fragment text,
                                          dulse_progression *found);

/* ---- Searching ---------------------------------------------------------------------------- */

/* Adds a string as a text. Its rows are those of its letters, but parts that repeat are searched
 * once. The string and the name, which may be NULL, are borrowed until the batch is cleared or
 * freed.
 *
 * Under DULSE_PAIRS alone it is searched letter by letter. The engines
 * from DULSE_ENGINE_LV on work on the grammar itself, if there are no modes. A search in which a
 * count would reach 2^64 returns DULSE_ERROR_LIMIT. */
DULSE_API dulse_status dulse_texts_add_string(dulse_texts *texts, const dulse_string *string,
                                              const char *name);

/* Adds a string as a pattern, and borrows it likewise.
 *
 * One of over 2^28 letters cannot be expanded. A search then returns DULSE_ERROR_LIMIT if it has
 * modes, asks for the scan or seed engine, or meets an ambiguity code that could match: in that
 * pattern, or under DULSE_ALPHABET_IUPAC in a text. This call returns it if k is over 2^28 too. */
DULSE_API dulse_status dulse_patterns_add_string(dulse_patterns *patterns,
                                                 const dulse_string *string, uint64_t k);

/* ---- Archives ----------------------------------------------------------------------------- */

/* Texts and their names as one grammar in a file. */
typedef struct dulse_archive dulse_archive;

/* The first 8 bytes of every archive. */
#define DULSE_ARCHIVE_MAGIC                                                                        \
    "\x89"                                                                                         \
    "dulsegr"

/* Compresses a batch, in memory that depends on the grammar and the names alone. The file appears
 * under its name only when complete; on failure, any old one stays as it was. */
DULSE_API dulse_status dulse_archive_write(const dulse_texts *texts, const char *path);

/* Reads and verifies the whole file. */
DULSE_API dulse_status dulse_archive_open(const char *path, dulse_archive **opened);

/* How many texts an archive has, and one of them. Either result may be NULL. They last until the
 * archive is closed, and are not to be freed. The string is of no collection: it can be read and
 * searched, and dulse_string_copy makes one for the other functions. */
DULSE_API uint64_t dulse_archive_count(const dulse_archive *archive);
DULSE_API dulse_status dulse_archive_get(const dulse_archive *archive, uint64_t number,
                                         const dulse_string **string, const char **name);

DULSE_API void dulse_archive_close(dulse_archive *archive);

#ifdef __cplusplus
}
#endif

#endif
