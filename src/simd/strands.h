/* The kernels on permutations, as src/seaweed/ sees them: one table per instruction set. Scratch
 * memory is the caller's, aligned for any vector. */
#ifndef DULSE_SIMD_STRANDS_H
#define DULSE_SIMD_STRANDS_H

#include "simd/kernels.h"

/* The cells of a pattern against a text whose diagonal x - y lies in low..high. */
typedef struct combing {
    const uint8_t *text, *pattern;
    int64_t text_length, pattern_length;
    int64_t blanks_before, blanks_after; /* letters that match nothing, around text[] and counted in
                                            its length */
    int64_t low, high;
    bool substitutions; /* cost 1, not 2; there are then two strands in each gap of diagonals */
} combing;

static inline size_t strands_of(const combing *c)
{
    return (size_t)(c->high - c->low + 2) * (c->substitutions ? 2 : 1);
}

static inline size_t comb_scratch_size(const combing *c)
{
    return ((size_t)(c->text_length + c->pattern_length) + 2 * strands_of(c)) * sizeof(uint32_t) +
           12 * MAX_VECTOR_BYTES;
}

/* Two permutations of 0..count - 1. */
typedef struct factors {
    const uint32_t *first, *second;
    size_t count;
    size_t first_reach,
        second_reach; /* about how far their strands move; only speed depends on these */
} factors;

static inline size_t product_scratch_size(size_t count)
{
    return 16 * count * sizeof(uint32_t) + 512 * MAX_VECTOR_BYTES;
}

/* A permutation of at least one strand, and a bit for each: strand i has bit first_bit - i. */
typedef struct pushing {
    const uint32_t *targets;
    size_t count, first_bit;
    uint64_t *rises;
    uint64_t *pool;   /* scratch, with one word more */
    uint32_t *onward; /* likewise */
} pushing;

typedef struct strand_kernels {
    /* Sets targets[i] to where strand i ends. */
    void (*comb)(const combing *c, void *scratch, uint32_t *targets);

    /* The seaweed product, for a count below 2^31. */
    void (*multiply)(const factors *f, void *scratch, uint32_t *product);

    /* Takes the rises of a vector of distances back through the matrix. */
    void (*push)(const pushing *p);

    /* How many values are below the bound. All are below 2^31, and a vector more can be read. */
    size_t (*count_below)(const uint32_t *values, size_t count, uint32_t bound);
} strand_kernels;

DULSE_DECLARE_PER_ISA(strand_kernels, dulse_strand_kernels);

/* For an instruction set that is available. */
static inline const strand_kernels *strand_kernels_for(dulse_isa isa)
{
    isa = dulse_isa_resolve(isa);
    return DULSE_SELECT(dulse_strand_kernels, isa);
}

#endif
