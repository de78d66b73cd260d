/* The declarations of release 0.1. Never change this file. */
#ifndef DULSE_SEAWEED_H
#define DULSE_SEAWEED_H
#include <dulse.h>
#ifdef __cplusplus
extern "C" {
#endif
typedef struct dulse_seaweed dulse_seaweed;
typedef enum dulse_metric {
    DULSE_METRIC_EDITS = 0,
    DULSE_METRIC_INDELS = 1
} dulse_metric;
typedef enum dulse_comb_method {
    DULSE_COMB_AUTO = 0,
    DULSE_COMB_CELLS = 1,
    DULSE_COMB_SKIPPING = 2
} dulse_comb_method;
typedef struct dulse_comb_options {
    size_t size;
    dulse_metric metric;
    dulse_comb_method method;
    dulse_isa isa;
    int banded;
    int64_t low, high;
} dulse_comb_options;
/* clang-format off */
#define DULSE_COMB_OPTIONS_INIT {.size = sizeof(dulse_comb_options)}
/* clang-format on */
DULSE_API dulse_status dulse_seaweed_comb(const void *text, size_t text_length, const void *pattern,
                                          size_t pattern_length, const dulse_comb_options *options,
                                          dulse_seaweed **made);
DULSE_API dulse_status dulse_seaweed_new(int64_t first, const uint32_t *targets, size_t count,
                                         dulse_seaweed **made);
DULSE_API const uint32_t *dulse_seaweed_strands(const dulse_seaweed *seaweed, int64_t *first,
                                                size_t *count);
DULSE_API dulse_status dulse_seaweed_multiply(const dulse_seaweed *first,
                                              const dulse_seaweed *second, dulse_isa isa,
                                              dulse_seaweed **made);
DULSE_API dulse_status dulse_seaweed_shift(dulse_seaweed *seaweed, int64_t distance);
DULSE_API dulse_status dulse_seaweed_restrict(const dulse_seaweed *seaweed, int64_t low,
                                              int64_t high, dulse_seaweed **made);
DULSE_API void dulse_seaweed_free(dulse_seaweed *seaweed);
typedef struct dulse_distances dulse_distances;
DULSE_API dulse_status dulse_distances_new(const dulse_seaweed *seaweed, dulse_metric metric,
                                           uint64_t pattern_length, dulse_isa isa,
                                           dulse_distances **made);
DULSE_API uint64_t dulse_distances_get(const dulse_distances *distances, uint64_t from,
                                       uint64_t to);
DULSE_API dulse_status dulse_distances_minima(const dulse_distances *distances, uint64_t from,
                                              uint64_t to, uint64_t first_end, uint64_t last_end,
                                              uint64_t *minima);
DULSE_API void dulse_distances_free(dulse_distances *distances);
typedef struct dulse_puzzle dulse_puzzle;
DULSE_API dulse_status dulse_puzzle_new(uint64_t k, uint64_t overlap, dulse_isa isa,
                                        dulse_puzzle **made);
DULSE_API dulse_status dulse_puzzle_add_piece(dulse_puzzle *puzzle, const void *letters,
                                              size_t length, uint64_t *number);
typedef enum dulse_puzzle_update_kind {
    DULSE_PUZZLE_INSERT = 0,
    DULSE_PUZZLE_DELETE = 1,
    DULSE_PUZZLE_SUBSTITUTE = 2
} dulse_puzzle_update_kind;
typedef struct dulse_puzzle_update {
    dulse_puzzle_update_kind kind;
    uint64_t index;
    uint64_t pattern_piece, text_piece;
} dulse_puzzle_update;
typedef struct dulse_puzzle_start {
    uint64_t start, cost;
} dulse_puzzle_start;
DULSE_API dulse_status dulse_puzzle_apply(dulse_puzzle *puzzle, const dulse_puzzle_update *updates,
                                          size_t count);
DULSE_API dulse_status dulse_puzzle_query(dulse_puzzle *puzzle, const dulse_puzzle_start **starts,
                                          size_t *count);
DULSE_API uint64_t dulse_puzzle_products(const dulse_puzzle *puzzle);
DULSE_API void dulse_puzzle_free(dulse_puzzle *puzzle);
#ifdef __cplusplus
}
#endif
#endif
