/* CRC-32C (Castagnoli), by the processor's instruction where the instruction set has one. */
#include <simde/x86/sse4.2.h>

#include "simd/per_isa.h"

uint32_t DULSE_PER_ISA(dulse_checksum)(const uint8_t *bytes, size_t count)
{
    uint64_t crc = UINT32_MAX;
    size_t at = 0;
    for (; at + 8 <= count; at += 8) {
        uint64_t word;
        memcpy(&word, bytes + at, sizeof word);
        crc = simde_mm_crc32_u64(crc, word);
    }
    for (; at < count; at++)
        crc = simde_mm_crc32_u8((uint32_t)crc, bytes[at]);
    return ~(uint32_t)crc;
}

/* One checksum waits three cycles for each word. The blocks that follow are fetched meanwhile. */
void DULSE_PER_ISA(dulse_checksum_lanes)(const uint8_t *bytes, size_t size, uint32_t *sums)
{
    uint64_t crcs[CHECKSUM_LANES] = {UINT32_MAX, UINT32_MAX, UINT32_MAX, UINT32_MAX};
    for (size_t at = 0; at < size; at += 8) {
        __builtin_prefetch(bytes + CHECKSUM_LANES * (size + at));
        UNROLLED
        for (size_t lane = 0; lane < CHECKSUM_LANES; lane++) {
            uint64_t word;
            memcpy(&word, bytes + lane * size + at, sizeof word);
            crcs[lane] = simde_mm_crc32_u64(crcs[lane], word);
        }
    }
    for (size_t lane = 0; lane < CHECKSUM_LANES; lane++)
        sums[lane] = ~(uint32_t)crcs[lane];
}
