#include "core/strings/period_map.h"

void dulse_period_map_build(period_map *map, const kernels *k, const uint8_t *codes, int64_t length,
                            int64_t period)
{
    map->period = 0;
    if (period == 0 || period >= length || length > INT32_MAX) return;
    const size_t compared = (size_t)(length - period), words = compared / 64 + 1;
    map->defects = dulse_scratch_reserve(&map->memory, words * 2 * sizeof *map->defects);
    if (!map->defects) return;
    map->period = period;
    map->before = (int32_t *)(map->defects + words);
    map->after = map->before + words;
    k->unequal_bits(codes, codes + period, words, map->defects);
    map->defects[words - 1] |= UINT64_MAX << compared % 64;

    int32_t nearest = -1;
    for (size_t i = 0; i < words; i++) {
        map->before[i] = nearest;
        if (map->defects[i]) nearest = (int32_t)(64 * i) + (63 - __builtin_clzll(map->defects[i]));
    }
    for (size_t i = words; i-- > 0;) {
        map->after[i] = nearest;
        if (map->defects[i]) nearest = (int32_t)(64 * i) + __builtin_ctzll(map->defects[i]);
    }
}
