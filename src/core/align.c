/* Costs never fall along a diagonal, so wavefront e tells of any cell whether it is within e
 * edits. That is enough to trace back exactly as a full table would.
 *
 * All c + 1 wavefronts of a cost c would take c^2 memory. When that is much, only the first of
 * each block of about sqrt(c) is kept, and the traceback computes each block again. */
#include "core/align.h"

#define ONE_BLOCK_BITS 7 /* costs below 2^7 need no second pass */

typedef struct wavefronts {
    aligner *aligner;
    code_pair pair;
    int32_t *block, *firsts; /* at diagonal 0 of their first wavefront */
    size_t pitch;
    int block_bits;
    int32_t loaded_block;
} wavefronts;

static int32_t *wavefront(const wavefronts *w, int32_t e)
{
    const size_t in_block = (size_t)e & (((size_t)1 << w->block_bits) - 1);
    if (in_block > 0) return w->block + (in_block - 1) * w->pitch;
    return w->firsts + (size_t)(e >> w->block_bits) * w->pitch;
}

static void compute(wavefronts *w, int32_t from, int32_t to)
{
    for (int32_t e = from; e <= to; e++) {
        w->aligner->kernels->advance(&w->pair, e, e ? wavefront(w, e - 1) : NULL, wavefront(w, e));
        w->aligner->lcp_calls += 2 * (uint64_t)e + 1;
    }
    w->loaded_block = to >> w->block_bits;
}

static const int32_t *recall(wavefronts *w, int32_t e)
{
    const int32_t block = e >> w->block_bits;
    if (block != w->loaded_block) compute(w, (block << w->block_bits) + 1, e);
    return wavefront(w, e);
}

static bool reserve_wavefronts(wavefronts *w, size_t cost)
{
    w->block_bits = ONE_BLOCK_BITS;
    while ((size_t)1 << (2 * w->block_bits) < cost)
        w->block_bits++;
    w->pitch = 2 * cost + 5;
    const size_t firsts = (cost >> w->block_bits) + 1;
    const size_t others = min_size(cost, (size_t)1 << w->block_bits);
    int32_t *const memory = dulse_scratch_reserve(&w->aligner->wavefronts,
                                                  (firsts + others) * w->pitch * sizeof(int32_t));
    if (!memory) return false;
    w->firsts = memory + cost + 2;
    w->block = others > 0 ? w->firsts + firsts * w->pitch : NULL;
    return true;
}

/* A CIGAR under construction, from its end to its beginning. */
typedef struct cigar_writer {
    char *front;
    char op;
    int32_t run;
} cigar_writer;

static void close_run(cigar_writer *c)
{
    if (c->run > 0) *--c->front = c->op;
    for (; c->run > 0; c->run /= 10)
        *--c->front = (char)('0' + c->run % 10);
}

static void prepend(cigar_writer *c, char op, int32_t run)
{
    if (run == 0) return;
    if (op != c->op) close_run(c);
    c->op = op;
    c->run += run;
}

/* Of the diagonals that reach the last row, the one nearest 0; on a tie, the negative. */
static int32_t end_diagonal(const int32_t *last, int32_t cost, int32_t m)
{
    for (int32_t d = 0; d < cost; d++) {
        if (last[-d] == m) return -d;
        if (last[d] == m) return d;
    }
    return last[-cost] == m ? -cost : cost;
}

static void trace_back(wavefronts *w, int32_t cost, int32_t d, cigar_writer *cigar)
{
    int32_t i = w->pair.pattern_length;
    for (int32_t e = cost; e > 0; e--) {
        const int32_t run = w->aligner->kernels->match_backwards(&w->pair, i, i + d);
        prepend(cigar, '=', run);
        i -= run;
        const int32_t *const cheaper = recall(w, e - 1);
        if (i > 0 && i + d > 0 && cheaper[d] >= i - 1) {
            prepend(cigar, 'X', 1);
            i--;
        } else if (i > 0 && cheaper[d + 1] >= i - 1) {
            prepend(cigar, 'I', 1);
            i--;
            d++;
        } else {
            prepend(cigar, 'D', 1);
            d--;
        }
    }
    prepend(cigar, '=', i);
    w->aligner->lcp_calls += (uint64_t)cost;
}

dulse_status dulse_align(aligner *a, needle pattern, const uint8_t *text, size_t available,
                         buffer *cigars, uint32_t *length)
{
    const int32_t m = (int32_t)pattern.length, cost = (int32_t)pattern.k;
    const size_t bound = cigar_bound(pattern.length, pattern.k);
    char *const room = buffer_room(cigars, bound);
    if (!room) return DULSE_ERROR_MEMORY;
    cigar_writer cigar = {.front = room + bound - 1};
    *cigar.front = '\0';

    int32_t d = 0;
    if (cost == 0) {
        prepend(&cigar, '=', m);
    } else {
        const size_t n = min_size(available, pattern.length + pattern.k);
        uint8_t *const padded = dulse_scratch_reserve(&a->codes, n + 2 * MAX_VECTOR_BYTES);
        wavefronts w = {.aligner = a};
        if (!padded || !reserve_wavefronts(&w, pattern.k)) return DULSE_ERROR_MEMORY;
        uint8_t *const codes = padded + MAX_VECTOR_BYTES;
        a->kernels->encode(a->rules, text, n, available, codes);
        w.pair = (code_pair){a->rules->rule, pattern.codes, codes, m, (int32_t)n};
        compute(&w, 0, cost);
        d = end_diagonal(wavefront(&w, cost), cost, m);
        trace_back(&w, cost, d, &cigar);
    }
    close_run(&cigar);

    const size_t size = (size_t)(room + bound - cigar.front);
    memmove(room, cigar.front, size);
    cigars->size += size;
    *length = (uint32_t)(m + d);
    return DULSE_OK;
}

void dulse_aligner_free(aligner *a)
{
    scratch_free(&a->codes);
    scratch_free(&a->wavefronts);
}
