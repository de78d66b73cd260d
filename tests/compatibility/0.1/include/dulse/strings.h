/* The declarations of release 0.1. Never change this file. */
#ifndef DULSE_STRINGS_H
#define DULSE_STRINGS_H
#include <dulse.h>
#ifdef __cplusplus
extern "C" {
#endif
#define DULSE_LONGEST_STRING (UINT64_C(1) << 62)
typedef struct dulse_strings dulse_strings;
typedef struct dulse_string dulse_string;
DULSE_API dulse_strings *dulse_strings_new(void);
DULSE_API uint64_t dulse_strings_size(dulse_strings *collection);
DULSE_API void dulse_strings_free(dulse_strings *collection);
DULSE_API dulse_status dulse_string_make(dulse_strings *collection, const void *letters,
                                         size_t length, dulse_string **made);
DULSE_API dulse_status dulse_string_concat(const dulse_string *left, const dulse_string *right,
                                           dulse_string **made);
DULSE_API dulse_status dulse_string_split(const dulse_string *string, uint64_t at,
                                          dulse_string **left, dulse_string **right);
DULSE_API dulse_status dulse_string_copy(dulse_strings *collection, const dulse_string *string,
                                         dulse_string **made);
DULSE_API dulse_status dulse_string_from_rules(dulse_strings *collection, uint32_t alphabet_size,
                                               const uint32_t *pairs, size_t rule_count,
                                               const uint32_t *sequence, size_t sequence_length,
                                               dulse_string **made, uint64_t *culprit);
DULSE_API void dulse_string_free(dulse_string *string);
typedef struct dulse_fragment {
    const dulse_string *string;
    uint64_t from, to;
} dulse_fragment;
typedef struct dulse_progression {
    uint64_t first, step, count;
} dulse_progression;
DULSE_API uint64_t dulse_string_length(const dulse_string *string);
DULSE_API dulse_status dulse_fragment_read(dulse_fragment fragment, void *letters);
DULSE_API dulse_status dulse_fragment_lcp(dulse_fragment a, dulse_fragment b, uint64_t *length);
DULSE_API dulse_status dulse_fragment_lcs(dulse_fragment a, dulse_fragment b, uint64_t *length);
DULSE_API dulse_status dulse_fragment_ipm(dulse_fragment pattern, dulse_fragment text,
                                          dulse_progression *found);
DULSE_API dulse_status dulse_texts_add_string(dulse_texts *texts, const dulse_string *string,
                                              const char *name);
DULSE_API dulse_status dulse_patterns_add_string(dulse_patterns *patterns,
                                                 const dulse_string *string, uint64_t k);
typedef struct dulse_archive dulse_archive;
#define DULSE_ARCHIVE_MAGIC                                                                        \
    "\x89"                                                                                         \
    "dulsegr"
DULSE_API dulse_status dulse_archive_write(const dulse_texts *texts, const char *path);
DULSE_API dulse_status dulse_archive_open(const char *path, dulse_archive **opened);
DULSE_API uint64_t dulse_archive_count(const dulse_archive *archive);
DULSE_API dulse_status dulse_archive_get(const dulse_archive *archive, uint64_t number,
                                         const dulse_string **string, const char **name);
DULSE_API void dulse_archive_close(dulse_archive *archive);
#ifdef __cplusplus
}
#endif
#endif
