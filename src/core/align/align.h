/* The end and the CIGAR of a hit whose start and cost are known. */
#ifndef DULSE_CORE_ALIGN_ALIGN_H
#define DULSE_CORE_ALIGN_ALIGN_H

#include "core/align/cigar.h"
#include "core/input/query.h"

/* One thread's memory. */
typedef struct aligner {
    const kernels *kernels;
    const letter_rules *rules;
    bool is_global, has_no_gaps, has_fewest_gaps;
    scratch codes, table, corridor, steps;
    uint64_t lcp_calls;
} aligner;

static inline aligner aligner_for(const query *q)
{
    return (aligner){q->kernels,
                     q->patterns->rules,
                     needs(q, NEEDS_GLOBAL),
                     needs(q, NEEDS_MISMATCHES),
                     needs(q, NEEDS_FEWEST_GAPS),
                     .lcp_calls = 0};
}

/* Aligns the pattern, at the cost `pattern.k`, to the start of a text of `available` letters.
 * Appends the CIGAR and a NUL to `cigars`, and sets *length to the letters that it covers. */
dulse_status dulse_align(aligner *a, needle pattern, const uint8_t *text, size_t available,
                         buffer *cigars, uint32_t *length);

/* Sets *length as that would, or to UINT32_MAX if the start's cost is not `pattern.k`. If it is
 * `known` to be, a quicker way may be taken. False if memory runs out. */
bool dulse_optimal_length(aligner *a, needle pattern, const uint8_t *text, size_t available,
                          bool known, uint32_t *length);

/* Sets *cost to the edit distance to the whole text, or to more than k. False if memory runs out.
 */
bool dulse_global_cost(aligner *a, needle pattern, const uint8_t *text, size_t length,
                       uint32_t *cost);

/* The mismatches against the start of a text that is long enough, counted up to k + 1. */
uint32_t dulse_count_mismatches(aligner *a, needle pattern, const uint8_t *text, size_t available);

void dulse_aligner_free(aligner *a);

/* ---- fewest_gaps.c ---- */

/* The columns of one row of the table between which all optimal alignments pass. */
typedef struct corridor_row {
    int32_t first, last;
} corridor_row;

/* Traces, of those alignments, the one with the fewest runs of I or D, and those leftmost. There is
 * a row for each pattern letter, and one before them. False if memory runs out. */
bool dulse_trace_fewest_gaps(aligner *a, const code_strings *strings, const corridor_row *rows,
                             cigar_writer *cigar);

/* ---- align_rows.c: by rows of bits, for edits so dense that wavefronts hardly slide ---- */

/* As many cells of a wavefront as take the time of one pass over the rows, at up to this cost. */
double dulse_rows_price(const aligner *a, const code_strings *strings, size_t cost);

/* Both return false if memory runs out. The first traces an alignment of a known cost, and sets
 * *end to the letters of the text that it covers. The second is as dulse_global_cost. */
bool dulse_trace_by_rows(aligner *a, const code_strings *strings, size_t cost, cigar_writer *cigar,
                         size_t *end);
bool dulse_global_cost_by_rows(aligner *a, const code_strings *strings, size_t k, uint32_t *cost);

#endif
