/* The seaweed product of a narrow pair of permutations, as a sticky braid.
 *
 * Sorting the second factor by swaps of neighbours spells it as a word of crossings. Each crossing
 * is also applied to the inverse of the first, where it sticks: two strands cross only once. That
 * array ends as the inverse of the product. The mirror image works too, so the factor that moves
 * its strands less is the one to sort, which takes about twice as many passes as they move.
 *
 * Each lane has a block of consecutive positions, one in each row, so that neighbours lie in the
 * same lane of two vectors. Only the last row's neighbours are a lane further. */
#include "simd/lanes.h"
#include "simd/per_isa.h"

#define LANES (VEC_BYTES / 2)
#define ROUNDS_PER_CHECK 4

typedef struct row {
    vec keys, riders;
} row;

KERNEL_INLINE void order(row *left, row *right)
{
    const vec keys = left->keys;
    vec_cross_shorts_where_falling(&left->riders, &right->riders, keys, right->keys);
    left->keys = vec_min_lanes(NARROW, keys, right->keys);
    right->keys = vec_max_lanes(NARROW, keys, right->keys);
}

/* The last lane meets the very first position, whose key is raised so that they do not swap. */
KERNEL_INLINE void order_across_lanes(row *last, row *first, vec fence)
{
    row turned = {vec_or(vec_lanes_down(NARROW, first->keys, first->keys), fence),
                  vec_lanes_down(NARROW, first->riders, first->riders)};
    order(last, &turned);
    turned.keys = vec_without(turned.keys, fence);
    *first = (row){vec_lanes_up(NARROW, turned.keys, turned.keys),
                   vec_lanes_up(NARROW, turned.riders, turned.riders)};
}

/* An even and an odd pass in one sweep, so that each row is loaded and stored once. */
KERNEL_INLINE void run_round(row *rows, size_t count, vec fence)
{
    row first = rows[0], carried = rows[1];
    order(&first, &carried);
#pragma GCC unroll 8
    for (size_t i = 2; i < count; i += 2) {
        row left = rows[i], right = rows[i + 1];
        order(&left, &right);
        order(&carried, &left);
        rows[i - 1] = carried;
        rows[i] = left;
        carried = right;
    }
    order_across_lanes(&carried, &first, fence);
    rows[0] = first;
    rows[count - 1] = carried;
}

KERNEL_INLINE bool is_sorted(const row *rows, size_t count, vec first_positions)
{
    vec wrong = vec_zero();
#pragma GCC unroll 16
    for (size_t i = 0; i < count; i++) {
        wrong = vec_or(wrong, vec_xor(rows[i].keys, first_positions));
        first_positions = vec_add_words(first_positions, vec_words(0x0001000100010001));
    }
    return !vec_any(wrong);
}

KERNEL_INLINE void sort_rows(row *rows, size_t count)
{
    uint16_t firsts[LANES], fence[LANES] = {[LANES - 1] = WIDEST_BRAID};
    for (size_t lane = 0; lane < LANES; lane++)
        firsts[lane] = (uint16_t)(lane * count);
    while (!is_sorted(rows, count, vec_load(firsts)))
        for (size_t i = 0; i < ROUNDS_PER_CHECK; i++)
            run_round(rows, count, vec_load(fence));
}

/* So few rows stay in registers, or nearly. */
KERNEL_INLINE void sort_few_rows(row *rows, size_t count)
{
    row held[16];
    memcpy(held, rows, count * sizeof *rows);
    sort_rows(held, count);
    memcpy(rows, held, count * sizeof *rows);
}

void DULSE_PER_ISA(dulse_braid)(const braid *b, void *scratch, uint32_t *product)
{
    size_t count = (b->count + 2 * LANES - 1) / (2 * LANES) * 2;
    if (VEC_REGISTERS == 32 && count == 14) count = 16;
    row *const rows = scratch;
    uint16_t *const cells = scratch, *const cell_of = (uint16_t *)(rows + count);
    for (size_t lane = 0; lane < LANES; lane++)
        for (size_t i = 0; i < count; i++)
            cell_of[lane * count + i] = (uint16_t)(2 * LANES * i + lane);
    uint16_t *const firsts = cells + (b->sorts_first ? 0 : LANES);
    uint16_t *const seconds = cells + (b->sorts_first ? LANES : 0);
    for (size_t i = b->count; i < count * LANES; i++)
        firsts[cell_of[i]] = seconds[cell_of[i]] = (uint16_t)i;
    for (size_t i = 0; i < b->count; i++)
        firsts[cell_of[b->first[i]]] = (uint16_t)i;
    for (size_t i = 0; i < b->count && b->second_is_inverse; i++)
        seconds[cell_of[b->second[i]]] = (uint16_t)i;
    for (size_t i = 0; i < b->count && !b->second_is_inverse; i++)
        seconds[cell_of[i]] = (uint16_t)b->second[i];

    switch (count) {
    case 2: sort_few_rows(rows, 2); break;
    case 4: sort_few_rows(rows, 4); break;
    case 6: sort_few_rows(rows, 6); break;
    case 8: sort_few_rows(rows, 8); break;
    case 16: sort_few_rows(rows, 16); break;
    default: sort_rows(rows, count);
    }

    const uint16_t *const riders = cells + LANES;
    for (size_t i = 0; i < b->count && b->sorts_first; i++)
        product[i] = riders[cell_of[i]];
    for (size_t i = 0; i < b->count && !b->sorts_first; i++)
        product[riders[cell_of[i]]] = (uint32_t)i;
}
