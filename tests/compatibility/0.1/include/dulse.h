/* The declarations of release 0.1. Never change this file. */
#ifndef DULSE_H
#define DULSE_H
#include <stddef.h>
#include <stdint.h>
#ifdef __cplusplus
extern "C" {
#endif
#define DULSE_VERSION "0.1.0"
#if defined(__GNUC__)
#define DULSE_API __attribute__((visibility("default")))
#else
#define DULSE_API
#endif
DULSE_API const char *dulse_version(void);
typedef enum dulse_status {
    DULSE_OK = 0,
    DULSE_STOPPED = 1,
    DULSE_ERROR_MEMORY = 2,
    DULSE_ERROR_ARGUMENT = 3,
    DULSE_ERROR_LETTER = 4,
    DULSE_ERROR_LIMIT = 5,
    DULSE_ERROR_ISA = 6,
    DULSE_ERROR_INPUT = 7,
    DULSE_ERROR_OUTPUT = 8,
    DULSE_ERROR_TEMP_FILE = 9,
    DULSE_ERROR_FILE = 10,
    DULSE_ERROR_FORMAT = 11,
    DULSE_ERROR_VERSION = 12,
    DULSE_ERROR_DAMAGED = 13,
    DULSE_ERROR_PAIRS = 14,
    DULSE_ERROR_ENGINE = 15,
    DULSE_ERROR_PERMUTATION = 16,
    DULSE_ERROR_TORSION = 17,
    DULSE_ERROR_PUZZLE = 18,
    DULSE_ERROR_SYMBOL = 19,
    DULSE_ERROR_CYCLE = 20
} dulse_status;
DULSE_API const char *dulse_status_message(dulse_status status);
typedef enum dulse_alphabet {
    DULSE_ALPHABET_DNA = 0,
    DULSE_ALPHABET_IUPAC = 1,
    DULSE_ALPHABET_TEXT = 2,
    DULSE_ALPHABET_BYTES = 3
} dulse_alphabet;
typedef struct dulse_patterns dulse_patterns;
DULSE_API dulse_patterns *dulse_patterns_new(dulse_alphabet alphabet);
DULSE_API dulse_status dulse_patterns_add(dulse_patterns *patterns, const void *letters,
                                          size_t length, uint64_t k);
DULSE_API void dulse_patterns_clear(dulse_patterns *patterns);
DULSE_API void dulse_patterns_free(dulse_patterns *patterns);
typedef struct dulse_texts dulse_texts;
DULSE_API dulse_texts *dulse_texts_new(void);
DULSE_API dulse_status dulse_texts_add(dulse_texts *texts, const void *letters, size_t length,
                                       const char *name);
typedef enum dulse_piece_kind {
    DULSE_PIECE_NONE = 0,
    DULSE_PIECE_MORE = 1,
    DULSE_PIECE_LAST = 2
} dulse_piece_kind;
typedef struct dulse_piece {
    void *letters;
    size_t capacity;
    size_t length;
    dulse_piece_kind kind;
    const char *name;
} dulse_piece;
typedef dulse_status (*dulse_reader)(void *context, dulse_piece *piece);
DULSE_API dulse_status dulse_texts_stream(dulse_texts *texts, dulse_reader reader, void *context);
DULSE_API void dulse_texts_clear(dulse_texts *texts);
DULSE_API void dulse_texts_free(dulse_texts *texts);
typedef struct dulse_index dulse_index;
#define DULSE_INDEX_MAGIC                                                                          \
    "\x89"                                                                                         \
    "dulseix"
DULSE_API dulse_status dulse_index_write(const dulse_texts *texts, dulse_alphabet alphabet,
                                         const char *path);
DULSE_API dulse_status dulse_index_open(const char *path, dulse_index **opened);
DULSE_API dulse_status dulse_texts_add_index(dulse_texts *texts, const dulse_index *index);
DULSE_API dulse_status dulse_texts_add_fragment(dulse_texts *texts, const dulse_index *index,
                                                uint64_t number, uint64_t from, uint64_t to);
DULSE_API dulse_status dulse_patterns_add_fragment(dulse_patterns *patterns,
                                                   const dulse_index *index, uint64_t number,
                                                   uint64_t from, uint64_t to, uint64_t k);
DULSE_API uint64_t dulse_index_count(const dulse_index *index);
DULSE_API dulse_status dulse_index_get(const dulse_index *index, uint64_t number,
                                       const void **letters, size_t *length, const char **name);
DULSE_API void dulse_index_close(dulse_index *index);
typedef struct dulse_hit {
    uint64_t pattern;
    uint64_t text;
    uint64_t start;
    uint64_t end;
    uint64_t cost;
    const char *text_name;
    const char *cigar;
    char strand;
} dulse_hit;
typedef struct dulse_range {
    uint64_t pattern;
    uint64_t text;
    uint64_t first;
    uint64_t step;
    uint64_t count;
    const char *text_name;
    char strand;
} dulse_range;
typedef struct dulse_rows {
    const dulse_hit *hits;
    size_t hit_count;
    const dulse_range *ranges;
    size_t range_count;
} dulse_rows;
typedef dulse_status (*dulse_sink)(void *context, const dulse_rows *rows);
DULSE_API dulse_rows *dulse_rows_new(void);
DULSE_API dulse_status dulse_collect(void *collected, const dulse_rows *rows);
DULSE_API void dulse_rows_free(dulse_rows *collected);
typedef enum dulse_report {
    DULSE_REPORT_HITS = 0,
    DULSE_REPORT_ALL = 1,
    DULSE_REPORT_BEST = 2,
    DULSE_REPORT_RANGES = 3,
    DULSE_REPORT_BEST_PER_TEXT = 4
} dulse_report;
typedef enum dulse_mode {
    DULSE_PAIRS = 1,
    DULSE_GLOBAL = 2,
    DULSE_MISMATCHES = 4
} dulse_mode;
#define DULSE_NO_HIT UINT32_MAX
typedef enum dulse_strands {
    DULSE_STRANDS_DEFAULT = 0,
    DULSE_STRANDS_FORWARD = 1,
    DULSE_STRANDS_REVERSE = 2,
    DULSE_STRANDS_BOTH = 3
} dulse_strands;
typedef enum dulse_engine {
    DULSE_ENGINE_AUTO = 0,
    DULSE_ENGINE_SCAN = 1,
    DULSE_ENGINE_SEED = 2,
    DULSE_ENGINE_LV = 3,
    DULSE_ENGINE_PILLAR = 4,
    DULSE_ENGINE_SEAWEED = 5
} dulse_engine;
typedef enum dulse_isa {
    DULSE_ISA_AUTO = 0,
    DULSE_ISA_PORTABLE = 1,
    DULSE_ISA_AVX2 = 2,
    DULSE_ISA_AVX512 = 3,
    DULSE_ISA_NEON = 4
} dulse_isa;
DULSE_API int dulse_isa_available(dulse_isa isa);
DULSE_API size_t dulse_default_threads(void);
typedef struct dulse_stats {
    size_t size;
    dulse_isa isa;
    uint32_t threads;
    uint64_t text_letters;
    uint64_t rows;
    uint64_t patterns_by_engine[8];
    uint64_t lcp_calls;
    uint64_t candidates;
    uint64_t index_queries;
    uint64_t handovers;
    uint64_t seaweed_products;
    uint64_t puzzle_queries;
    uint64_t seaweed_pushes;
    uint64_t seaweed_strands;
    uint64_t ipm_calls;
    uint64_t suffix_tables;
    uint64_t break_cases, repetitive_cases, periodic_cases;
    uint64_t window_letters;
    uint64_t planning_nanoseconds, reading_nanoseconds, delivering_nanoseconds;
} dulse_stats;
/* clang-format off */
#define DULSE_STATS_INIT {.size = sizeof(dulse_stats)}
/* clang-format on */
typedef dulse_status (*dulse_watch)(void *context);
typedef struct dulse_options {
    size_t size;
    dulse_report report;
    dulse_strands strands;
    dulse_engine engine;
    dulse_isa isa;
    size_t threads;
    uint64_t modes;
    uint64_t *counts;
    uint32_t *costs;
    uint8_t *texts_hit;
    dulse_stats *stats;
    dulse_watch watch;
    void *watch_context;
} dulse_options;
/* clang-format off */
#define DULSE_OPTIONS_INIT {.size = sizeof(dulse_options)}
/* clang-format on */
DULSE_API dulse_status dulse_search(const dulse_patterns *patterns, const dulse_texts *texts,
                                    const dulse_options *options, dulse_sink sink, void *context);
#ifdef __cplusplus
}
#endif
#endif
