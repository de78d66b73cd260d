/* The costs of scanning and verifying, against which every other method is weighed. */
#include "core/engines/costs.h"

#include <math.h>

#include "base/parallel.h"

/* Fitted to the rows at which dulse_probe_adjust settles on genomes, proteins and English. It errs
 * on the long side: a few rows too many cost little, and a few too few let thousands through. */
size_t dulse_selective_length(size_t k, double symbols)
{
    const double edits = (double)k, rows_per_edit = 1.04 + 4.2 / symbols;
    return (size_t)(rows_per_edit * (edits + 0.8 * sqrt(edits)) + 28 / symbols + 0.7);
}

size_t dulse_chunk_letters(size_t scanned_k)
{
    return min_size(max_size(costs.chunk_per_edit * scanned_k, costs.small_chunk),
                    costs.large_chunk);
}

/* The rows after which most starts are past k. */
static double deciding_rows(needle n, double symbols)
{
    return (double)min_size(n.length, dulse_selective_length(n.k, symbols));
}

/* The verifier goes on a little further. */
static double verified_rows(needle n, double symbols)
{
    return fmin((double)n.length, deciding_rows(n, symbols) + 40);
}

/* Narrower vectors have a little more throughput for their width. */
static double vector_bits(const kernels *k)
{
    return k->vector_bytes == 64 ? 512 : 11.0 * (double)k->vector_bytes;
}

static double verify_cost(const kernels *k, double rows, double bands, double columns)
{
    return bands * costs.verify_band + rows * columns * costs.verify_word / vector_bits(k);
}

double dulse_scan_cost_of_rows(const kernels *k, double rows)
{
    return costs.verify_start + verify_cost(k, rows, 0, 1);
}

double dulse_band_cost(const kernels *k, needle n, double symbols)
{
    return verify_cost(k, verified_rows(n, symbols), 1, fmax(5 * (double)n.k, 128));
}

double dulse_scan_cost(const kernels *k, needle n, double symbols, double window_letters)
{
    const double direct =
        costs.verify_start +
        verify_cost(k, verified_rows(n, symbols), 2, window_letters + 500) / window_letters;
    const double overlap = (double)(8 * k->vector_bytes * (n.k + 8)) / window_letters;
    const double swept = (deciding_rows(n, symbols) + costs.sweep_extra_rows) * costs.sweep_cell /
                         vector_bits(k) * (1 + overlap);
    return n.k < n.length ? fmin(direct, swept + 200 / window_letters) : direct;
}

bool dulse_scan_beats_verifying(const kernels *k, needle n, size_t letters, size_t bands,
                                size_t starts)
{
    const double columns = (double)starts + (double)bands * (double)(2 * n.k + 64);
    const double verifying = costs.verify_start * (double)starts +
                             verify_cost(k, verified_rows(n, 4), (double)bands, columns);
    return verifying > (1 - costs.overflow_share) * (double)letters *
                           (costs.striping + dulse_scan_cost(k, n, 4, (double)letters));
}

/* A small search is spared the look at the cgroup. */
size_t dulse_threads_for(query *q, double nanoseconds)
{
    const double useful = q->tuning->chunk_letters ? INFINITY : nanoseconds / costs.thread;
    if (useful < 2) return 1;
    if (q->allowed_threads == 0) q->allowed_threads = dulse_default_threads();
    return (size_t)fmin(useful, (double)min_size(q->allowed_threads, MOST_THREADS));
}
