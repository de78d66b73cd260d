/* Sellers' dynamic program for a short probe, bit-sliced: each bit of a vector works on its own
 * stripe of the text, so one cell of VEC_BITS tables takes five logic operations on AVX-512.
 *
 * D[i][j] is the least edit distance between the first i codes of the probe and text that ends at
 * column j. Neighbouring cells differ by -1, 0 or 1, and only these differences are kept, as in
 * Myers (1999). A counter adds them up along the last row.
 *
 * A stripe computes the diagonals 0..stride + k - 1. An alignment with k edits moves over at most
 * k + 1 neighbouring diagonals, so it lies wholly in the band of the stripe that holds its lowest
 * one. Cells that border the band are overestimated, which creates no false end. */
#include "simd/per_isa.h"

/* Rows whose differences stay in registers, and columns whose planes stay in the first cache. */
#define TILE_ROWS (VEC_REGISTERS == 32 ? 8 : 4)
#define BLOCK_COLUMNS (4096 / VEC_BYTES)
#define MAX_COUNTER_BITS 32

typedef struct delta {
    vec plus, minus;
} delta;

/* One rectangle of the table. `down` holds the differences on its left edge and `across` those on
 * its top edge; they become its right and bottom edges. */
typedef struct tile {
    const vec *mismatch[TILE_ROWS];
    delta *down, *across;
    size_t width; /* even */
    fetching *upcoming;
} tile;

/* For each two columns of a tile: as many as the memory delivers in that time. */
#define FETCHED_LINES ((size_t)3)

/* One cell. `grows` is whether it exceeds its diagonal neighbour.
 *
 * The two orders compute the same. AVX-512's ternary logic overwrites an operand, and taking them
 * in turn brings every value of `down` back to its register with no copy. */
KERNEL_INLINE void cell(vec mismatch, delta *down, delta *across, bool odd_column)
{
    const delta left = *down, top = *across;
    const vec grows = vec_without_either(mismatch, left.minus, top.minus);
    across->minus = vec_without(left.plus, grows);
    down->minus = vec_without(top.plus, grows);
    if (odd_column) {
        across->plus = vec_or_without(left.minus, grows, left.plus);
        down->plus = vec_without_or(grows, top.plus, top.minus);
    } else {
        down->plus = vec_or_without(top.minus, grows, top.plus);
        across->plus = vec_without_or(grows, left.plus, left.minus);
    }
}

KERNEL_INLINE void sweep_rows(const tile *t, size_t height, bool topmost)
{
    const vec *mismatch[TILE_ROWS];
    delta down[TILE_ROWS];
    UNROLLED
    for (size_t row = 0; row < height; row++) {
        mismatch[row] = t->mismatch[row];
        down[row] = t->down[row];
    }
    delta *const edge = t->across;
    const delta level = {vec_zero(), vec_zero()};
    const size_t step = t->upcoming->done < t->upcoming->count ? 64 * FETCHED_LINES : 0;
    const uint8_t *const letters = t->upcoming->letters;
    size_t fetched = t->upcoming->done;
    for (size_t column = 0, width = t->width; column < width; column += 2, fetched += step) {
        UNROLLED
        for (size_t line = 0; line < FETCHED_LINES; line++)
            vec_prefetch(letters, fetched + 64 * line);
        delta even = topmost ? level : edge[column], odd = topmost ? level : edge[column + 1];
        UNROLLED
        for (size_t row = 0; row < height; row++) {
            cell(mismatch[row][column], &down[row], &even, false);
            cell(mismatch[row][column + 1], &down[row], &odd, true);
        }
        edge[column] = even;
        edge[column + 1] = odd;
    }
    UNROLLED
    for (size_t row = 0; row < height; row++)
        t->down[row] = down[row];
    t->upcoming->done = fetched;
}

static void sweep_tile(const tile *t, size_t height, bool topmost)
{
    UNROLLED
    for (size_t constant = TILE_ROWS; constant > 0; constant--) {
        if (height != constant) continue;
        if (topmost)
            sweep_rows(t, constant, true);
        else
            sweep_rows(t, constant, false);
    }
}

static size_t round_to_even(size_t n)
{
    return n + n % 2;
}

/* Takes columns first..last - 1 through every row of the band. Each tile begins further right
 * than the one above, so `across` ends up holding the staircase that leads to the last row. */
