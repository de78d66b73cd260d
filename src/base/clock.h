/* The time, from some fixed moment. */
#ifndef DULSE_BASE_CLOCK_H
#define DULSE_BASE_CLOCK_H

#include <stdint.h>
#include <time.h>

static inline uint64_t nanoseconds_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (uint64_t)now.tv_sec * 1000000000U + (uint64_t)now.tv_nsec;
}

static inline double seconds_now(void)
{
    return 1e-9 * (double)nanoseconds_now();
}

#endif
