/* Seaweed matrices (Tiskin) and Dynamic Puzzle Matching (Charalampopoulos, Kociumaka, Wellnitz).
 *
 * One matrix, of linear size, holds the distances between a pattern and every fragment of a text:
 *
 *     dulse_seaweed *matrix;
 *     dulse_distances *distances;
 *     dulse_seaweed_comb("CCGATCACACC", 11, "GATTACA", 7, NULL, &matrix);
 *     dulse_distances_new(matrix, DULSE_METRIC_EDITS, 7, DULSE_ISA_AUTO, &distances);
 *     dulse_distances_get(distances, 2, 9);       // 1
 *
 * The cell of text letter x and pattern letter y lies on the diagonal x - y, and letters are
 * compared as bytes. A matrix is a permutation of the integers that moves finitely many. Strand a
 * lies between the diagonals a and a + 1, and ends at target(a). The distance from diagonal a
 * before all cells to diagonal b after them is
 *
 *     D[a, b] = 2 * #{i >= a : target(i) < b} + a - b.
 *
 * Under DULSE_METRIC_INDELS, that of the pattern and text[l..r) is D[l, r - m]. Under
 * DULSE_METRIC_EDITS every diagonal and distance of a matrix is doubled, so it is D[2l, 2(r - m)] /
 * 2, and odd diagonals mean nothing.
 *
 * A matrix has less than 2^31 - 1024 strands, and positions lie within 2^56 of 0; beyond that,
 * functions return DULSE_ERROR_LIMIT. Whatever fails sets its *made to NULL. Any number of threads
 * may use one object through const pointers. */
#ifndef DULSE_SEAWEED_H
#define DULSE_SEAWEED_H

#include <dulse.h>