static void sweep_block(const stripes *window, needle probe, size_t first, size_t last, delta *down,
                        delta *across)
{
    size_t covered = first; /* by the tile above */
    for (size_t top = 0; top < probe.length && top < last; top += TILE_ROWS) {
        const size_t height = probe.length - top < TILE_ROWS ? probe.length - top : TILE_ROWS;
        const size_t band_end = round_to_even(window->stride + probe.k + top + height);
        const size_t from = top > first ? top : first, to = band_end < last ? band_end : last;
        if (to <= from) continue;
        for (size_t column = covered; top > 0 && column < to; column++)
            across[column - first] = (delta){vec_ones(), vec_zero()};
        covered = to;

        tile t;
        t.down = down + top;
        t.across = across + (from - first);
        t.width = to - from;
        t.upcoming = window->upcoming;
        for (size_t row = 0; row < height; row++)
            t.mismatch[row] = (const vec *)window->planes +
                              class_of(probe.codes[top + row]) * window->pitch + from;
        sweep_tile(&t, height, top == 0);
    }
}

static void add_ends(const stripes *window, vec within_k, size_t column, position_set ends)
{
    uint64_t words[VEC_WORDS];
    vec_store(words, within_k);
    for (uint64_t bytes = vec_equal(within_k, vec_zero()) ^ VEC_ALL_BYTES; bytes;) {
        const size_t word = (size_t)__builtin_ctzll(bytes) / 8;
        bytes &= ~(UINT64_C(0xFF) << (8 * word));
        for (uint64_t bits = words[word]; bits; bits &= bits - 1) {
            const size_t stripe = 64 * word + (size_t)__builtin_ctzll(bits);
            const size_t end = stripe * window->stride + column + 1;
            if (end > window->length) return;
            ends.bits[end / 64] |= UINT64_C(1) << (end % 64);
            ends.summary[end / 4096] |= UINT64_C(1) << (end / 64 % 64);
        }
    }
}

/* Adds up the differences in a two's-complement counter of cost - k - 1, one vector per bit, and
 * notes in `within_k` its sign at each column. Returns whether any was negative. */
KERNEL_INLINE bool count_bits(vec *counter, size_t bits, const delta *across, size_t width,
                              vec *within_k)
{
    vec value[MAX_COUNTER_BITS], any = vec_zero();
    for (size_t b = 0; b < bits; b++)
        value[b] = counter[b];
    for (size_t column = 0; column < width; column++) {
        const vec minus = across[column].minus;
        vec carry = vec_or(across[column].plus, minus);
        UNROLLED
        for (size_t b = 0; b < bits; b++) {
            const vec next = vec_and_xor(carry, value[b], minus);
            value[b] = vec_xor(value[b], carry);
            carry = next;
        }
        within_k[column] = value[bits - 1];
        any = vec_or(any, value[bits - 1]);
    }
    for (size_t b = 0; b < bits; b++)
        counter[b] = value[b];
    return vec_any(any);
}

static bool count(vec *counter, size_t bits, const delta *across, size_t width, vec *within_k)
{
    switch (bits) {
    case 4: return count_bits(counter, 4, across, width, within_k);
    case 5: return count_bits(counter, 5, across, width, within_k);
    case 6: return count_bits(counter, 6, across, width, within_k);
    case 8: return count_bits(counter, 8, across, width, within_k);
    case 11: return count_bits(counter, 11, across, width, within_k);
    case 16: return count_bits(counter, 16, across, width, within_k);
    default: return count_bits(counter, MAX_COUNTER_BITS, across, width, within_k);
    }
}

/* The narrowest of count()'s counters that holds -k - 1..length - k - 1. */
static size_t counter_bits(needle probe)
{
    static const size_t widths[] = {4, 5, 6, 8, 11, 16};
    for (size_t i = 0; i < sizeof widths / sizeof *widths; i++) {
        const size_t half = (size_t)1 << (widths[i] - 1);
        if (probe.k < half && probe.length - probe.k <= half) return widths[i];
    }
    return MAX_COUNTER_BITS;
}

void DULSE_PER_ISA(dulse_sweep)(const stripes *window, needle probe, void *scratch,
                                position_set ends)
{
    delta *const down = scratch;
    for (size_t row = 0; row < probe.length; row++)
        down[row] = (delta){vec_ones(), vec_zero()};
    const size_t bits = counter_bits(probe);
    vec counter[MAX_COUNTER_BITS];
    for (size_t b = 0; b < bits; b++)
        counter[b] = (probe.length - probe.k - 1) >> b & 1U ? vec_ones() : vec_zero();

    const size_t columns = round_to_even(window->stride + probe.k + probe.length);
    for (size_t first = 0; first < columns; first += BLOCK_COLUMNS) {
        const size_t width = columns - first < BLOCK_COLUMNS ? columns - first : BLOCK_COLUMNS;
        delta across[BLOCK_COLUMNS];
        vec within_k[BLOCK_COLUMNS];
        sweep_block(window, probe, first, first + width, down, across);
        if (!count(counter, bits, across, width, within_k)) continue;
        for (size_t column = 0; column < width; column++)
            if (vec_any(within_k[column])) add_ends(window, within_k[column], first + column, ends);
    }
}
