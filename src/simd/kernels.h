/* The search kernels as the rest of the library sees them: one table per instruction set.
 * A kernel allocates nothing. Scratch memory is the caller's, aligned to MAX_VECTOR_BYTES. */
#ifndef DULSE_SIMD_KERNELS_H
#define DULSE_SIMD_KERNELS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include "base/numbers.h"
#include "simd/isa.h"

/* How letters become codes, and when a pattern code p matches a text code t. */
typedef enum match_rule {
    MATCH_SUBSET,  /* codes are sets of bases, and t lies within p */
    MATCH_OVERLAP, /* codes are sets of bases, and t meets p */
    MATCH_FOLDED,  /* codes are the letters in lower case, and t equals p */
    MATCH_EQUAL    /* codes are the letters, and t equals p */
} match_rule;

typedef struct letter_rules {
    match_rule rule;
    uint8_t not_a_base;   /* the code of a text letter that is no IUPAC code */
    uint8_t bases[32];    /* the code of the letter 0x40 + i, and of its lower case */
    uint8_t sketches[32]; /* the four bits that stripes keep of any letter with these low bits */
    uint8_t symbols[32];  /* likewise for q-grams: two or four bits, the first of them highest */
    uint8_t code_symbols[32]; /* the same for a code */
} letter_rules;

#define SYMBOL_IS_WILDCARD 1 /* the letter also matches pattern codes that lack its symbol */

static inline bool codes_are_bases(const letter_rules *rules)
{
    return rules->rule == MATCH_SUBSET || rules->rule == MATCH_OVERLAP;
}

typedef struct base_summary {
    bool valid, ambiguous;
} base_summary;

/* A pattern on one strand. */
typedef struct needle {
    const uint8_t *codes;
    size_t length;
    size_t k; /* at most the length */
} needle;

/* ---- stripes.c and sweep.c: a lossless filter for every start of a window ---- */

/* The filter knows a pattern code only by its class. */
#define CLASS_COUNT 16
#define PLANE_COUNT (CLASS_COUNT + 4)

static inline unsigned class_of(uint8_t code)
{
    return code % CLASS_COUNT;
}

/* Letters that are needed next. Sweeps leave the memory idle, so they fetch these into the cache.
 */
typedef struct fetching {
    const uint8_t *letters;
    size_t count, done;
} fetching;

/* A window of text, cut into one stripe for each bit of a vector. Column c of a class's plane is
 * a vector whose bit s is set if the class cannot match letter s * stride + c. */
typedef struct stripes {
    void *planes;   /* PLANE_COUNT planes, `pitch` vectors apart */
    size_t pitch;   /* at least columns + 3 * MAX_VECTOR_BYTES */
    size_t length;  /* letters in the window */
    size_t stride;  /* at least 2, and more than length / bits in a vector */
    size_t columns; /* the stride, and enough overlap for every sweep */
    fetching *upcoming;
} stripes;

/* A set of positions with a summary, so that a sparse one is quick to list and to empty. */
typedef struct position_set {
    uint64_t *bits;
    uint64_t *summary; /* bit w is set if bits[w] is not zero */
} position_set;

/* ---- verify.c: exact costs for stretches of starts ---- */

/* The starts from..to - 1 of a text whose letters end at `end`. */
typedef struct stretch {
    uint32_t from, to, end;
} stretch;

typedef struct start {
    uint32_t position, cost;
} start;

typedef struct verification {
    const letter_rules *rules;
    const uint8_t *letters; /* what the stretches point into */
    needle needle;
    /* Ascending and disjoint. Each start has at least length - k letters before its text ends. */
    const stretch *stretches;
    size_t stretch_count;
    void *scratch;                       /* of verify_scratch_size() bytes */
    start *found;                        /* room for every start */
    size_t found_count, empty_stretches; /* results */
} verification;

/* ---- bands.c: costs of starts near a seed, for many patterns at once ---- */

#define WIDEST_BAND ((size_t)64)

/* The diagonals of the starts from..to - 1. The needle is not empty, and its text has at least
 * its length in letters from start to - 1 on. */
typedef struct narrow_band {
    needle needle;
    uint32_t from, to;
    uint32_t wanted_from, wanted_to; /* other starts are not listed */
} narrow_band;

typedef struct band_batch {
    const letter_rules *rules;
    const uint8_t *letters;
    const narrow_band *bands;
    size_t count;
    start *found;          /* room for every start */
    uint32_t *found_after; /* receives, for each band, how many were found up to its end */
} band_batch;

/* ---- pairs.c: the cost of each pattern in a text of its own ---- */

/* The codes of a text can be read this far beyond either end. */
#define PAIR_PADDING ((size_t)384)

/* The pattern is at most k longer than the text; for a global alignment, so is the text than the
 * pattern. k is below 64. */
typedef struct pair {
    const uint8_t *pattern, *text; /* codes */
    uint32_t pattern_length, text_length, k;
    uint32_t cost; /* the result; UINT32_MAX if above k */
} pair;

