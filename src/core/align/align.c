/* Costs never fall along a diagonal, so wavefront e tells of any cell whether it is within e
 * edits. That is enough to trace back exactly as a full table would.
 *
 * All c + 1 wavefronts of a cost c would take c^2 memory. When that is much, only the first of
 * each block of about sqrt(c) is kept, and the traceback computes each block again. */
#include "core/align/align.h"

#include <math.h>

#define ONE_BLOCK_BITS 7 /* costs below 2^7 need no second pass */
#define LEAST_COST_FOR_ROWS 48

typedef struct wavefronts {
    aligner *aligner;
    code_strings strings;
    int32_t below, above;    /* wavefront e keeps within the diagonals e - below to above - e */
    int32_t *block, *firsts; /* at the lowest diagonal of their first wavefront */
    size_t pitch;
    int block_bits;
    int32_t loaded_block;
} wavefronts;

static int32_t least(int32_t a, int32_t b)
{
    return a < b ? a : b;
}

/* A global alignment needs only the diagonals from which its end is still within reach. They are
 * few, however high the cost, if most of that is the difference in length. */
static void set_band(wavefronts *w, int32_t cost)
{
    const int32_t longer_by = w->strings.text_length - w->strings.pattern_length;
    const bool global = w->aligner->is_global;
    w->below = global ? cost - longer_by : 2 * cost;
    w->above = global ? cost + longer_by : 2 * cost;
}

static int32_t lowest_diagonal(const wavefronts *w, int32_t e)
{
    return -least(least(e, w->strings.pattern_length), w->below - e);
}

static int32_t highest_diagonal(const wavefronts *w, int32_t e)
{
    return least(least(e, w->strings.text_length), w->above - e);
}

static void advance(const wavefronts *w, int32_t e, const int32_t *previous, int32_t *next)
{
    const int32_t low = lowest_diagonal(w, e), high = highest_diagonal(w, e);
    w->aligner->kernels->advance(&w->strings, low, high, previous, next);
    w->aligner->lcp_calls += (uint64_t)(high - low) + 1;
}

/* Points at diagonal 0. */
static int32_t *wavefront(const wavefronts *w, int32_t e)
{
    const size_t in_block = (size_t)e & (((size_t)1 << w->block_bits) - 1);
    int32_t *const lowest = in_block > 0 ? w->block + (in_block - 1) * w->pitch
                                         : w->firsts + (size_t)(e >> w->block_bits) * w->pitch;
    return lowest - lowest_diagonal(w, e);
}

static void compute(wavefronts *w, int32_t from, int32_t to)
{
    for (int32_t e = from; e <= to; e++)
        advance(w, e, e ? wavefront(w, e - 1) : NULL, wavefront(w, e));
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
    w->pitch = (size_t)least(w->below, w->above) + 5;
    const size_t firsts = (cost >> w->block_bits) + 1;
    const size_t others = min_size(cost, (size_t)1 << w->block_bits);
    /* With `cost` more at either end, it includes diagonal 0 of every wavefront. */
    const size_t cells = (firsts + others) * w->pitch + 2 * cost;
    int32_t *const memory = dulse_scratch_reserve(&w->aligner->table, cells * sizeof *memory);
    if (!memory) return false;
    w->firsts = memory + cost + 2;
    w->block = others > 0 ? w->firsts + firsts * w->pitch : NULL;
    return true;
}

/* Of the diagonals that reach the last row, the one nearest 0; on a tie, the negative. */
static int32_t end_diagonal(const int32_t *last, int32_t cost, int32_t m, int32_t n)
{
    for (int32_t d = 0; d < cost; d++) {
        if (last[-d] == m) return -d;
        if (d <= n && last[d] == m) return d;
    }
    return last[-cost] == m ? -cost : cost;
}

