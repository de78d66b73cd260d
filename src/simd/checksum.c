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