typedef struct diagonal_range {
    int64_t lowest;
    size_t count;
} diagonal_range;

/* Those that an alignment within k can visit. A global one must get back to the text's end. */
static inline diagonal_range pair_diagonals(const pair *p, bool global)
{
    const size_t below = (size_t)p->k + p->pattern_length - p->text_length;
    const size_t above = (size_t)p->k + p->text_length - p->pattern_length;
    if (global) return (diagonal_range){-(int64_t)(below / 2), below / 2 + above / 2 + 1};
    return (diagonal_range){-(int64_t)p->k, p->k + above + 1};
}

typedef struct pair_batch {
    match_rule rule;
    bool global;
    pair *pairs;
    size_t count;
    void *scratch; /* (diagonals + 4) * (k + 4) vectors, for the most of each */
} pair_batch;

/* ---- qgrams.c: which q-grams of a window may be in a table ---- */

/* Bit i of plane p is bit p of the symbol of letter i. */
typedef struct packed_text {
    uint8_t *planes;
    size_t plane_count; /* 2 or 4 */
    size_t pitch;       /* at least length / 8 + PACKED_PADDING */
    size_t length;
} packed_text;

#define PACKED_PADDING ((size_t)88)

/* A key has one field of 32 / plane_count bits for each plane, and q bits are used in each. */
static inline uint32_t qgram_key(const packed_text *text, size_t position, unsigned q)
{
    uint32_t key = 0;
    for (size_t plane = 0; plane < text->plane_count; plane++) {
        uint32_t bits;
        memcpy(&bits, text->planes + plane * text->pitch + position / 8, sizeof bits);
        key |= (bits >> position % 8 & ((1U << q) - 1))
               << (text->plane_count == 2 ? 16 : 8) * plane;
    }
    return key;
}

/* Odd, so that a hash stands for exactly one key. */
#define QGRAM_HASH 0x9E3779B1U
#define QGRAM_PICK 0x2C9277B5U

/* A Bloom filter. A key's hash chooses a word, and the key sets qgram_bits() in it. */
typedef struct qgram_filter {
    uint32_t *words;
    unsigned word_shift; /* 1 to 31 */
    unsigned q, stride;  /* see next_sample */
} qgram_filter;

#define SAMPLE_PERIOD ((size_t)32)

/* The first q-gram from `at` on that is tested. Those are at the multiples of the stride, counted
 * anew in each period. */
static inline size_t next_sample(size_t at, size_t stride)
{
    const size_t offset = (at % SAMPLE_PERIOD + stride - 1) / stride * stride;
    return at - at % SAMPLE_PERIOD + (offset < SAMPLE_PERIOD ? offset : SAMPLE_PERIOD);
}

static inline uint32_t qgram_bits(uint32_t key)
{
    const uint32_t picks = key * QGRAM_PICK;
    return 0x80000000U >> (picks >> 27) | 0x80000000U >> (picks >> 22 & 31);
}

typedef struct qgram {
    uint32_t hash, position;
} qgram;

typedef struct qgram_batch {
    packed_text text;
    qgram_filter filter;
    size_t count;            /* of the letters at which q-grams may begin */
    uint32_t origin;         /* the position of the first of them */
    const uint8_t *upcoming; /* where the letters of the next turn begin */
    qgram *found;            /* room for one more than there can be */
} qgram_batch;

/* ---- extend.c: longest common prefixes, and wavefronts made of them ---- */

typedef struct code_strings {
    match_rule rule;
    const uint8_t *pattern, *text;
    int32_t pattern_length, text_length;
} code_strings;

/* The entry of a wavefront for a diagonal that it does not reach. */
#define UNREACHED (INT32_MIN / 2)

/* ---- rows.c: the table of one alignment, a row of bits at a time ---- */

typedef struct row_block {
    const uint8_t *codes; /* one for each row */
    size_t rows;
    const uint16_t *slots;   /* for each code, the number of its row of `matches` */
    const uint64_t *matches; /* in rows `pitch` words apart */
    size_t pitch, words;     /* multiples of the widest vector */
    uint64_t *plus, *minus;  /* the differences along the row above, and then along the last */
    /* If set, receives two rows for each: the cells that equal their diagonal neighbours, and those
     * that exceed the one above. */
    uint64_t *steps;
} row_block;

/* ---- compare.c: equality of codes ---- */

#define WORD_LETTERS ((int64_t)8)

/* One step of a wavefront that runs from the pattern's end to its beginning. Row r of diagonal i
 * compares the codes before pattern_end - r and text_end + i - r. */
typedef struct backward_step {
    const uint8_t *pattern_end, *text_end;
    int64_t pattern_length, text_length; /* the text's as diagonal 0 has it; both below 2^30 */
    size_t count;                        /* of diagonals; at least a vector of words */
    const int64_t *previous;             /* from -1 to `count` */
    int64_t *rows;
    uint32_t *going; /* room for a vector more than the diagonals */
} backward_step;