static void trace_back(wavefronts *w, int32_t cost, int64_t d, cigar_writer *cigar)
{
    int64_t i = w->strings.pattern_length;
    for (int32_t e = cost; e > 0; e--) {
        const int32_t run =
            w->aligner->kernels->match_backwards(&w->strings, (int32_t)i, (int32_t)(i + d));
        cigar_prepend(cigar, '=', run);
        i -= run;
        const int32_t *const cheaper = recall(w, e - 1);
        cigar_prepend_edit(cigar, &i, &d, cheaper[d], cheaper[d + 1]);
    }
    cigar_prepend(cigar, '=', i);
    w->aligner->lcp_calls += (uint64_t)cost;
}

/* Puts a border on diagonal d, from row i back to row `to`. Returns the row that it reaches. */
static int32_t trace_diagonal(int32_t i, int32_t to, int32_t d, bool is_right, corridor_row *rows)
{
    for (; i > to; i--)
        *(is_right ? &rows[i - 1].last : &rows[i].first) = i + d - is_right;
    return i;
}

/* Follows the optimal alignment that takes an I, or else a D, wherever it can. Going backwards, the
 * first keeps to the right of all others, and the second to the left. */
static void trace_border(wavefronts *w, int32_t cost, int32_t d, bool is_right, corridor_row *rows)
{
    int32_t i = w->strings.pattern_length;
    rows[i].last = i + d;
    for (int32_t e = cost; e > 0; e--) {
        const int32_t *const cheaper = recall(w, e - 1);
        const int32_t mismatch = i - w->aligner->kernels->match_backwards(&w->strings, i, i + d);
        const int32_t turn = least(i, is_right ? cheaper[d + 1] + 1 : cheaper[d - 1]);
        const bool turns = turn >= mismatch && (is_right ? turn > 0 : turn + d > 0);
        i = trace_diagonal(i, turns ? turn : mismatch, d, is_right, rows);
        const bool changes = !turns && i > 0 && i + d > 0 && cheaper[d] >= i - 1;
        const bool drops = !changes && turns == is_right; /* a pattern letter */
        if (!is_right && (changes || drops)) rows[i].first = i + d;
        i -= changes || drops;
        d += drops ? 1 : changes ? 0 : -1;
        if (is_right && (changes || drops)) rows[i].last = i + d;
    }
    trace_diagonal(i, 0, d, is_right, rows);
    rows[0].first = 0;
}

/* The row before which a diagonal, followed back from row i, meets one mismatch too many. */
static int32_t reach_back(const wavefronts *w, int32_t i, int32_t d, int32_t mismatches)
{
    for (;; i--) {
        i -= w->aligner->kernels->match_backwards(&w->strings, i, i + d);
        if (mismatches-- == 0 || i == 0 || i + d == 0) return i;
    }
}

/* Whether one gap, to diagonal d, and substitutions can make up the cost. */
static bool one_gap_suffices(const wavefronts *w, int32_t cost, int32_t d)
{
    const int32_t substitutions = cost - abs(d);
    for (int32_t after = 0; after <= substitutions; after++) {
        const int32_t before = reach_back(w, w->strings.pattern_length, d, after) + least(d, 0);
        if (reach_back(w, before, 0, substitutions - after) == 0) return true;
    }
    return false;
}

static bool trace_fewest_gaps(wavefronts *w, int32_t cost, int32_t d, cigar_writer *cigar)
{
    const size_t count = (size_t)w->strings.pattern_length + 1;
    corridor_row *const rows = dulse_scratch_reserve(&w->aligner->corridor, count * sizeof *rows);
    if (!rows) return false;
    trace_border(w, cost, d, false, rows);
    trace_border(w, cost, d, true, rows);
    return dulse_trace_fewest_gaps(w->aligner, &w->strings, rows, cigar);
}

