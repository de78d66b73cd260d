/* The q-grams of a group of needles, in a hash table behind a Bloom filter. A pass samples the
 * text's q-grams, at most a stride apart.
 *
 * Why nothing is lost.
 *  - An exact piece of at least q + stride - 1 letters covers a sample, and that is one of the
 *    piece's first `stride` q-grams, all of which are here.
 *  - For inexact pieces the stride is 1, and the first q letters of every variant are here.
 *  - In place of the needle, the text may be cut: into blocks, which are samples that do not
 *    overlap. An edit spoils at most one, and every q-gram of the needle is here.
 * Keys are made of symbols, and a text letter that matches a code has a symbol of that code, unless
 * it is a wildcard, which the pass expands. */
#ifndef DULSE_CORE_ENGINES_SEED_TABLE_H
#define DULSE_CORE_ENGINES_SEED_TABLE_H

#include "core/input/patterns.h"
#include "core/input/seeds.h"

#define MAX_STRIDE 16U

typedef struct seed_shape {
    cutting cut;
    unsigned q, stride;
    bool checks_pieces; /* a q-gram counts only if its whole piece is there */
    bool in_blocks;     /* for needles without ambiguity codes; the cut's length is then q */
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

typedef struct seed_entry {
    uint32_t hash;
    uint32_t next; /* in the same bucket; 0 ends the chain */
    unsigned needle : 31, repeats : 1;
    /* The piece's offset * MAX_STRIDE + the q-gram's offset within the piece; or if it repeats,
     * the number of its extent. */
    uint32_t place;
} seed_entry;

/* A q-gram that a needle has many times in a row, as in poly-A, has one entry for all its offsets
 * from the first to the last. */
typedef struct extent {
    uint32_t first, last;
} extent;

typedef struct seed_table {
    seed_shape shape;
    size_t plane_count;
    qgram_filter filter;
    uint32_t *buckets;
    unsigned bucket_shift;
    buffer entries; /* of seed_entry, from 1 on */
    buffer extents;
} seed_table;

static inline extent extent_of(const seed_table *t, const seed_entry *e)
{
    if (e->repeats) return ((const extent *)t->extents.data)[e->place];
    const uint32_t offset = e->place / MAX_STRIDE + e->place % MAX_STRIDE;
    return (extent){offset, offset};
}

static inline size_t plane_count_of(const letter_rules *rules)
{
    return codes_are_bases(rules) ? 2 : 4;
}

/* Every needle has room for the shape's pieces. The table must be freed even if this fails. */
dulse_status dulse_table_build(seed_table *t, const dulse_patterns *patterns,
                               const uint32_t *needles, size_t count, seed_shape shape);
void dulse_table_free(seed_table *t);

/* Appends to `keys`, of uint32_t, the key of each string of q symbols whose i-th is in sets[i]. */
bool dulse_expand_keys(const uint16_t *sets, unsigned q, size_t plane_count, buffer *keys);

#endif
