/* Where an array of codes leaves one period. Position i is a defect if code i differs from code
 * i + period, or there is none that far. */
#ifndef DULSE_CORE_STRINGS_PERIOD_MAP_H
#define DULSE_CORE_STRINGS_PERIOD_MAP_H

#include "base/buffer.h"
#include "core/strings/fragment.h"
#include "simd/kernels.h"

/* Starts zeroed. */
typedef struct period_map {
    int64_t period;          /* 0 if there is no map */
    uint64_t *defects;       /* one bit for each position */
    int32_t *before, *after; /* for each word, the nearest defect outside it; -1 if there is none */
    scratch memory;
} period_map;

/* Leaves no map if memory runs out or the positions need more than 31 bits. */
void dulse_period_map_build(period_map *map, const kernels *k, const uint8_t *codes, int64_t length,
                            int64_t period);

/* How far the codes go on repeating the period that lies just behind a position. */
static inline int64_t periodic_reach(const period_map *map, int64_t position, direction d)
{
    const uint64_t at = (uint64_t)(d == FORWARD ? position - map->period : position);
    const uint64_t word = map->defects[at / 64];
    if (d == FORWARD) {
        const uint64_t ahead = word >> at % 64;
        return ahead ? __builtin_ctzll(ahead) : map->after[at / 64] - (int64_t)at;
    }
    const uint64_t behind = word << (63 - at % 64) << 1;
    return behind ? __builtin_clzll(behind) : position - 1 - map->before[at / 64];
}

#endif
