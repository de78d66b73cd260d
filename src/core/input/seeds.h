/* The pigeonhole principle: partitions a needle into seeds, of which one must survive.
 *
 * Why nothing is lost. Each edit of an occurrence falls within at most one of a set of disjoint
 * seeds. So of k + 1 seeds one has no edit. And if the seeds are allowed one edit each, it takes
 * two to spoil one: (k + 1) / 2 such seeds, and one exact seed more if k is even, outlast k
 * edits. The surviving seed starts on some diagonal d of the alignment, which with k edits stays
 * within d - k..d + k from its start to its end.
 *
 * A seed keeps its ambiguity codes, and those who look for it try every base that they allow.
 * To bound that work, seeds are placed where there are few. */
#ifndef DULSE_CORE_INPUT_SEEDS_H
#define DULSE_CORE_INPUT_SEEDS_H

#include "core/index/suffixes.h"

/* How the needles of a group are divided. */
typedef struct partition {
    size_t length; /* of each seed; 0 if there are none, and every start is a candidate */
    bool inexact;  /* seeds may have one edit */
} partition;

static inline size_t seed_count(size_t k, bool inexact)
{
    return inexact ? k / 2 + 1 : k + 1;
}

static inline bool seed_may_differ(size_t seed, size_t k, bool inexact)
{
    return inexact && seed < (k + 1) / 2;
}

/* The greatest length, up to `most`, that the needle's seeds can have. Shorter ones fit too. */
size_t dulse_longest_seeds(needle n, bool ambiguous, bool inexact, size_t most);

/* Where each seed begins, in `offsets`; NULL if memory runs out. */
const uint32_t *dulse_place_seeds(needle n, bool ambiguous, partition cut, buffer *offsets);

/* Up to this k, an index's candidates are verified one by one. Beyond it, they need votes. */
#define MOST_STAGED_K ((size_t)15)

/* More votes mean shorter seeds, which occur more often, but fewer bands to verify. */
static inline size_t votes_for(size_t k)
{
    return k > MOST_STAGED_K ? k / 16 + 4 : 1;
}

#define LONGEST_SEED ((size_t)32) /* more letters would gain nothing */
#define MOST_VARIANTS (3 * LONGEST_SEED)

/* Returns their number. The first is the seed as it is. */
size_t dulse_list_variants(const uint8_t *seed, size_t length, bool may_differ, variant *variants);

#define MAX_STRIDE 16U

/* How seeds are found without an index: by q-grams of the text, at most a stride apart. */
typedef struct seed_shape {
    partition cut;
    unsigned q, stride;
    bool checks_seeds; /* a q-gram counts only if its whole seed is there */
    bool in_blocks;    /* for needles without ambiguity codes; the cut's length is then q */
    bool in_halves;    /* for inexact seeds under `dna`; see halves.h */
} seed_shape;

/* The fewest blocks that an occurrence has intact. It has at least length - k letters. */
static inline size_t intact_blocks(needle n, seed_shape shape)
{
    return floor_sub(floor_sub(n.length + 1, n.k + shape.q) / shape.stride, n.k);
}

/* The longest blocks that do not overlap at this stride. */
static inline seed_shape block_shape(unsigned stride, unsigned most_q)
{
    const unsigned q = (unsigned)min_size(SAMPLE_PERIOD / ceil_div(SAMPLE_PERIOD, stride), most_q);
    return (seed_shape){{q, false}, q, stride, .in_blocks = true};
}

#endif
