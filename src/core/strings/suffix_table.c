/* The LCP of two suffixes is the least LCP of the neighbours that sort between them. The minima of
 * whole blocks of neighbours come from a sparse table. */
#include "core/strings/suffix_table.h"

#include <divsufsort.h>

#include "core/strings/wavelet.h"

#define BLOCK ((size_t)32)

struct suffix_table {
    size_t length, blocks;
    direction direction;
    int32_t *ranks;
    int32_t *shared; /* by rank: the LCP with the suffix before */
    int32_t *minima; /* level l, block b: the least of `shared` in 2^l blocks from b on */
    wavelet positions;
};

static int32_t least_of(const int32_t *values, size_t from, size_t to, int32_t least)
{
    for (size_t i = from; i < to; i++)
        least = values[i] < least ? values[i] : least;
    return least;
}

static size_t level_of(size_t count)
{
    return (size_t)(63 - __builtin_clzll(count));
}

/* Of the suffixes with the ranks first and last, in that order. */
static int32_t shared_by_ranks(const suffix_table *t, size_t first, size_t last)
{
    const size_t from = first / BLOCK + 1, to = last / BLOCK;
    if (from >= to) return least_of(t->shared, first + 1, last + 1, INT32_MAX);
    const size_t level = level_of(to - from);
    const int32_t *const minima = t->minima + level * t->blocks;
    const int32_t inside = (int32_t)min64(minima[from], minima[to - ((size_t)1 << level)]);
    return least_of(t->shared, to * BLOCK, last + 1,
                    least_of(t->shared, first + 1, from * BLOCK, inside));
}

/* Kasai's order: without its first letter, a suffix shares at most one letter less. */
static void compare_neighbours(suffix_table *t, const uint8_t *codes, const int32_t *sorted)
{
    for (size_t i = 0, run = 0; i < t->length; i++, run = floor_sub(run, 1)) {
        const size_t rank = (size_t)t->ranks[i],
                     other = rank ? (size_t)sorted[rank - 1] : t->length;
        if (rank == 0) run = 0;
        // NOLINTNEXTLINE(clang-analyzer-core.UndefinedBinaryOperatorResult): both are in bounds
        while (max_size(i, other) + run < t->length && codes[i + run] == codes[other + run])
            run++;
        t->shared[rank] = (int32_t)run;
    }
}

static void find_minima(suffix_table *t)
{
    for (size_t b = 0; b < t->blocks; b++)
        t->minima[b] =
            least_of(t->shared, b * BLOCK, min_size((b + 1) * BLOCK, t->length), INT32_MAX);
    int32_t *below = t->minima;
    for (size_t half = 1; 2 * half <= t->blocks; half *= 2, below += t->blocks)
        for (size_t b = 0; b + 2 * half <= t->blocks; b++)
            below[t->blocks + b] = (int32_t)min64(below[b], below[b + half]);
}

static bool fill(suffix_table *t, const uint8_t *codes)
{
    int32_t *const sorted = malloc(t->length * sizeof *sorted);
    t->ranks = malloc(t->length * sizeof *t->ranks);
    t->shared = malloc(t->length * sizeof *t->shared);
    t->minima = malloc((level_of(t->blocks) + 1) * t->blocks * sizeof *t->minima);
    bool ok = sorted && t->ranks && t->shared && t->minima &&
              divsufsort(codes, sorted, (saidx_t)t->length) == 0;
    if (ok) {
        for (size_t rank = 0; rank < t->length; rank++)
            t->ranks[sorted[rank]] = (int32_t)rank;
        compare_neighbours(t, codes, sorted);
        find_minima(t);
        ok = t->direction == BACKWARD || dulse_wavelet_build(&t->positions, sorted, t->length);
    }
    free(sorted);
    return ok;
}

suffix_table *dulse_suffix_table_new(const uint8_t *codes, int64_t length, direction d)
{
    suffix_table *const t = length > 0 && length < INT32_MAX ? malloc(sizeof *t) : NULL;
    if (!t) return NULL;
    *t = (suffix_table){(size_t)length, ceil_div((size_t)length, BLOCK), d, .ranks = NULL};
    uint8_t *const reversed = d == BACKWARD ? malloc(t->length) : NULL;
    for (size_t i = 0; reversed && i < t->length; i++)
        reversed[i] = codes[t->length - 1 - i];
    const bool ok = d == FORWARD ? fill(t, codes) : reversed && fill(t, reversed);
    free(reversed);
    if (ok) return t;
    dulse_suffix_table_free(t);
    return NULL;
}

void dulse_suffix_table_free(suffix_table *t)
{
    if (!t) return;
    free(t->ranks);
    free(t->shared);
    free(t->minima);
    dulse_wavelet_free(&t->positions);
    free(t);
}

int64_t dulse_suffix_table_lcp(const suffix_table *t, int64_t a, int64_t b)
{
    const size_t x = (size_t)t->ranks[t->direction == FORWARD ? a : (int64_t)t->length - a];
    const size_t y = (size_t)t->ranks[t->direction == FORWARD ? b : (int64_t)t->length - b];
    return shared_by_ranks(t, min_size(x, y), max_size(x, y));
}

/* The suffixes that begin with the pattern have a range of ranks around the pattern's own. */
int64_t dulse_suffix_table_find(const suffix_table *t, fragment pattern, fragment text)
{
    size_t first = (size_t)t->ranks[pattern.begin], last = first;
    for (size_t step = (size_t)1 << level_of(t->length); step > 0; step /= 2) {
        if (step <= first && shared_by_ranks(t, first - step, first) >= length_of(pattern))
            first -= step;
        if (last + step < t->length && shared_by_ranks(t, last, last + step) >= length_of(pattern))
            last += step;
    }
    const int64_t found = dulse_wavelet_successor(&t->positions, first, last + 1, text.begin);
    return found >= 0 && found + length_of(pattern) <= text.end ? found : NOWHERE;
}
