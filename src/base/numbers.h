/* Arithmetic on sizes and positions. */
#ifndef DULSE_BASE_NUMBERS_H
#define DULSE_BASE_NUMBERS_H

#include <stddef.h>
#include <stdint.h>

/* Of the widest vectors. Arrays of codes can be read, and written, this far beyond either end. */
#define MAX_VECTOR_BYTES ((size_t)64)

/* For products of two lengths. */
__extension__ typedef __int128 wide_int;

static inline size_t min_size(size_t a, size_t b)
{
    return a < b ? a : b;
}

static inline size_t max_size(size_t a, size_t b)
{
    return a > b ? a : b;
}

/* a - b, or 0 if b is larger. */
static inline size_t floor_sub(size_t a, size_t b)
{
    return a > b ? a - b : 0;
}

static inline uint64_t distance_between(uint64_t a, uint64_t b)
{
    return a > b ? a - b : b - a;
}

static inline size_t ceil_div(size_t a, size_t b)
{
    return (a + b - 1) / b;
}

static inline int64_t min64(int64_t a, int64_t b)
{
    return a < b ? a : b;
}

static inline int64_t max64(int64_t a, int64_t b)
{
    return a > b ? a : b;
}

static inline uint64_t saturated_sum(uint64_t a, uint64_t b)
{
    return a + b < a ? UINT64_MAX : a + b;
}

/* In 0..modulus - 1, also for negative numbers. */
static inline int64_t modulo(int64_t a, int64_t modulus)
{
    const int64_t remainder = a % modulus;
    return remainder < 0 ? remainder + modulus : remainder;
}

/* Rounds down, also for negative numbers. The divisor is positive. */
static inline int64_t floor_div(int64_t a, int64_t divisor)
{
    return a / divisor - (a % divisor < 0);
}

#endif