#ifdef __cplusplus
extern "C" {
#endif

/* ---- Matrices ----------------------------------------------------------------------------- */

typedef struct dulse_seaweed dulse_seaweed;

typedef enum dulse_metric {
    DULSE_METRIC_EDITS = 0, /* substitutions, insertions and deletions */
    DULSE_METRIC_INDELS = 1 /* the last two only: both lengths, less twice a common subsequence's */
} dulse_metric;

typedef enum dulse_comb_method {
    DULSE_COMB_AUTO = 0,
    DULSE_COMB_CELLS = 1,   /* every cell, along antidiagonals in vectors */
    DULSE_COMB_SKIPPING = 2 /* Algorithm Seaweed: for w diagonals, O(w^2) searches for a mismatch */
} dulse_comb_method;

/* Start from DULSE_COMB_OPTIONS_INIT. Zero is the default of every other field. */
typedef struct dulse_comb_options {
    size_t size;
    dulse_metric metric;
    dulse_comb_method method;
    dulse_isa isa;
    /* If nonzero, cells outside the diagonals low..high, which are not doubled, count as matches.
     * Distances stay exact where they are less than the way out of the band and back. */
    int banded;
    int64_t low, high;
} dulse_comb_options;

/* clang-format off */
#define DULSE_COMB_OPTIONS_INIT {.size = sizeof(dulse_comb_options)}
/* clang-format on */

/* The matrix of two strings. NULL options are the defaults. */
DULSE_API dulse_status dulse_seaweed_comb(const void *text, size_t text_length, const void *pattern,
                                          size_t pattern_length, const dulse_comb_options *options,
                                          dulse_seaweed **made);

/* The matrix in which strand first + i ends at first + targets[i], and no other moves. Returns
 * DULSE_ERROR_PERMUTATION unless the targets are 0..count - 1 in some order. */
DULSE_API dulse_status dulse_seaweed_new(int64_t first, const uint32_t *targets, size_t count,
                                         dulse_seaweed **made);

/* A matrix in that form. The targets last until it is freed. */
DULSE_API const uint32_t *dulse_seaweed_strands(const dulse_seaweed *seaweed, int64_t *first,
                                                size_t *count);

/* The seaweed product, whose distances are the (min,+) product of the factors', in O(w log w) for w
 * strands. The matrix of a text and the pattern YZ is that of Y times that of Z shifted by -|Y|.
 * The matrix of the text XY is that of X times that of Y shifted by |X|. */
DULSE_API dulse_status dulse_seaweed_multiply(const dulse_seaweed *first,
                                              const dulse_seaweed *second, dulse_isa isa,
                                              dulse_seaweed **made);

/* Moves every strand and its target, in constant time. */
DULSE_API dulse_status dulse_seaweed_shift(dulse_seaweed *seaweed, int64_t distance);

/* The matrix of the same cells if all outside its diagonals low..high were matches, in linear time.
 * Under DULSE_METRIC_EDITS the band l..h of dulse_comb_options is 2l - 1..2h + 1 here. */
DULSE_API dulse_status dulse_seaweed_restrict(const dulse_seaweed *seaweed, int64_t low,
                                              int64_t high, dulse_seaweed **made);

DULSE_API void dulse_seaweed_free(dulse_seaweed *seaweed);

/* ---- Distances ---------------------------------------------------------------------------- */

/* Answers questions about a matrix of a text and a pattern of this length, which it copies. */
typedef struct dulse_distances dulse_distances;

DULSE_API dulse_status dulse_distances_new(const dulse_seaweed *seaweed, dulse_metric metric,
                                           uint64_t pattern_length, dulse_isa isa,
                                           dulse_distances **made);

/* The distance of the pattern and text[from..to), where from <= to <= the text's length. It counts
 * about the square root of the strands, in vectors. UINT64_MAX for NULL or a position past the
 * limit. */
DULSE_API uint64_t dulse_distances_get(const dulse_distances *distances, uint64_t from,
                                       uint64_t to);

/* For each start in from..to - 1, the least distance over the ends first_end..last_end. With all
 * the text's ends that is the start's cost, as dulse_search defines it. */
DULSE_API dulse_status dulse_distances_minima(const dulse_distances *distances, uint64_t from,
                                              uint64_t to, uint64_t first_end, uint64_t last_end,
                                              uint64_t *minima);

DULSE_API void dulse_distances_free(dulse_distances *distances);

/* ---- Dynamic Puzzle Matching -------------------------------------------------------------- */

/* A sequence of pairs of pieces, at first empty. Its pattern is the pairs' first pieces, each laid
 * over the last `overlap` letters of the one before, and its text is made of the second pieces
 * likewise. An update takes O(log pairs) products of about 2 * overlap strands, and combs its pair
 * if that is new.
 *
 * The torsion is the sum, over the pairs, of the difference in length between their pieces. It must
 * not exceed overlap / 2 - k. */
typedef struct dulse_puzzle dulse_puzzle;

DULSE_API dulse_status dulse_puzzle_new(uint64_t k, uint64_t overlap, dulse_isa isa,
                                        dulse_puzzle **made);

/* Copies a piece of up to 2^28 letters, for either side of any number of pairs, and numbers it from
 * 0. Returns DULSE_ERROR_PUZZLE if it is shorter than the overlap. */
DULSE_API dulse_status dulse_puzzle_add_piece(dulse_puzzle *puzzle, const void *letters,
                                              size_t length, uint64_t *number);

typedef enum dulse_puzzle_update_kind {
    DULSE_PUZZLE_INSERT = 0, /* so that the new pair has this index */
    DULSE_PUZZLE_DELETE = 1, /* the pieces are ignored */
    DULSE_PUZZLE_SUBSTITUTE = 2
} dulse_puzzle_update_kind;

/* This struct and the next will not grow. */
typedef struct dulse_puzzle_update {
    dulse_puzzle_update_kind kind;
    uint64_t index; /* from 0, in the sequence as the updates before it leave it */
    uint64_t pattern_piece, text_piece;
} dulse_puzzle_update;

typedef struct dulse_puzzle_start {
    uint64_t start, cost;
} dulse_puzzle_start;

/* Applies a batch of updates, and then recomputes each product that they touch once. Returns
 * DULSE_ERROR_TORSION if the batch would leave too much. On any failure the sequence is unchanged.
 */
DULSE_API dulse_status dulse_puzzle_apply(dulse_puzzle *puzzle, const dulse_puzzle_update *updates,
                                          size_t count);

/* The starts in the text at which the pattern is within k edits, in ascending order. They last
 * until the next query. Returns DULSE_ERROR_PUZZLE if there are fewer than two pairs, or two
 * neighbouring pieces differ where they overlap. */
DULSE_API dulse_status dulse_puzzle_query(dulse_puzzle *puzzle, const dulse_puzzle_start **starts,
                                          size_t *count);

/* How many seaweed products it has computed. */
DULSE_API uint64_t dulse_puzzle_products(const dulse_puzzle *puzzle);

DULSE_API void dulse_puzzle_free(dulse_puzzle *puzzle);

#ifdef __cplusplus
}
#endif

#endif
