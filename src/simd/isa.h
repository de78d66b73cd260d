/* Choosing among kernels that were compiled once per instruction set. */
#ifndef DULSE_SIMD_ISA_H
#define DULSE_SIMD_ISA_H

#include "dulse.h"

/* The fastest available instruction set for DULSE_ISA_AUTO; any other value as it is. */
dulse_isa dulse_isa_resolve(dulse_isa isa);

/* In a kernel file, which the build compiles with -DDULSE_KERNEL_ISA=avx2 and so on,
 * DULSE_PER_ISA(f) is f_avx2. */
#define DULSE_JOIN_TOKENS(a, b) a##_##b
#define DULSE_JOIN(a, b) DULSE_JOIN_TOKENS(a, b)
#define DULSE_PER_ISA(name) DULSE_JOIN(name, DULSE_KERNEL_ISA)

/* Declares every build of a table of kernels. */
#define DULSE_DECLARE_PER_ISA(type, name)                                                          \
    extern const type name##_portable, name##_avx2, name##_avx512, name##_neon

/* The address of the table for an instruction set that is resolved and available. */
#if defined(__x86_64__)
#define DULSE_SELECT(name, isa)                                                                    \
    ((isa) == DULSE_ISA_AVX512 ? &name##_avx512                                                    \
     : (isa) == DULSE_ISA_AVX2 ? &name##_avx2                                                      \
                               : &name##_portable)
#elif defined(__aarch64__)
#define DULSE_SELECT(name, isa) ((isa) == DULSE_ISA_NEON ? &name##_neon : &name##_portable)
#else
#define DULSE_SELECT(name, isa) ((void)(isa), &name##_portable)
#endif

#endif