#define HALVES_AT_ONCE ((size_t)64)
#define CHECKSUM_LANES ((size_t)4)

typedef struct kernels {
    size_t vector_bytes;

    /* Turns `count` letters into codes. Letters up to `readable` may be read. */
    void (*encode)(const letter_rules *rules, const uint8_t *letters, size_t count, size_t readable,
                   uint8_t *codes);

    /* Writes the codes of a pattern of bases, and after them those of its reverse complement. */
    base_summary (*encode_strands)(const letter_rules *rules, const uint8_t *letters, size_t count,
                                   uint8_t *codes);

    /* Fills the planes of the classes whose bits are set. Reads letters[0, length) only. */
    void (*stripe)(const letter_rules *rules, const uint8_t *letters, unsigned classes,
                   const stripes *window);

    /* Adds to `ends` the end of every occurrence of the probe that starts at k or later, and maybe
     * other positions up to the window's length. Needs k < length, over stride + k + length
     * columns, and 2 * (length + 8) vectors of scratch. */
    void (*sweep)(const stripes *window, needle probe, void *scratch, position_set ends);

    /* Lists the starts in the stretches that cost at most k, in ascending order. */
    void (*verify)(verification *task);
    size_t (*verify_scratch_size)(const letter_rules *rules, needle pattern, size_t widest_stretch);

    /* Wavefront e holds, for each diagonal d, the largest i such that the first i pattern codes and
     * the first i + d text codes are within e edits. Makes its diagonals low..high, which lie in
     * -e..e and within both strings, from wavefront e - 1, and sets the two entries on either side
     * to UNREACHED. Both pointers point at diagonal 0; `previous` is NULL for e = 0. */
    void (*advance)(const code_strings *strings, int32_t low, int32_t high, const int32_t *previous,
                    int32_t *next);

    /* How many codes match, going back from before pattern[i] and text[j]. */
    int32_t (*match_backwards)(const code_strings *strings, int32_t i, int32_t j);

    /* How many of the first `count` codes match the letters, which may be read up to `readable`. */
    size_t (*common_prefix)(const letter_rules *rules, const uint8_t *codes, const uint8_t *letters,
                            size_t count, size_t readable);

    /* Sets bit i where the code matches text[i], for whole vectors up to `count` or beyond. */
    void (*match_bits)(match_rule rule, uint8_t code, const uint8_t *text, size_t count,
                       uint8_t *bits);

    /* The cells left of the block are taken to exceed the ones above them. */
    void (*fill_rows)(const row_block *block);

    /* How many codes are equal from a and b on, or before them, up to `count`. */
    int64_t (*equal_run)(const uint8_t *a, const uint8_t *b, int64_t count, bool backwards);

    /* Sets bit i where a[i] differs from b[i], for 64 codes a word. */
    void (*unequal_bits)(const uint8_t *a, const uint8_t *b, size_t words, uint64_t *bits);

    /* Takes each diagonal one edit and up to WORD_LETTERS matches further. Of those that were short
     * of the pattern's beginning, lists the ones that reach it or match all that; returns how many.
     */
    size_t (*step_backwards)(const backward_step *step);

    /* Fills the planes from one of the rules' two tables of symbols. Returns whether any letter
     * is a wildcard. */
    bool (*pack)(const uint8_t *table, const uint8_t *letters, const packed_text *text);

    /* Lists, in no order, the samples that pass the filter, and returns their number. */
    size_t (*filter_qgrams)(const qgram_batch *s);

    /* Lists, band by band and in ascending order, the starts that have an alignment within k. Its
     * cost is the start's own if an optimal alignment stays in the band, and never less. */
    void (*verify_bands)(const band_batch *batch);

    /* False only if the needle has no occurrence within the 2k + 1 diagonals from `letters` on.
     * Reads up to a vector beyond both. Under MATCH_OVERLAP the text must have no ambiguity code.
     */
    bool (*has_intact_blocks)(match_rule rule, const needle *n, const uint8_t *letters);

    /* Bit i is set if string i, of so many letters, is within one edit of a prefix of the text. Bit
     * j of a string's or the text's plane belongs to letter j. Takes 1 to HALVES_AT_ONCE strings,
     * and may read that many. */
    uint64_t (*match_halves)(const uint8_t *low_plane, const uint8_t *high_plane, size_t count,
                             const uint16_t text[2], unsigned letters);

    void (*cost_pairs)(const pair_batch *batch);

    uint32_t (*checksum)(const uint8_t *bytes, size_t count);

    /* Of CHECKSUM_LANES blocks in a row, whose size is a multiple of 64. */
    void (*checksum_lanes)(const uint8_t *bytes, size_t size, uint32_t *sums);
} kernels;

DULSE_DECLARE_PER_ISA(kernels, dulse_kernels);

/* For work that a caller's choice of instruction set does not reach. */
static inline const kernels *fastest_kernels(void)
{
    const dulse_isa isa = dulse_isa_resolve(DULSE_ISA_AUTO);
    return DULSE_SELECT(dulse_kernels, isa);
}

#endif
