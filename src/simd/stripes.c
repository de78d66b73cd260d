/* Transposes a window of text into bit planes whose bits run across stripes (see `stripes`).
 * Neighbouring letters land in neighbouring vectors, so the sweep needs no shifts and no carries.
 *
 * Only a four-bit sketch of each letter is kept. A plane may therefore call a mismatch a match,
 * which costs a verification, but never the reverse:
 *  - For bases, bit b of the sketch says that the letter cannot match base b. The plane of a set
 *    of bases is the AND of its members' planes, and N matches everything.
 *  - For other alphabets the sketch is the letter's own class, which ignores case. */
#include "simd/per_isa.h"

#define SKETCH_BITS 4
#define ANY_BASE 15U

/* Exchanges the bits of `low` outside `mask` with the bits of `high` inside it. */
#define SWAP_BITS(low, high, mask, distance)                                                       \
    do {                                                                                           \
        const vec raised = vec_shift_up(high, distance);                                           \
        (high) = vec_select(vec_shift_down(low, distance), high, mask);                            \
        (low) = vec_select(low, raised, mask);                                                     \
    } while (0)

/* Turns letters of eight stripes into one vector for each bit of the sketch, in which bit s of a
 * byte belongs to stripe s. */
KERNEL_INLINE void merge_eight(const vec letters[8], vec low_table, vec high_table,
                               vec bits[SKETCH_BITS])
{
    const vec ascii = vec_bytes(0x7F), pairs = vec_bytes(0x33), singles = vec_bytes(0x55);
    UNROLLED
    for (size_t s = 0; s < 4; s++) {
        const vec low = vec_lookup(low_table, high_table, vec_and(letters[s], ascii));
        const vec high = vec_lookup(low_table, high_table, vec_and(letters[s + 4], ascii));
        bits[s] = vec_or(low, vec_shift_up(high, 4));
    }
    SWAP_BITS(bits[0], bits[2], pairs, 2);
    SWAP_BITS(bits[1], bits[3], pairs, 2);
    SWAP_BITS(bits[0], bits[1], singles, 1);
    SWAP_BITS(bits[2], bits[3], singles, 1);
}

/* First step: vector `group` of each square of VEC_BYTES vectors receives the bits of eight
 * stripes, one column a byte. The squares are written one place late, so that the second step can
 * move them into place as it transposes them. */
KERNEL_INLINE void gather_group(const letter_rules *rules, const uint8_t *letters, stripes window,
                                size_t group, bool near_end, vec *const planes[SKETCH_BITS])
{
    const vec low_table = vec_table(rules->sketches), high_table = vec_table(rules->sketches + 16);
    const size_t first = 8 * group * window.stride;
    for (size_t column = 0; column < window.stride; column += VEC_BYTES) {
        vec loaded[8], bits[SKETCH_BITS];
        UNROLLED
        for (size_t s = 0; s < 8; s++) {
            const size_t at = first + s * window.stride + column;
            if (near_end) {
                loaded[s] = at < window.length ? vec_load_first(letters + at, window.length - at)
                                               : vec_zero();
                continue;
            }
            loaded[s] = vec_load(letters + at);
            /* Eight short streams defeat the hardware's prefetcher; this is one long one. */
            if (s * VEC_BYTES % 64 == 0)
                vec_prefetch(letters, first + 8 * (window.stride + column) + s * VEC_BYTES);
        }
        merge_eight(loaded, low_table, high_table, bits);
        UNROLLED
        for (size_t b = 0; b < SKETCH_BITS; b++)
            planes[b][VEC_BYTES + column + group] = bits[b];
    }
}