static bool encode_text(aligner *a, needle pattern, const uint8_t *text, size_t available,
                        code_strings *strings)
{
    const size_t n = min_size(available, pattern.length + pattern.k);
    uint8_t *const padded = dulse_scratch_reserve(&a->codes, n + 2 * MAX_VECTOR_BYTES);
    if (!padded) return false;
    uint8_t *const codes = padded + MAX_VECTOR_BYTES;
    a->kernels->encode(a->rules, text, n, available, codes);
    *strings =
        (code_strings){a->rules->rule, pattern.codes, codes, (int32_t)pattern.length, (int32_t)n};
    return true;
}

static void trace_mismatches(aligner *a, const code_strings *strings, cigar_writer *cigar)
{
    for (int32_t i = strings->pattern_length; i > 0; i--, a->lcp_calls++) {
        const int32_t run = a->kernels->match_backwards(strings, i, i);
        cigar_prepend(cigar, '=', run);
        i -= run;
        cigar_prepend(cigar, 'X', i > 0);
    }
}

static bool rows_are_quicker(const wavefronts *w, int32_t cost)
{
    if (cost < LEAST_COST_FOR_ROWS) return false;
    const double cells = (double)cost * (double)least(w->below, w->above) / 2;
    return cells > dulse_rows_price(w->aligner, &w->strings, (size_t)cost);
}

/* Sets *d to the diagonal on which the alignment ends. */
static bool trace(aligner *a, needle pattern, const uint8_t *text, size_t available,
                  cigar_writer *cigar, int32_t *d)
{
    wavefronts w = {.aligner = a};
    if (!encode_text(a, pattern, text, available, &w.strings)) return false;
    if (a->has_no_gaps) {
        trace_mismatches(a, &w.strings, cigar);
        return true;
    }
    const int32_t m = w.strings.pattern_length, n = w.strings.text_length,
                  cost = (int32_t)pattern.k;
    set_band(&w, cost);
    if (!a->has_fewest_gaps && rows_are_quicker(&w, cost)) {
        size_t end = 0;
        const bool ok = dulse_trace_by_rows(a, &w.strings, pattern.k, cigar, &end);
        *d = (int32_t)end - m;
        return ok;
    }
    if (!reserve_wavefronts(&w, pattern.k)) return false;
    compute(&w, 0, cost);
    *d = a->is_global ? n - m : end_diagonal(wavefront(&w, cost), cost, m, n);
    const cigar_writer empty = *cigar;
    trace_back(&w, cost, *d, cigar);
    const int gaps = a->has_fewest_gaps ? cigar_gaps(cigar) : 0;
    if (gaps < 2 || (gaps == 2 && !one_gap_suffices(&w, cost, *d))) return true;
    *cigar = empty;
    return trace_fewest_gaps(&w, cost, *d, cigar);
}

dulse_status dulse_align(aligner *a, needle pattern, const uint8_t *text, size_t available,
                         buffer *cigars, uint32_t *length)
{
    cigar_writer cigar;
    if (!cigar_begin(&cigar, cigars, pattern.length, pattern.k)) return DULSE_ERROR_MEMORY;
    int32_t d = 0;
    if (pattern.k == 0)
        cigar_prepend(&cigar, '=', (int32_t)pattern.length);
    else if (!trace(a, pattern, text, available, &cigar, &d))
        return DULSE_ERROR_MEMORY;
    cigar_end(&cigar, cigars);
    *length = (uint32_t)((int32_t)pattern.length + d);
    return DULSE_OK;
}

/* Without a traceback, two wavefronts take turns. Both span the diagonals from -k to k. */
typedef struct wavefront_pair {
    int32_t *turns[2]; /* at diagonal 0 */
} wavefront_pair;

static bool reserve_pair(aligner *a, size_t k, wavefront_pair *both)
{
    const size_t pitch = 2 * k + 5;
    int32_t *const memory = dulse_scratch_reserve(&a->table, 2 * pitch * sizeof *memory);
    if (!memory) return false;
    *both = (wavefront_pair){{memory + k + 2, memory + pitch + k + 2}};
    return true;
}

