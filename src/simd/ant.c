/* The seaweed product in O(n log n), by Tiskin's steady ant over braid.c.
 *
 * The strands are split by whether they pass the low or the high half between the two factors, and
 * each half is multiplied on its own. Laid over each other, the halves' points are the product's,
 * except along one staircase, which the ant walks from the last row and the first column. */
#include "simd/lanes.h"
#include "simd/per_isa.h"

/* Up to here the passes are quicker than splitting, whatever the strands do. */
#define WIDEST_BASE (VEC_BYTES == 64 ? 512 : 128)

/* A braid pays off if its strands move less than this. */
#define SHORT_REACH (VEC_BYTES == 64 ? 200 : 100)

/* Marks a point of the low half. Then a point has the top bit of `point - bound` set if it is high
 * and below the bound, or low and not below it. */
#define LOW 0x80000000U

/* One factor's strands: the low half's first. */
typedef struct halves {
    uint32_t *values, *indices;
} halves;

static uint32_t *take(uint32_t **scratch, size_t count)
{
    uint32_t *const taken = *scratch;
    *scratch += (count / VEC_DWORDS + 2) * VEC_DWORDS;
    return taken;
}

/* The high half begins at `high`, which is a vector after the low half's end. */
static halves split(const uint32_t *values, size_t n, size_t high, uint32_t **scratch)
{
    static const uint32_t counting[16] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    const halves h = {take(scratch, n + VEC_DWORDS), take(scratch, n + VEC_DWORDS)};
    const vec half = vec_dwords((uint32_t)(n / 2));
    vec indices = vec_load(counting);
    for (size_t i = 0, low = 0; i < n; i += VEC_DWORDS) {
        const size_t left = n - i < VEC_DWORDS ? n - i : VEC_DWORDS;
        const vec v = vec_load_first(values + i, left * sizeof *values);
        const vec lowered = vec_subtract_dwords(v, half);
        const uint32_t present = (1U << left) - 1, is_low = vec_dword_top_bits(lowered) & present;
        vec_store(h.values + low, vec_compress_dwords(v, is_low));
        vec_store(h.indices + low, vec_compress_dwords(indices, is_low));
        vec_store(h.values + high, vec_compress_dwords(lowered, is_low ^ present));
        vec_store(h.indices + high, vec_compress_dwords(indices, is_low ^ present));
        low += (size_t)__builtin_popcount(is_low);
        high += (size_t)__builtin_popcount(is_low ^ present);
        indices = vec_add_dwords(indices, vec_dwords(VEC_DWORDS));
    }
    return h;
}

KERNEL_INLINE uint32_t top_bits_less(const uint32_t *points, size_t bound)
{
    return vec_dword_top_bits(vec_subtract_dwords(vec_load(points), vec_dwords((uint32_t)bound)));
}

/* A row whose point lies on the wrong side of the ant moves to the next column that is so too. A
 * vector can be read before the rows and after the columns. */
static void walk(uint32_t *rows, const uint32_t *columns, size_t n)
{
    for (ptrdiff_t row = (ptrdiff_t)n, column = 0; row > 0;) {
        const uint32_t wrong = top_bits_less(rows + row - VEC_DWORDS, (size_t)column);
        if (!wrong) {
            row -= (ptrdiff_t)VEC_DWORDS;
            continue;
        }
        row += 31 - __builtin_clz(wrong) - (ptrdiff_t)VEC_DWORDS;
        if (row < 0) break;
        uint32_t fitting;
        while (!(fitting = top_bits_less(columns + column, (size_t)row)))
            column += (ptrdiff_t)VEC_DWORDS;
        column += __builtin_ctz(fitting);
        rows[row] = (uint32_t)column++;
    }
}

/* `inverse` is that of the second factor. It recurses log n deep. */
// NOLINTNEXTLINE(misc-no-recursion)
static void multiply(const uint32_t *first, const uint32_t *inverse, size_t n, uint32_t *scratch,
                     uint32_t *product)
{
    if (n <= WIDEST_BASE) {
        DULSE_PER_ISA(dulse_braid)(&(braid){first, inverse, n, true, true}, scratch, product);
        return;
    }
    const size_t half = n / 2, high = half + VEC_DWORDS;
    const halves a = split(first, n, high, &scratch), b = split(inverse, n, high, &scratch);
    multiply(a.values, b.values, half, scratch, product);
    multiply(a.values + high, b.values + high, n - half, scratch, product + half);

    uint32_t *const rows = a.values + VEC_DWORDS, *const columns = b.values;
    for (size_t i = 0; i < half; i++) {
        const uint32_t row = a.indices[i], column = b.indices[product[i]];
        rows[row] = column | LOW;
        columns[column] = row | LOW;
    }
    for (size_t i = 0; i < n - half; i++) {
        const uint32_t row = a.indices[high + i], column = b.indices[high + product[half + i]];
        rows[row] = column;
        columns[column] = row;
    }
    walk(rows, columns, n);
    for (size_t i = 0; i < n; i++)
        product[i] = rows[i] & ~LOW;
}

static void multiply_any(const factors *f, void *scratch, uint32_t *product)
{
    const bool sorts_first = f->first_reach <= f->second_reach;
    const size_t reach = sorts_first ? f->first_reach : f->second_reach;
    if (f->count <= WIDEST_BASE || (f->count <= WIDEST_BRAID && reach < SHORT_REACH)) {
        const braid b = {f->first, f->second, f->count, false, sorts_first};
        if (f->count > 0) DULSE_PER_ISA(dulse_braid)(&b, scratch, product);
        return;
    }
    uint32_t *rest = scratch;
    uint32_t *const inverse = take(&rest, f->count);
    for (size_t i = 0; i < f->count; i++)
        inverse[f->second[i]] = (uint32_t)i;
    multiply(f->first, inverse, f->count, rest, product);
}

static size_t count_below(const uint32_t *values, size_t count, uint32_t bound)
{
    size_t below = 0;
    for (size_t i = 0; i < count; i += VEC_DWORDS) {
        const uint32_t present = count - i < VEC_DWORDS ? (1U << (count - i)) - 1 : UINT32_MAX;
        below += (size_t)__builtin_popcount(top_bits_less(values + i, bound) & present);
    }
    return below;
}

const strand_kernels DULSE_PER_ISA(dulse_strand_kernels) = {.comb = DULSE_PER_ISA(dulse_comb),
                                                            .multiply = multiply_any,
                                                            .push = DULSE_PER_ISA(dulse_push),
                                                            .count_below = count_below};
