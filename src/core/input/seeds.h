/* Cuts a needle into pieces of which one must survive.
 *
 * Why nothing is lost. Each edit of an occurrence falls within at most one of a set of disjoint
 * pieces. So of k + 1 pieces one has no edit. And if the pieces are allowed one edit each, it takes
 * two to spoil one: (k + 1) / 2 such pieces, and one exact piece more if k is even, outlast k
 * edits. The surviving piece starts on some diagonal d of the alignment, which with k edits stays
 * within d - k..d + k from its start to its end.
 *
 * A piece keeps its ambiguity codes, and those who look for it try every base that they allow.
 * To bound that work, pieces are placed where there are few. */
#ifndef DULSE_CORE_INPUT_SEEDS_H
#define DULSE_CORE_INPUT_SEEDS_H

#include "base/buffer.h"
#include "simd/kernels.h"

/* How the needles of a group are cut. */
typedef struct cutting {
    size_t length; /* of each piece; 0 if there are none, and every start is a candidate */
    bool inexact;  /* pieces may have one edit */
} cutting;

static inline size_t piece_count(size_t k, bool inexact)
{
    return inexact ? k / 2 + 1 : k + 1;
}

static inline bool piece_may_differ(size_t piece, size_t k, bool inexact)
{
    return inexact && piece < (k + 1) / 2;
}

/* The greatest length, up to `most`, that the needle's pieces can have. Shorter ones fit too. */
size_t dulse_longest_pieces(needle n, bool ambiguous, bool inexact, size_t most);

/* Where each piece begins, in `offsets`; NULL if memory runs out. */
const uint32_t *dulse_place_pieces(needle n, bool ambiguous, cutting cut, buffer *offsets);

/* How the text may begin where a piece survives: `head` of the piece's codes, then `gap` (0 or 1)
 * letters that differ from the next, then its codes from `resume` on, to `length` letters in all.
 */
typedef struct variant {
    const uint8_t *codes;
    uint8_t head, gap, resume, length;
} variant;

#define LONGEST_PIECE ((size_t)32) /* more letters would gain nothing */
#define MOST_VARIANTS (3 * LONGEST_PIECE)

/* Returns their number. The first is the piece as it is. */
size_t dulse_list_variants(const uint8_t *piece, size_t length, bool may_differ, variant *variants);

static inline bool is_gap(variant v, size_t letter)
{
    return v.gap && letter == v.head;
}

/* The code that a letter must match; or at the gap, the code that it need not. */
static inline uint8_t variant_code(variant v, size_t letter)
{
    return v.codes[letter < (size_t)v.head + v.gap ? letter : letter - v.head - v.gap + v.resume];
}

#endif
