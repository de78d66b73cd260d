#include "simd/isa.h"

#include <stdbool.h>

#include "base/platform.h"

#if defined(__x86_64__)
/* These match the flags in cmake/Kernels.cmake. The builtin also checks that the operating system
 * saves the wide registers. */
static bool has_avx2(void)
{
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi") &&
           __builtin_cpu_supports("bmi2") && __builtin_cpu_supports("popcnt");
}

static bool has_avx512(void)
{
    return has_avx2() && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw") &&
           __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl");
}
#endif

int dulse_isa_available(dulse_isa isa)
{
#if defined(__x86_64__)
    if (isa == DULSE_ISA_AVX512) return has_avx512();
    if (isa == DULSE_ISA_AVX2) return has_avx2();
#elif defined(__aarch64__)
    /* The NEON build also uses the CRC instructions, which only the first ARMv8 cores may lack. */
    if (isa == DULSE_ISA_NEON) return dulse_has_arm_crc();
#endif
    return isa == DULSE_ISA_AUTO || isa == DULSE_ISA_PORTABLE;
}

dulse_isa dulse_isa_resolve(dulse_isa isa)
{
    if (isa != DULSE_ISA_AUTO) return isa;
    if (dulse_isa_available(DULSE_ISA_AVX512)) return DULSE_ISA_AVX512;
    if (dulse_isa_available(DULSE_ISA_AVX2)) return DULSE_ISA_AVX2;
    if (dulse_isa_available(DULSE_ISA_NEON)) return DULSE_ISA_NEON;
    return DULSE_ISA_PORTABLE;
}