/* Second step: transposes a square of bytes, as squares of 16 in each part of 16 vectors. */
static void transpose_square(const vec *from, vec *to)
{
    for (size_t part = 0; part < VEC_PARTS; part++) {
        vec rows[16], mixed[16];
        UNROLLED
        for (size_t i = 0; i < 16; i++)
            rows[i] = from[16 * part + i];
        UNROLLED
        for (size_t round = 0; round < 4; round++) {
            UNROLLED
            for (size_t i = 0; i < 8; i++) {
                mixed[2 * i] = vec_interleave_low(rows[i], rows[i + 8]);
                mixed[2 * i + 1] = vec_interleave_high(rows[i], rows[i + 8]);
            }
            UNROLLED
            for (size_t i = 0; i < 16; i++)
                rows[i] = mixed[i];
        }
        UNROLLED
        for (size_t i = 0; i < 16; i++)
            vec_scatter_parts((uint8_t *)(to + i) + 16 * part, 16 * VEC_BYTES, rows[i]);
    }
}

/* Past its stride, a stripe goes on as the next stripe begins. The last one receives arbitrary
 * bits, which stand for letters beyond the window. */
static void add_overlap(vec *plane, size_t from, stripes window)
{
    for (size_t column = from; column < window.columns; column++) {
        const vec *earlier = plane + (column - window.stride);
        const vec next_words = vec_load((const uint8_t *)earlier + 8);
        plane[column] = vec_or(vec_shift_down(*earlier, 1), vec_shift_up(next_words, 63));
    }
}

static void derive_base_set(vec *const bits[SKETCH_BITS], unsigned set, size_t columns, vec *plane)
{
    vec absent[SKETCH_BITS];
    for (size_t b = 0; b < SKETCH_BITS; b++)
        absent[b] = set >> b & 1U ? vec_zero() : vec_ones();
    for (size_t column = 0; column < columns; column++) {
        vec mismatch = set == ANY_BASE ? vec_zero() : vec_ones();
        UNROLLED
        for (size_t b = 0; b < SKETCH_BITS; b++)
            mismatch = vec_and(mismatch, vec_or(bits[b][column], absent[b]));
        plane[column] = mismatch;
    }
}

static void derive_class(vec *const bits[SKETCH_BITS], unsigned kind, size_t columns, vec *plane)
{
    vec wanted[SKETCH_BITS];
    for (size_t b = 0; b < SKETCH_BITS; b++)
        wanted[b] = kind >> b & 1U ? vec_ones() : vec_zero();
    for (size_t column = 0; column < columns; column++) {
        vec mismatch = vec_zero();
        UNROLLED
        for (size_t b = 0; b < SKETCH_BITS; b++)
            mismatch = vec_or(mismatch, vec_xor(bits[b][column], wanted[b]));
        plane[column] = mismatch;
    }
}

void DULSE_PER_ISA(dulse_stripe)(const letter_rules *rules, const uint8_t *letters,
                                 unsigned classes, const stripes *window)
{
    const bool bases = codes_are_bases(rules);
    vec *const planes = window->planes;
    vec *bits[SKETCH_BITS]; /* the planes of A, C, G and T are bits of the sketch as they stand */
    for (size_t b = 0; b < SKETCH_BITS; b++)
        bits[b] = planes + (bases ? (size_t)1 << b : CLASS_COUNT + b) * window->pitch;

    const size_t loaded = (window->stride + VEC_BYTES - 1) / VEC_BYTES * VEC_BYTES;
    for (size_t group = 0; group < VEC_BYTES; group++) {
        if ((8 * group + 7) * window->stride + loaded <= window->length)
            gather_group(rules, letters, *window, group, false, bits);
        else
            gather_group(rules, letters, *window, group, true, bits);
    }
    for (size_t b = 0; b < SKETCH_BITS; b++) {
        for (size_t column = 0; column < loaded; column += VEC_BYTES)
            transpose_square(bits[b] + column + VEC_BYTES, bits[b] + column);
        add_overlap(bits[b], loaded, *window);
    }

    for (unsigned kind = 0; kind < CLASS_COUNT; kind++) {
        if (!(classes >> kind & 1U)) continue;
        vec *const plane = planes + kind * window->pitch;
        if (!bases)
            derive_class(bits, kind, window->columns, plane);
        else if (kind & (kind - 1))
            derive_base_set(bits, kind, window->columns, plane);
    }
}
