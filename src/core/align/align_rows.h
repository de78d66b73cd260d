/* Alignment by rows of bits, for edits so dense that wavefronts hardly slide. */
#ifndef DULSE_CORE_ALIGN_ALIGN_ROWS_H
#define DULSE_CORE_ALIGN_ALIGN_ROWS_H

#include "core/align/align.h"
#include "core/align/cigar.h"

/* As many cells of a wavefront as take the time of one pass over the rows, at up to this cost. */
double dulse_rows_price(const aligner *a, const code_strings *strings, size_t cost);

/* Both return false if memory runs out. The first traces an alignment of a known cost, and sets
 * *end to the letters of the text that it covers. The second is as dulse_global_cost. */
bool dulse_trace_by_rows(aligner *a, const code_strings *strings, size_t cost, cigar_writer *cigar,
                         size_t *end);
bool dulse_global_cost_by_rows(aligner *a, const code_strings *strings, size_t k, uint32_t *cost);

#endif
