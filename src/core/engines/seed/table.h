/* The q-grams of a group of needles, in a hash table behind a Bloom filter. A search samples the
 * text's q-grams, at most a stride apart.
 *
 * Why nothing is lost.
 *  - An exact seed of at least q + stride - 1 letters covers a sample, and that is one of the
 *    seed's first `stride` q-grams, all of which are here.
 *  - For inexact seeds the stride is 1, and the first q letters of every variant are here.
 *  - In place of the needle, the text may be cut: into blocks, which are samples that do not
 *    overlap. An edit spoils at most one, and every q-gram of the needle is here.
 * Keys are made of symbols, and a text letter that matches a code has a symbol of that code, unless
 * it is a wildcard, which the search expands. */
#ifndef DULSE_CORE_ENGINES_SEED_TABLE_H
#define DULSE_CORE_ENGINES_SEED_TABLE_H

#include "core/engines/engine.h"

typedef struct seed_entry {
    uint32_t hash;
    uint32_t next; /* in the same bucket; 0 ends the chain */
    unsigned needle : 31, repeats : 1;
    /* The seed's offset * MAX_STRIDE + the q-gram's offset within the seed; or if it repeats,
     * the number of its extent. */
    uint32_t origin;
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
    struct halves_table *halves; /* in place of all that, if the shape says so */
} seed_table;

static inline extent extent_of(const seed_table *t, const seed_entry *e)
{
    if (e->repeats) return ((const extent *)t->extents.data)[e->origin];
    const uint32_t offset = e->origin / MAX_STRIDE + e->origin % MAX_STRIDE;
    return (extent){offset, offset};
}

static inline size_t plane_count_of(const letter_rules *rules)
{
    return codes_are_bases(rules) ? 2 : 4;
}

/* The seed engine's `prepare` and `release`. Every needle has room for the seeds of the shape. */
dulse_status dulse_table_build(group *g, const workload *w);
void dulse_table_free(void *table);

/* Appends to `keys`, of uint32_t, the key of each string of q symbols whose i-th is in sets[i]. */
bool dulse_expand_keys(const uint16_t *sets, unsigned q, size_t plane_count, buffer *keys);

#endif
