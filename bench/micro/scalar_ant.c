#include "scalar_ant.h"

#include <stdbool.h>

/* The low half's strands first, renumbered. Without a branch, since the halves mix at random. */
static void split(const uint32_t *from, size_t n, uint32_t *values, uint32_t *indices)
{
    const uint32_t half = (uint32_t)(n / 2);
    for (size_t i = 0, low = 0, high = half; i < n; i++) {
        const bool is_low = from[i] < half;
        const size_t at = is_low ? low : high;
        values[at] = from[i] - (is_low ? 0 : half);
        indices[at] = (uint32_t)i;
        low += is_low;
        high += !is_low;
    }
}

/* A point of the low half has its top bit set. */
static bool is_misplaced(uint32_t point, size_t bound)
{
    return (point - (uint32_t)bound) >> 31;
}

// NOLINTNEXTLINE(misc-no-recursion): the strands halve
static void multiply(const uint32_t *first, const uint32_t *inverse, size_t n, uint32_t *scratch,
                     uint32_t *product)
{
    if (n == 1) {
        product[0] = 0;
        return;
    }
    const size_t half = n / 2;
    uint32_t *const rows = scratch, *const columns = rows + n, *const row_of = columns + n,
                    *const column_of = row_of + n;
    split(first, n, rows, row_of);
    split(inverse, n, columns, column_of);
    multiply(rows, columns, half, scratch + 4 * n, product);
    multiply(rows + half, columns + half, n - half, scratch + 4 * n, product + half);
    for (size_t i = 0; i < n; i++) {
        const uint32_t low = (uint32_t)(i < half) << 31;
        const uint32_t row = row_of[i], column = column_of[product[i] + (i < half ? 0 : half)];
        rows[row] = column | low;
        columns[column] = row | low;
    }
    for (size_t row = n, column = 0; row-- > 0;) {
        product[row] = rows[row] & INT32_MAX;
        if (!is_misplaced(rows[row], column)) continue;
        while (!is_misplaced(columns[column], row))
            column++;
        product[row] = (uint32_t)column++;
    }
}

void scalar_ant(const uint32_t *first, const uint32_t *second, size_t count, uint32_t *scratch,
                uint32_t *product)
{
    for (size_t i = 0; i < count; i++)
        scratch[second[i]] = (uint32_t)i;
    multiply(first, scratch, count, scratch + count, product);
}
