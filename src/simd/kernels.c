#include "simd/per_isa.h"

const kernels DULSE_PER_ISA(dulse_kernels) = {
    .vector_bytes = VEC_BYTES,
    .encode = DULSE_PER_ISA(dulse_encode),
    .encode_strands = DULSE_PER_ISA(dulse_encode_strands),
    .stripe = DULSE_PER_ISA(dulse_stripe),
    .sweep = DULSE_PER_ISA(dulse_sweep),
    .verify = DULSE_PER_ISA(dulse_verify),
    .verify_scratch_size = DULSE_PER_ISA(dulse_verify_scratch_size),
    .advance = DULSE_PER_ISA(dulse_advance),
    .match_backwards = DULSE_PER_ISA(dulse_match_backwards),
    .common_prefix = DULSE_PER_ISA(dulse_common_prefix),
    .match_bits = DULSE_PER_ISA(dulse_match_bits),
    .fill_rows = DULSE_PER_ISA(dulse_fill_rows),
    .equal_run = DULSE_PER_ISA(dulse_equal_run),
    .unequal_bits = DULSE_PER_ISA(dulse_unequal_bits),
    .step_backwards = DULSE_PER_ISA(dulse_step_backwards),
    .pack = DULSE_PER_ISA(dulse_pack),
    .filter_qgrams = DULSE_PER_ISA(dulse_filter_qgrams),
    .verify_bands = DULSE_PER_ISA(dulse_verify_bands),
    .cost_pairs = DULSE_PER_ISA(dulse_cost_pairs),
    .checksum = DULSE_PER_ISA(dulse_checksum),
};
