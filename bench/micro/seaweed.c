/* The seaweed kernels on every instruction set at hand: the product against a scalar steady ant,
 * combing, and row minima by SMAWK against the linear pass. Each time is the least of several,
 * taken in turn with its rival's after their answers were compared. */
#include <math.h>
#include <stdio.h>

#include "harness/shim.h"
#include "scalar_ant.h"
#include "seaweed/distances.h"

#define TURNS 7
#define SECONDS 0.02

/* Different factors in turn, or the branch predictor would learn one product by heart. */
#define CASES ((size_t)32)

static const char *const isa_names[] = {"", "portable", "avx2", "avx512", "neon"};

static uint64_t random_below(uint64_t bound)
{
    static uint64_t state = 1;
    state = state * 6364136223846793005U + 1442695040888963407U;
    return (state >> 33) % bound;
}

static void *allocate(size_t size)
{
    void *const memory =
        aligned_alloc(MAX_VECTOR_BYTES, (size / MAX_VECTOR_BYTES + 1) * MAX_VECTOR_BYTES);
    if (!memory) bench_fail("out of memory");
    return memory;
}

static void race(bench_function *const rivals[2], void *context, double *seconds)
{
    seconds[0] = seconds[1] = INFINITY;
    for (int turn = 0; turn < 2 * TURNS; turn++)
        seconds[turn % 2] =
            fmin(seconds[turn % 2], bench_seconds(rivals[turn % 2], context, SECONDS));
}

typedef struct products {
    const strand_kernels *kernels;
    size_t count;
    uint32_t *permutations, *scratch, *results[2];
} products;

static factors factors_of(const products *p, size_t i)
{
    const uint32_t *const first = p->permutations + i % CASES * p->count;
    return (factors){first, first + p->count, p->count, p->count, p->count};
}

static void multiply_by_scalars(bench_state *state, void *context)
{
    const products *const p = context;
    for (size_t i = 0; bench_keep_running(state); i++)
        scalar_ant(factors_of(p, i).first, factors_of(p, i).second, p->count, p->scratch,
                   p->results[0]);
}

static void multiply_by_vectors(bench_state *state, void *context)
{
    const products *const p = context;
    for (size_t i = 0; bench_keep_running(state); i++) {
        const factors f = factors_of(p, i);
        p->kernels->multiply(&f, p->scratch, p->results[1]);
    }
}

static void time_product(dulse_isa isa, size_t count)
{
    const size_t bytes = count * sizeof(uint32_t);
    products p = {strand_kernels_for(isa),
                  count,
                  allocate((CASES + 1) * bytes),
                  allocate(product_scratch_size(count)),
                  {allocate(bytes), allocate(bytes)}};
    for (uint32_t *next = p.permutations; next <= p.permutations + CASES * count; next += count) {
        for (size_t i = 0; i < count; i++) {
            const size_t j = random_below(i + 1);
            next[i] = (uint32_t)i;
            next[i] = next[j];
            next[j] = (uint32_t)i;
        }
    }
    const factors f = factors_of(&p, 0);
    scalar_ant(f.first, f.second, count, p.scratch, p.results[0]);
    p.kernels->multiply(&f, p.scratch, p.results[1]);
    if (memcmp(p.results[0], p.results[1], bytes) != 0) bench_fail("the products differ");
    double seconds[2];
    race((bench_function *[]){multiply_by_scalars, multiply_by_vectors}, &p, seconds);
    printf("| %s | %zu | %.1f | %.1f | %.1f |\n", isa_names[isa], count, seconds[0] * 1e6,
           seconds[1] * 1e6, seconds[0] / seconds[1]);
    free(p.permutations);
    free(p.scratch);
    free(p.results[0]);
    free(p.results[1]);
}

typedef struct windows {
    dulse_isa isa;
    size_t length, pattern_length;
    uint8_t *letters;
    dulse_distances *distances;
    rectangle rectangle;
    uint64_t *minima[2];
} windows;

static dulse_seaweed *combed(const windows *w)
{
    const dulse_comb_options options = {sizeof options, .isa = w->isa};
    dulse_seaweed *m = NULL;
    if (dulse_seaweed_comb(w->letters, w->length, w->letters + w->length, w->pattern_length,
                           &options, &m) != DULSE_OK)
        bench_fail("combing failed");
    return m;
}

static void comb(bench_state *state, void *context)
{
    while (bench_keep_running(state))
        dulse_seaweed_free(combed(context));
}

static void by_smawk(bench_state *state, void *context)
{
    const windows *const w = context;
    while (bench_keep_running(state))
        if (!dulse_minima_by_smawk(w->distances, w->rectangle, w->minima[0]))
            bench_fail("out of memory");
}

static void by_pass(bench_state *state, void *context)
{
    const windows *const w = context;
    while (bench_keep_running(state))
        if (!dulse_minima_by_pass(w->distances, w->rectangle, w->minima[1]))
            bench_fail("out of memory");
}

static void time_windows(dulse_isa isa, size_t length, size_t pattern_length)
{
    const size_t bytes = length * sizeof(uint64_t);
    windows w = {isa, length, pattern_length, allocate(length + pattern_length),
                 .minima = {allocate(bytes), allocate(bytes)}};
    for (size_t i = 0; i < length + pattern_length; i++)
        w.letters[i] = (uint8_t) "ACGT"[random_below(4)];
    const double cell = bench_seconds(comb, &w, 5 * SECONDS) / (double)(length * pattern_length);
    dulse_seaweed *const m = combed(&w);
    if (dulse_distances_new(m, DULSE_METRIC_EDITS, pattern_length, isa, &w.distances) != DULSE_OK)
        bench_fail("out of memory");
    for (int64_t side = 16; side <= (int64_t)length; side *= 16) {
        const int64_t first_end = min64((int64_t)pattern_length, (int64_t)length - side);
        w.rectangle = (rectangle){0, side, first_end, first_end + side};
        double seconds[2];
        race((bench_function *[]){by_smawk, by_pass}, &w, seconds);
        if (memcmp(w.minima[0], w.minima[1], (size_t)side * sizeof(uint64_t)) != 0)
            bench_fail("the minima differ");
        printf("| %s | %zu | %.3f | %d | %.1f | %.1f |\n", isa_names[isa], m->count, cell * 1e9,
               (int)side, seconds[0] * 1e6, seconds[1] * 1e6);
    }
    dulse_distances_free(w.distances);
    dulse_seaweed_free(m);
    free(w.letters);
    free(w.minima[0]);
    free(w.minima[1]);
}

int main(void)
{
    static const size_t counts[] = {128, 512, 1024, 4096, 131072};
    puts("| Instruction set | Strands | Scalar ant, µs | Product, µs | Ratio "
         "|\n|---|---|---|---|---|");
    for (dulse_isa isa = DULSE_ISA_PORTABLE; isa <= DULSE_ISA_NEON; isa++)
        for (size_t i = 0; i < sizeof counts / sizeof *counts && dulse_isa_available(isa); i++)
            time_product(isa, counts[i]);
    puts("\n| Instruction set | Strands | Combing, ns a cell | Starts and ends | SMAWK, µs | Pass, "
         "µs |");
    puts("|---|---|---|---|---|---|");
    for (size_t length = 256; length <= 65536; length *= 16)
        time_windows(dulse_isa_resolve(DULSE_ISA_AUTO), length, min_size(length, 1000));
    return 0;
}