/* Computes wavefront e from the one before it. */
static const int32_t *advance_pair(const wavefronts *w, const wavefront_pair *both, int32_t e)
{
    advance(w, e, e > 0 ? both->turns[(e - 1) % 2] : NULL, both->turns[e % 2]);
    return both->turns[e % 2];
}

static bool length_by_rows(aligner *a, const code_strings *strings, size_t cost, uint32_t *length)
{
    buffer unused = {0};
    cigar_writer cigar;
    size_t end = 0;
    const bool ok = cigar_begin(&cigar, &unused, (size_t)strings->pattern_length, cost) &&
                    dulse_trace_by_rows(a, strings, cost, &cigar, &end);
    buffer_free(&unused);
    *length = (uint32_t)end;
    return ok;
}

bool dulse_optimal_length(aligner *a, needle pattern, const uint8_t *text, size_t available,
                          bool known, uint32_t *length)
{
    wavefronts w = {.aligner = a};
    if (!encode_text(a, pattern, text, available, &w.strings)) return false;
    const int32_t m = w.strings.pattern_length, n = w.strings.text_length, k = (int32_t)pattern.k;
    set_band(&w, k);
    if (known && rows_are_quicker(&w, k)) return length_by_rows(a, &w.strings, pattern.k, length);
    wavefront_pair both;
    if (!reserve_pair(a, pattern.k, &both)) return false;
    const int32_t *last = NULL;
    *length = UINT32_MAX;
    for (int32_t e = 0; e <= k; e++) {
        last = advance_pair(&w, &both, e);
        if (known || e < k - 1) continue;
        bool ends = false;
        for (int32_t d = lowest_diagonal(&w, e); d <= highest_diagonal(&w, e); d++)
            ends |= last[d] == m;
        if (ends != (e == k)) return true;
    }
    *length = (uint32_t)(m + (last ? end_diagonal(last, k, m, n) : 0));
    return true;
}

/* Where rows would be quicker at the full cost, the wavefronts get a quarter of their time first,
 * as the cost may be far lower. */
bool dulse_global_cost(aligner *a, needle pattern, const uint8_t *text, size_t length,
                       uint32_t *cost)
{
    *cost = UINT32_MAX;
    if (length > pattern.length + pattern.k || length + pattern.k < pattern.length) return true;
    pattern.k = min_size(pattern.k, max_size(length, pattern.length));
    wavefront_pair both;
    wavefronts w = {.aligner = a};
    if (!reserve_pair(a, pattern.k, &both) || !encode_text(a, pattern, text, length, &w.strings))
        return false;

    const int32_t m = w.strings.pattern_length, n = w.strings.text_length, k = (int32_t)pattern.k;
    set_band(&w, k);
    const double most_cells =
        rows_are_quicker(&w, k) ? dulse_rows_price(a, &w.strings, pattern.k) / 4 : INFINITY;
    for (int32_t e = 0; e <= k && *cost == UINT32_MAX; e++) {
        if ((double)e * e > most_cells)
            return dulse_global_cost_by_rows(a, &w.strings, pattern.k, cost);
        const int32_t *const next = advance_pair(&w, &both, e);
        if (abs(n - m) <= e && next[n - m] == m) *cost = (uint32_t)e;
    }
    return true;
}

uint32_t dulse_count_mismatches(aligner *a, needle pattern, const uint8_t *text, size_t available)
{
    uint32_t count = 0;
    for (size_t i = 0; count <= pattern.k; i++, count++, a->lcp_calls++) {
        i += a->kernels->common_prefix(a->rules, pattern.codes + i, text + i, pattern.length - i,
                                       available - i);
        if (i == pattern.length) break;
    }
    return count;
}

void dulse_aligner_free(aligner *a)
{
    scratch_free(&a->codes);
    scratch_free(&a->table);
    scratch_free(&a->corridor);
    scratch_free(&a->steps);
}
